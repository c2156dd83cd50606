"""From a transfer's stored packets to its pictures, their pixels and their files."""

import io
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from sqlite3 import Row
from typing import Any

from PIL import Image

import dstr
from dstr.images.pixels import Pixels
from dstr.images.viewing import without_signs
from dstr.packets.keys import as_keys
from dstr_tools.files.output import write_whole
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.names import folder_names
from dstr_tools.gateway.settings import Settings

# A name has 24 bits, so another sender's key is trusted only if it is among so many, the newest.
_OTHERS_KEYS = 1000

PICTURES = """
    SELECT pictures.*, senders.name, senders.folder,
        transfers.last, transfers.bytes, transfers.count
    FROM pictures JOIN senders ON senders.id = pictures.sender
        JOIN transfers ON transfers.id = pictures.transfer
"""


def png_of(pixels: Pixels) -> bytes:
    """With runs alone: a photograph takes a few percent more bytes, in a third of the time."""
    file, image = io.BytesIO(), Image.fromarray(without_signs(pixels, "PNG holds no signs"))
    image.save(file, "PNG", compress_type=zlib.Z_RLE)
    return file.getvalue()


class Darkroom:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings

    def receiver(self, transfer: int) -> dstr.Receiver:
        """One that has heard the transfer's packets, in their order."""
        receiver = dstr.Receiver(sys.maxsize, sys.maxsize, max_pixels=self._settings.max_pixels)
        query = "SELECT data FROM packets WHERE transfer = ? ORDER BY id"
        for (data,) in self._database.all(query, transfer):
            receiver.add(data)
        return receiver

    def record(self, transfer: Row, place: int, picture: dstr.Picture) -> Row:
        """Bring a picture's row up to date. Its file's name is settled before it is written."""
        database, sender = self._database, transfer["sender"]
        query = f"{PICTURES} WHERE transfer = ? AND place = ?"
        row: Row | None = database.one(query, transfer["id"], place)
        if row and row["share"] == picture.share:
            return row
        with database.transaction():
            if not row:
                self._insert(transfer, place, picture)
            database.all(
                "UPDATE pictures SET share = ? WHERE transfer = ? AND place = ?",
                picture.share,
                transfer["id"],
                place,
            )
            for name, file in as_keys(picture.file or b"").items():
                self._keep_key(name, file, sender, transfer["last"])
            return database.all(query, transfer["id"], place)[0]

    def pixels(self, row: Row, picture: dstr.Picture, enhance: bool = False) -> Pixels:
        header = picture.header
        options: dict[str, Any] = {"enhance": enhance and header.mode == "compact"}
        if header.table_set:
            sets = self._settings.tables
            named = (tables for tables in sets if tables.NAME.startswith(header.table_set))
            options["tables"] = next(named, None)
        if picture.key_name:
            options["key"] = self._key(picture.key_name, row["sender"])
            if not options["key"]:
                raise dstr.DecodeError(f"it waits for its key, {picture.key_name.hex()}")
        return picture.pixels(**options)

    def write(self, row: Row, picture: dstr.Picture) -> Path:
        """Replace what showed less of it."""
        png = png_of(self.pixels(row, picture, self._settings.enhance))
        path = self.path(row, picture.share)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, png, durable=True)
        if picture.complete:
            self.path(row, 0).unlink(missing_ok=True)
        return path

    def path(self, row: Row, share: float) -> Path:
        name = f"{row['stem']}.png" if share == 1 else f"{row['stem']}.incomplete.png"
        return self._settings.out / str(row["folder"]) / name

    def sweep(self) -> None:
        """Remove what a killed gateway was in the middle of writing."""
        for (folder,) in self._database.all("SELECT folder FROM senders WHERE folder IS NOT NULL"):
            for path in (self._settings.out / folder).glob(".dstr-*.partial"):
                with suppress(OSError):
                    path.unlink()

    def _insert(self, transfer: Row, place: int, picture: dstr.Picture) -> None:
        database, sender, header = self._database, transfer["sender"], picture.header
        name, folder = database.one("SELECT name, folder FROM senders WHERE id = ?", sender)
        if not folder:
            taken = "SELECT 1 FROM senders WHERE spelling = ?"
            folder = next(f for f in folder_names(name) if not database.one(taken, f.casefold()))
        database.all(
            "UPDATE senders SET folder = ?, spelling = ?, key = coalesce(?, key) WHERE id = ?",
            folder,
            folder.casefold(),
            picture.key_name,
            sender,
        )
        when = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(transfer["last" if place else "first"]))
        database.all(
            "INSERT INTO pictures (transfer, place, sender, stem, width, height, deep, key) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            transfer["id"],
            place,
            sender,
            f"{when}-{transfer['id']:06}-{picture.tag:06x}" + (f"-{place + 1}" if place else ""),
            header.width,
            header.height,
            header.colour == "grey16",
            picture.key_name,
        )

    def _keep_key(self, name: bytes, file: bytes, sender: int, heard: float) -> None:
        """The pictures that waited for it are looked at again."""
        self._database.all(
            "REPLACE INTO keys (name, sender, heard, file) VALUES (?, ?, ?, ?)",
            *(name, sender, heard, file),
        )
        self._database.all(
            "UPDATE transfers SET due = 0, changes = changes + 1 WHERE id IN "
            "(SELECT transfer FROM pictures WHERE key = ? AND written IS NULL)",
            name,
        )

    def _key(self, name: bytes, sender: int) -> bytes | None:
        """The sender's own; or another's that is recent, or that has served this sender before."""
        row = self._database.one(
            """SELECT file FROM keys WHERE name = ?1 AND (
                sender = ?2 OR id > (SELECT max(id) FROM keys) - ?3 OR EXISTS
                    (SELECT 1 FROM pictures WHERE key = ?1 AND sender = ?2 AND written NOTNULL)
            ) ORDER BY sender = ?2 DESC, id""",
            *(name, sender, _OTHERS_KEYS),
        )
        return self._settings.keys.get(name) or (row["file"] if row else None)
