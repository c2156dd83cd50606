"""Encode a source as packets: one pass to count and tag them, and one to hand them out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.runs import RunEncoder
from dstr.core.compact.steps import fitted
from dstr.core.packets.layout import (
    CHECK_BYTES,
    LAST_PIECE,
    LONGEST_RUN,
    PIECE,
    TAG_BYTES,
    address_shape,
    describe,
    grade_of,
    seal,
    step_of,
)
from dstr.kernels.checksum import CRC_START, crc24

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table

_MOST_WITH_PARITY = 0xFFFF  # each packet's number is an element of GF(2**16)
_LEAST_WITH_HINTS = 100  # in a smaller packet they cost more than they are worth
_START = 8  # of a run's coded bytes, which leaves room for an address before them
_LONGEST_TILE = 720  # with the hints or the flags before it


class Packer:
    """`survey` finds the `count` of data packets, their `tag`, and the `total` bytes of all."""

    count: int

    def __init__(self, frame: Frame, header: Header, options: Options) -> None:
        if header.mode != "compact":
            raise ValueError(
                f"packets carry compact mode, which is lossy and 8-bit, not {header.mode} mode"
            )
        self.packet_size = options.integer("packet_size", 32, 0xFFFF, 222)
        self.parity = options.integer("parity", 0, _MOST_WITH_PARITY - 1)
        self.encoder = RunEncoder(frame, header, options, True)
        self.encoder.out = memoryview(bytearray(self.packet_size + _LONGEST_TILE))
        self.steps = fitted(header)[1]
        self.plan()
        if self.parity and self.count + self.parity > _MOST_WITH_PARITY:
            raise ValueError(
                f"{self.count} packets and parity={self.parity} pass the limit of "
                "65535 with parity; raise packet_size, or lower the quality"
            )

    def plan(self) -> None:
        self.survey(grade_of(self.encoder.step, self.steps))

    def survey(self, grade: int) -> None:
        self.step = step_of(grade, self.steps)
        self.digits = 0
        while not self.digits or (self.count + self.parity) >> 8 * self.digits:
            self.digits += 1
            self.description = describe(self.encoder.header, grade, self.digits)
            self.head = CHECK_BYTES + TAG_BYTES + len(self.description) + 2 * self.digits
            self.count = self.total = self.longest = 0
            for body in self._tagged(self.bodies()):
                self.count += 1
                if (self.count + self.parity) >> 8 * self.digits:
                    break
                self.last = len(body)
                self.total += self.head + self.last
                self.longest = max(self.longest, (self.last + 1) & ~1)
        self.total += self.parity * (self.head + self.longest)

    def bodies(self) -> Iterator[Table]:
        """Each data packet's, with no zeros at its end, in one buffer that is used again."""
        encoder = self.encoder
        size, count_bits = address_shape(encoder.total)
        short_run = (1 << count_bits) - 1
        room = ((self.packet_size - self.head) & ~min(self.parity, 1)) - size  # whole symbols
        if room < 3:
            raise ValueError(f"packet_size={self.packet_size} leaves no room after the label")
        hinted = self.packet_size >= _LEAST_WITH_HINTS and not encoder.difference
        count = 0
        encoder.start(self.step)
        while encoder.tile() < encoder.total:
            first = encoder.tile()
            encoder.open_run(_START, count * hinted)
            encoder.extend_run(first + short_run, _START + room)
            encoder.extend_run(first + LONGEST_RUN, _START + room - 2)
            end = self._stripped(_START, encoder.close_run())
            count = encoder.tile() - first
            first <<= count_bits
            if count > short_run:
                yield self._body(first, size, count, _START, end)
            elif end <= _START + room:
                yield self._body(first | count, size, 0, _START, end)
            else:
                for start in range(_START, end, room - 2):
                    stop = min(start + room - 2, end)
                    place = PIECE | LAST_PIECE * (stop == end) | start - _START
                    yield self._body(first, size, place, start, stop)

    def _body(self, address: int, size: int, more: int, start: int, end: int) -> Table:
        """Put an address of `size` bytes before the coded ones, and two of `more`, if not 0."""
        fields = address.to_bytes(size, "big") + (more.to_bytes(2, "big") if more else b"")
        out, at = self.encoder.out, start - len(fields)
        out[at:start] = fields
        return out[at : self._stripped(at, end)]

    def _stripped(self, start: int, end: int) -> int:
        while end > start and not self.encoder.out[end - 1]:
            end -= 1
        return end

    def _tagged(self, bodies: Iterator[Table]) -> Iterator[Table]:
        self.tag = crc24(CRC_START, 0, self.description, len(self.description))
        for body in bodies:
            self.tag = crc24(self.tag, 0, body, len(body))
            yield body

    def packets(self) -> Iterator[bytes]:
        """The data packets, then the parity packets. What they need is allocated at once."""
        sums = [bytearray(self.longest) for _ in range(self.parity)]
        if sums:
            from dstr.kernels.packets.parity import add_to_parity
        count, digits, tag = self.count, self.digits, self.tag
        label = tag.to_bytes(TAG_BYTES, "big") + self.description + count.to_bytes(digits, "big")

        def generate() -> Iterator[bytes]:
            for number, body in enumerate(self._tagged(self.bodies())):
                if number == count or len(body) > self.longest:
                    break
                for n in range(self.parity):
                    add_to_parity(sums[n], body, len(body), (count + n) ^ number)
                yield seal(label + number.to_bytes(digits, "big") + body)
            del self.encoder  # a board's collector may take long to let go of a spent generator
            if self.tag != tag:
                raise ValueError("the frame changed before its last packet; capture into another")
            for number, total in enumerate(sums, count):
                yield seal(label + number.to_bytes(digits, "big") + total)

        return generate()
