"""Store what the links deliver, each packet under its sender and its tag."""

import json
import math
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b
from sqlite3 import Row
from typing import NamedTuple

import dstr
from dstr.core.fragments.cutter import FIRST, LAST
from dstr.packets.reading import CORRUPT, Packet
from dstr.packets.readings import check_size, framings, read_piece
from dstr.packets.reassembly.fragment import Fragment
from dstr.packets.reassembly.pile import Pile
from dstr_tools.files.messages import printable
from dstr_tools.files.uplinks import Uplink
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.links.link import Delivery, Route
from dstr_tools.gateway.reports import Reports
from dstr_tools.gateway.settings import Settings

PACKETS = 1 << 24  # added to a packet's tag, to keep it apart from a file's
SILENCE = 86_400  # seconds, after which a file's tag is taken for a new file's
# The packets of an incomplete picture gather before a worker looks at them again: a second for
# each 200 packets a second that the gateway takes in, within these bounds.
_GATHER, _LONGEST_GATHER, _GATHERED = 0.25, 3, 200
_LONGEST_NAME = 200
_MOST_BYTES = 16_000_000  # of one transfer

# A stray may be junk. Each costs its sender a point, or more if it is long. A packet that is
# believed earns some back, and so does time. With no points left, strays are not stored.
_POINTS, _POINTS_A_SECOND, _POINTS_A_PACKET, _BYTES_A_POINT = 4000, 20, 16, 256
_SUSPICIOUS = 200  # points spent
_MOST_ACCOUNTS = 4096


class Reading(NamedTuple):
    tag: int
    data: bytes
    spelling: str
    is_proven: bool  # by a packet's check, or a header's
    is_fragment: bool

    @property
    def digest(self) -> int:
        return int.from_bytes(blake2b(self.data, digest_size=8).digest(), signed=True)


@dataclass
class Account:
    spent: float = 0
    when: float = 0


