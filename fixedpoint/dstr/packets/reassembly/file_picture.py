"""The fragments of one file, as far as they have come. They may be of several sizes."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from dstr.api.files import Info, decode, info
from dstr.core.fragments.cutter import FIRST, LAST
from dstr.core.header import Header
from dstr.images.pixels import Pixels
from dstr.kernels.checksum import CRC_BYTES, CRC_START, crc24
from dstr.packets.picture import PACKET_OVERHEAD, KeyFinder, Picture
from dstr.packets.reassembly.fragment import Fragment, as_file, numbers_of
from dstr.packets.reassembly.parity import recover


class FilePicture(Picture):
    """It is complete only once the file's checksum matches, and shows up to its first gap."""

    def __init__(self, tag: int, header: Header, length: int, find_key: KeyFinder) -> None:
        super().__init__(tag, header, find_key)
        self.length = length
        self.memory += 2 * length
        self._stream = bytearray(length)
        self._held = bytearray(length)  # 1 for each byte that is here
        self._unheld = length
        self._parity: dict[int, dict[int, bytes]] = {}  # by room and number
        self._rooms: set[int] = set()
        self._room = length  # of the latest fragments, in which `missing` counts
        self._spoiled = False

    @property
    def complete(self) -> bool:
        return not self._unheld

    @property
    def needed(self) -> int:
        if self.complete:
            return 0
        return max(len(self._lost(self._room)) - len(self._parity.get(self._room, ())), 1)

    @property
    def share(self) -> float:
        return 1 - self._unheld / self.length

    def lacking(self) -> Iterator[int]:
        return iter(self._lost(self._room))

    @property
    def info(self) -> Info:
        about = {"tag": f"{self.tag:06x}", "packets": self._count(self._room)}
        return Info(info(self.header.pack()) | about | {"bytes": self._file_length})

    @property
    def file(self) -> bytes | None:
        return self._start_of_file() if self.complete else None

    def fits(self, fragment: Fragment) -> bool:
        """False, if it must be of another file with the same tag."""
        _, number, payload = fragment
        room = len(payload)
        if fragment.is_parity:
            return (
                room <= self.length
                and self._count(room) % 16 == number % 16
                and (not self.complete or room in self._rooms or not self._rooms)
                and self._parity.get(room, {}).get(number, payload) == payload
            )
        at = fragment.offset(self.length)
        if at < 0 or (number != LAST and at + room >= self.length):
            return False
        held, here = self._held[at : at + room], self._stream[at : at + room]
        if 1 not in held or here == payload:
            return True
        return not any(known and a != b for known, a, b in zip(held, here, payload, strict=True))

    def take(self, fragment: Fragment) -> bool:
        """Keep a fragment that fits. False, if it brings nothing new."""
        _, number, payload = fragment
        room = len(payload)
        if self.complete:
            return False
        if number != LAST and FIRST + self._count(room) - 1 <= LAST:
            self._room = room
            self._rooms.add(room)
        if fragment.is_parity:
            if number in self._parity.setdefault(room, {}):
                return False
            self._parity[room][number] = payload
            self.memory += PACKET_OVERHEAD + room
        else:
            at = fragment.offset(self.length)
            if not (new := self._held.count(0, at, at + room)):
                return False
            self._stream[at : at + room] = payload
            self._held[at : at + room] = b"\1" * room
            self._unheld -= new
        if self.complete:
            self._check()
        for room in list(self._parity):
            if 0 < self._unheld <= room * len(self._parity[room]):
                self._mend(room)
        return True

    def _check(self) -> None:
        """If a fragment was wrong, nothing says which. All are then missing again."""
        self._spoiled = not _is_sealed(self._stream)
        if self._spoiled:
            self._held, self._unheld = bytearray(self.length), self.length

    def _mend(self, room: int) -> None:
        lost, numbers = self._lost(room), numbers_of(self._count(room))
        if len(lost) > len(self._parity[room]) or len(numbers) > LAST - FIRST + 1:
            return
        rows = {n: bytes(self._stream[at * room : (at + 1) * room]) for at, n in enumerate(numbers)}
        for place in lost:
            del rows[numbers[place]]
        rows |= recover(rows, self._parity.pop(room), [numbers[place] for place in lost], room)
        mended = bytearray().join(rows[number] for number in numbers)[: self.length]
        if _is_sealed(mended):
            self._stream, self._held, self._unheld = mended, bytearray(b"\1" * self.length), 0
            self._spoiled = False

    def _count(self, room: int) -> int:
        return -(-self.length // room)

    def _lost(self, room: int) -> list[int]:
        held = np.frombuffer(self._held, np.uint8)
        whole = np.minimum.reduceat(held, np.arange(0, self.length, room))
        places: list[int] = np.flatnonzero(whole == 0).tolist()
        return places

    @property
    def _file_length(self) -> int:
        return self.length - CRC_BYTES * (self.header.mode == "fixed")

    def _start_of_file(self) -> bytes:
        """Up to the first gap. The header is known even where parity alone has given it."""
        start = self.header.size()
        gap = self._held.find(0, start)
        end = self._file_length if gap < 0 else min(gap, self._file_length)
        return bytes(self.header.pack() + self._stream[start:end])

    def _decode(self, format: int | None, options: dict[str, Any]) -> Pixels:
        if self._spoiled:
            warnings.warn(
                f"picture {self.tag:06x} did not match its checksum: one of its fragments is wrong",
                stacklevel=3,
            )
        options["max_pixels"] = options.get("max_pixels") or 0x3FFFFFFF  # the receiver has its own
        options["partial"] = options.get("partial") or not self.complete
        return decode(self._start_of_file(), format=format, **options)


def _is_sealed(stream: bytearray) -> bool:
    return not crc24(CRC_START, 0, as_file(bytes(stream)), len(stream))
