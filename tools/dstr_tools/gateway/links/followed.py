"""A file that grows, as `tail -F` follows it, and a pipe."""

import codecs
import os
import sys
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from queue import Empty, Queue
from threading import Event, Thread
from typing import BinaryIO

from dstr_tools.files.output import PIPE, is_stream
from dstr_tools.gateway.links.link import Delivery, Link, Station
from dstr_tools.gateway.links.messages import StreamReader

_CHUNK = 16_384
_PAUSE = 0.1  # seconds
_WITNESS = 256  # bytes before a bookmark, which show that the file is still the same
_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def follow(path: Path) -> Link:
    return PipeLink(path) if is_stream(path) else FileLink(path)


class FileLink(Link):
    def __init__(self, path: Path) -> None:
        path.open("rb").close()
        self.path, self.name = path, str(path.absolute())

    def listen(self, station: Station) -> None:
        station.reports.news(f"following {self.path}")
        bookmark = station.bookmarks.get(self.name, "")
        while not station.stopping.is_set():
            # While it is being rotated, there is no file.
            with suppress(FileNotFoundError), self.path.open("rb", buffering=0) as file:
                self._read(file, bookmark, station)
            bookmark = ""
            station.stopping.wait(_PAUSE)

    def _read(self, file: BinaryIO, bookmark: str, station: Station) -> None:
        """Until the file is replaced, cut short or written anew."""
        reader = StreamReader(_MARKS.get(file.read(2), "utf-8"))
        file.seek(int(bookmark.partition(" ")[0] or 0))
        if _bookmark(file) != bookmark:
            file.seek(0)
        here = _bookmark(file)
        while not station.stopping.is_set() and _bookmark(file) == here:
            is_replaced = not self.path.exists() or not os.path.samestat(
                os.fstat(file.fileno()), self.path.stat()
            )
            data = file.read(_CHUNK)
            uplinks, here = reader.feed(data) if data else reader.pause(), _bookmark(file)
            if data or uplinks:
                place = here if reader.is_between_records and (uplinks or not data) else ""
                _hand_over(Delivery(self.name, self.path.stem, uplinks, bookmark=place), station)
            if not data:
                if is_replaced and self.path.exists():
                    return
                station.stopping.wait(_PAUSE)


def _hand_over(delivery: Delivery, station: Station) -> None:
    """Wait until it is stored, so that a long log never stands in the way of a live link."""
    stored = Event()
    station.deliver(replace(delivery, acknowledge=stored.set))
    while not stored.wait(_PAUSE) and not station.stopping.is_set():
        pass


def _bookmark(file: BinaryIO) -> str:
    place = file.tell()
    start = file.seek(max(place - _WITNESS, 0))
    witness = file.read(place - start)
    file.seek(place)
    return f"{place} {sha256(witness).hexdigest()[:16]}"


class PipeLink(Link):
    def __init__(self, path: Path) -> None:
        self.path, self.name = path, "stdin" if path == PIPE else str(path)

    def listen(self, station: Station) -> None:
        chunks: Queue[bytes | OSError] = Queue(4)
        Thread(target=self._pump, args=[chunks], daemon=True).start()  # a read cannot be stopped
        reader, sender, data = None, Path(self.name).stem, None
        while data != b"" and not station.stopping.is_set():
            try:
                data = chunks.get(timeout=_PAUSE)
            except Empty:
                data = None
            if isinstance(data, OSError):
                raise data
            if data:
                reader = reader or StreamReader(_MARKS.get(data[:2], "utf-8"))
            if reader and (uplinks := reader.feed(data) if data else reader.pause()):
                _hand_over(Delivery(self.name, sender, uplinks), station)

    def _pump(self, chunks: Queue[bytes | OSError]) -> None:
        try:
            source = sys.stdin.fileno() if self.path == PIPE else self.path
            with open(source, "rb", buffering=0, closefd=self.path != PIPE) as pipe:
                while data := pipe.read(_CHUNK):
                    chunks.put(data)
            chunks.put(b"")
        except OSError as error:
            chunks.put(error)
