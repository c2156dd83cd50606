"""Fragments of one tag whose file's header is not known yet. Most piles are of junk."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from dstr.core.errors import DecodeError
from dstr.core.fragments.cutter import FIRST, LAST, PARITY
from dstr.core.header import Header
from dstr.core.reading import read_header
from dstr.packets.picture import PACKET_OVERHEAD, PICTURE_OVERHEAD
from dstr.packets.reassembly.fragment import Fragment, as_file, claimed_length, numbers_of
from dstr.packets.reassembly.parity import recover
from dstr.packets.requests import write_request

FRONT = 26  # bytes that hold any header, in whole 16-bit symbols
_CONVINCING = 3  # fragments of one tag and size, among the places that so many could have


class Pile:
    def __init__(self, tag: int) -> None:
        self.tag = tag
        self.heard = 0  # messages, repeats included
        self.memory = PICTURE_OVERHEAD
        self.fragments: dict[Fragment, None] = {}  # in the order in which they came
        self._data: dict[int, dict[int, bytes]] = {}  # by room and number
        self._parity: dict[tuple[int, int], dict[int, bytes]] = {}  # by room and count modulo 16
        self._front: list[Fragment] = []
        self._lasts: list[Fragment] = []

    def add(self, fragment: Fragment) -> bool:
        """False, if it is here already."""
        self.heard += 1
        if fragment in self.fragments:
            return False
        self.fragments[fragment] = None
        _, number, payload = fragment
        self.memory += 2 * PACKET_OVERHEAD + len(payload)
        if number >= PARITY:
            self._parity.setdefault((len(payload), number & 15), {})[number] = payload
        elif number == LAST:
            self._lasts = [*self._lasts[-1:], fragment]  # of two sizes, if the link's limit fell
        else:
            self._data.setdefault(len(payload), {})[number] = payload
            if fragment.offset(0) < FRONT:
                self._front = [*self._front[-7:], fragment]
        return True

    def opening(self, borrowed: Iterable[Fragment] = ()) -> tuple[int, Header] | None:
        """The stream's length and the file's header, if they are here or parity gives them."""
        for front in self._fronts(list(borrowed)):
            with suppress(DecodeError):
                header = read_header(as_file(front))
                if claimed_length(front) > header.size():
                    return claimed_length(front), header
        return None

    def passes(self, fragment: Fragment) -> bool:
        """Whether the pile has data from further on in the file, in fragments of that size."""
        numbers = self._data.get(len(fragment.payload), ())
        return bool(self._lasts) or any(0 < n - fragment.number < 256 for n in numbers)

    @property
    def convincing(self) -> bool:
        """Whether it is more than chance, so that the header must have been lost."""
        return any(
            len(cut) >= _CONVINCING and sorted(cut)[_CONVINCING - 1] - FIRST < 64 * len(cut)
            for cut in self._data.values()
        )

    def request(self, size: int = 51) -> bytes:
        """Ask for the fragments that are missing before the furthest that came."""
        cut = max(self._data.values(), key=len)
        places = (number - FIRST for number in range(FIRST, max(cut)) if number not in cut)
        return write_request(self.tag, places, size)

    def _fronts(self, borrowed: list[Fragment]) -> Iterator[bytes]:
        if front := _joined([*self._front, *self._lasts, *borrowed]):
            yield front
        newest = next(reversed(self.fragments))
        for (room, remainder), parity in self._parity.items():
            if newest.number == LAST or len(newest.payload) == room:
                lasts = [{LAST: last.payload} for last in self._lasts if len(last.payload) <= room]
                for last in *lasts, {}:
                    yield from self._mended(room, remainder, parity, last)

    def _mended(
        self, room: int, remainder: int, parity: dict[int, bytes], last: dict[int, bytes]
    ) -> Iterator[bytes]:
        """The front by parity, on the guess that just as many fragments are here as it takes."""
        data = self._data.get(room, {})
        total = len(data) + len(last) + len(parity)
        if total % 16 != remainder or max(data, default=0) >= FIRST + total - 1:
            return
        held, numbers = data | last, numbers_of(total)
        lost = [number for number in numbers if number not in held]
        held |= recover(held, parity, lost, FRONT if room >= FRONT + 3 else room)
        yield b"".join(held[number] for number in numbers[:FRONT])


def _joined(fragments: list[Fragment]) -> bytes:
    """The stream from its start up to the first gap. Earlier fragments go before later ones."""
    front = b""
    while len(front) < FRONT:
        for fragment in fragments:
            at = fragment.offset(claimed_length(front or fragment.payload))
            if 0 <= at <= len(front) < at + len(fragment.payload):
                front += fragment.payload[len(front) - at : FRONT]
                break
        else:
            break
    return front