class Intake:
    def __init__(self, database: Database, settings: Settings, reports: Reports) -> None:
        self._database, self._settings, self._reports = database, settings, reports
        self._accounts: OrderedDict[str, Account] = OrderedDict()
        self._rate = self._rated_at = 0.0  # new packets a second, of late

    def store(self, deliveries: Sequence[Delivery], now: float) -> None:
        """All of them, for good; or none, and an error."""
        self._rate *= math.exp(-abs(now - self._rated_at))
        self._rated_at = now
        with self._database.transaction(durable=True):
            for delivery in deliveries:
                for uplink in delivery.uplinks:
                    self._store(delivery, uplink, now)
                if delivery.bookmark:
                    place = delivery.link.encode(errors="replace").decode(), delivery.bookmark
                    self._database.all("REPLACE INTO bookmarks VALUES (?, ?)", *place)

    def _store(self, delivery: Delivery, uplink: Uplink, now: float) -> None:
        name = printable((uplink.sender or delivery.sender)[:_LONGEST_NAME])
        whole = uplink.identity or uplink.sender or delivery.sender
        identity = blake2b(ascii(whole).encode(), digest_size=12).hexdigest()
        try:
            readings = self._readings(uplink)
        except dstr.DecodeError as error:
            self._reports.trouble(f"refused {identity}", f"{name}: {error}")
            return
        account = self._account(identity, now)
        sender = self._database.one("SELECT id, name FROM senders WHERE identity = ?", identity)
        found = [(r, self._transfer(sender["id"], r, now) if sender else None) for r in readings]
        believed = [(r, t) for r, t in found if r.is_proven or (t and t["count"] > 1)]
        if believed:
            account.spent = max(account.spent - _POINTS_A_PACKET, 0)
        elif not self._may_stray(account, readings, name):
            return
        if not sender or sender["name"] != name:
            sender = self._database.one(
                "INSERT INTO senders (identity, name) VALUES (?1, ?2) "
                "ON CONFLICT (identity) DO UPDATE SET name = ?2 RETURNING id",
                identity,
                name,
            )
        for reading, transfer in believed[:1] or found:
            way = delivery.link, delivery.via, reading.spelling
            route = Route(*way, uplink.network, uplink.address[:_LONGEST_NAME], uplink.port)
            self._keep(reading, transfer or self._begin(sender["id"], reading, now), route, now)

    def _readings(self, uplink: Uplink) -> list[Reading]:
        """The one that a check proves, or else all that could be fragments."""
        readings, refusal = [], None
        for field in uplink.fields:
            for data in framings(field.data):
                try:
                    piece = read_piece(data)
                except dstr.DecodeError as error:
                    refusal = refusal or (error if str(error) != CORRUPT else None)
                    continue
                if isinstance(piece, Packet):
                    check_size(piece.label.header, self._settings.max_pixels)
                    tag = PACKETS + piece.label.tag
                    return [Reading(tag, data.rstrip(b"\0"), field.spelling, True, False)]
                is_file = len(piece.payload) >= len(data)
                data = data if is_file else data.rstrip(b"\0")
                reading = Reading(piece.tag, data, field.spelling, self._opens(piece), not is_file)
                if reading.is_proven:
                    return [reading]
                readings.append(reading)
        if refusal and not readings:
            raise refusal
        if refusal:
            self._reports.trouble(str(refusal), str(refusal))
        return list({reading.tag: reading for reading in reversed(readings)}.values())[::-1]

    def _opens(self, fragment: Fragment) -> bool:
        """Whether it holds a file's whole header."""
        if fragment.number not in (FIRST, LAST) and not fragment.is_parity:
            return False
        pile = Pile(fragment.tag)
        pile.add(fragment)
        if opening := pile.opening():
            check_size(opening[1], self._settings.max_pixels)
        return bool(opening)

    def _account(self, identity: str, now: float) -> Account:
        account = self._accounts[identity] = self._accounts.pop(identity, Account())
        if len(self._accounts) > _MOST_ACCOUNTS:
            self._accounts.popitem(last=False)
        account.spent = max(account.spent - _POINTS_A_SECOND * max(now - account.when, 0), 0)
        account.when = now
        return account

    def _may_stray(self, account: Account, readings: list[Reading], name: str) -> bool:
        cost = sum(1 + len(reading.data) // _BYTES_A_POINT for reading in readings) or 1
        if account.spent + cost > _SUSPICIOUS:
            self._reports.trouble(f"junk {name}", f"{name}: many messages hold no dstr packet")
        if account.spent + cost > _POINTS:
            return False
        account.spent += cost
        return bool(readings)

    def _transfer(self, sender: int, reading: Reading, now: float) -> Row | None:
        """A file's tag has only 16 bits, so an old transfer takes no more than its own repeats."""
        transfer: Row | None = self._database.one(
            """SELECT id, count, bytes FROM transfers INDEXED BY transfers_by_tag
            WHERE sender = ? AND tag = ? AND (last > ?
                OR EXISTS (SELECT 1 FROM packets WHERE transfer = transfers.id AND digest = ?))
            ORDER BY id DESC LIMIT 1""",
            sender,
            reading.tag,
            0 if reading.tag >= PACKETS else now - SILENCE,
            None if reading.is_fragment else reading.digest,
        )
        return transfer

    def _begin(self, sender: int, reading: Reading, now: float) -> Row:
        transfer: Row = self._database.one(
            "INSERT INTO transfers (sender, tag, first, last) VALUES (?, ?, ?3, ?3) "
            "RETURNING id, count, bytes",
            sender,
            reading.tag,
            now,
        )
        return transfer

    def _keep(self, reading: Reading, transfer: Row, route: Route, now: float) -> None:
        if transfer["bytes"] > _MOST_BYTES:
            return
        later = now + min(max(self._rate / _GATHERED, _GATHER), _LONGEST_GATHER)
        row = transfer["id"], reading.digest, reading.data
        into = "INTO packets (transfer, digest, data, again) VALUES (?, ?, ?, ?)"
        if not self._database.one(f"INSERT OR IGNORE {into} RETURNING id", *row, False):
            if reading.is_fragment:
                self._database.all(f"REPLACE {into}", *row, True)
                self._database.all(
                    "UPDATE transfers SET changes = changes + 1, due = min(coalesce(due, ?1), ?1) "
                    "WHERE id = ?2 AND count > 1",
                    later,
                    transfer["id"],
                )
            return
        self._rate += 1
        is_believed = reading.is_proven or transfer["count"] > 0
        self._database.all(
            """UPDATE transfers SET
                last = ?1, count = count + 1, bytes = bytes + ?2, longest = max(longest, ?2),
                route = ?3, changes = changes + 1, slow = 0, asks = 0,
                due = CASE WHEN NOT ?4 THEN NULL WHEN count + 1 >= enough THEN 0
                    ELSE min(coalesce(due, ?5), ?5) END
            WHERE id = ?6""",
            now,
            len(reading.data),
            json.dumps(route),
            is_believed,
            later,
            transfer["id"],
        )
