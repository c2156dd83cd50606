"""Encode a frame as packets: one pass to count and tag them, and one to hand them out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.encoder import TileEncoder
from dstr.core.compact.walk import fitted
from dstr.core.encoding import begin
from dstr.core.errors import BudgetError
from dstr.core.options import Options
from dstr.core.packets.layout import (
    CHECK_BYTES,
    TAG_BYTES,
    describe,
    grade_of,
    seal,
    step_of,
)
from dstr.core.packets.runs import Cutter
from dstr.kernels.checksum import CRC_START, crc24

if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from dstr.core.frame import Frame

_MOST_WITH_PARITY = 0xFFFF  # each packet's number is an element of GF(2**16)
_LEAST_WITH_HINTS = 100  # in a smaller packet they cost more than they are worth


def encode_packets(frame: Frame, given: dict[str, Any]) -> Iterator[bytes]:
    """Every option and budget is checked before this returns."""
    full = Packer(frame, given)
    if full.plan():
        return full.packets()
    smallest = full.total, full.count + full.parity
    if not given.get("sampling"):
        try:
            half = Packer(frame, dict(given, sampling="half"))
        except ImportError:  # a board without the sampling modules
            pass
        else:
            if half.plan():
                return half.packets()
            smallest = min(smallest, (half.total, half.count + half.parity))
    limits = [f"max_bytes={full.max_bytes}"] if full.max_bytes else []
    limits += [f"max_packets={full.max_packets}"] if full.max_packets else []
    error = BudgetError(
        f"{' with '.join(limits)} is too small for {frame.width}x{frame.height}; "
        f"the smallest takes {smallest[0]} bytes in {smallest[1]} packets"
    )
    error.smallest = smallest[0]
    raise error


class Packer:
    """`survey` finds the `count` of data packets, their `tag`, and the `total` bytes of all."""

    def __init__(self, frame: Frame, given: dict[str, Any]) -> None:
        options = Options(given)
        self.packet_size = options.integer("packet_size", 32, 0xFFFF, 222)
        self.parity = options.integer("parity", 0, _MOST_WITH_PARITY - 1)
        self.max_packets = options.integer("max_packets", 1, 0xFFFFFF)
        if self.max_packets and "quality" in options.given:
            raise ValueError("give only one of quality and max_packets")
        if 0 < self.max_packets <= self.parity:
            raise ValueError(
                f"max_packets={self.max_packets} counts parity={self.parity} too, "
                "which leaves no packet for the picture"
            )
        self.header = header = begin(frame, options)
        if header.mode != "compact":
            raise ValueError(
                f"packets carry compact mode, which is lossy and 8-bit, not {header.mode} mode"
            )
        if header.sampling != "full":
            from dstr.core.sampling.reduce import reduce

            frame = reduce(frame, header.sampling)
        self.frame = frame
        self.encoder = TileEncoder(frame, header, options)
        self.cutter = Cutter(self.encoder, frame.pixels)
        self.max_bytes = self.encoder.budget
        self.steps = fitted(header)[1]

    def plan(self) -> bool:
        """Settle the step. False, if even the coarsest passes a limit."""
        if not (self.max_bytes or self.max_packets):
            self.survey(grade_of(self.encoder.step, self.steps))
        elif not self._fill():
            return False
        if self.parity and self.count + self.parity > _MOST_WITH_PARITY:
            raise ValueError(
                f"{self.count} packets and parity={self.parity} pass the limit of "
                f"{_MOST_WITH_PARITY} with parity; raise packet_size, or lower the quality"
            )
        return True

    def _fill(self) -> bool:
        from dstr.core.compact.budget import fill

        capacity = self.max_packets * self.packet_size
        budget = min(self.max_bytes or capacity, capacity or self.max_bytes)
        sizes: dict[int, int] = {}  # by grade, since many steps share one
        grade = 0

        def size(step: int) -> int:
            """The budget, plus how far the nearer limit is passed."""
            nonlocal grade
            grade = grade_of(step, self.steps)
            if grade not in sizes:
                self.survey(grade)
                over = [self.total - self.max_bytes] if self.max_bytes else []
                sizes[grade] = budget + max(over + ([self.span - capacity] if capacity else []))
            return sizes[grade]

        try:
            fill(size, budget, self.frame)
        except BudgetError:
            return False
        if self.step != step_of(grade, self.steps):
            self.survey(grade)
        return True

    def survey(self, grade: int) -> None:
        self.step = step_of(grade, self.steps)
        self.digits = 1
        while not self._count(describe(self.header, grade, self.digits)):
            self.digits += 1

    def _count(self, description: bytes) -> bool:
        """False, as soon as the packets' numbers outgrow their digits."""
        self.description = description
        head = CHECK_BYTES + TAG_BYTES + len(description) + 2 * self.digits
        self.room = self.packet_size - head
        if self.parity:
            self.room &= ~1  # whole symbols
        self.count = self.total = self.longest = 0
        for body in self._bodies():
            self.count += 1
            if (self.count + self.parity) >> 8 * self.digits:
                return False
            self.total += head + len(body)
            self.longest = max(self.longest, (len(body) + 1) & ~1)
        self.total += self.parity * (head + self.longest)
        # The bytes that the packets would take if all but the last data packet were full.
        self.span = (self.count + self.parity - 1) * self.packet_size + head + len(body)
        return True

    def _bodies(self) -> Iterator[bytes]:
        self.tag = crc24(CRC_START, 0, self.description, len(self.description))
        hinted = self.packet_size >= _LEAST_WITH_HINTS
        for body in self.cutter.bodies(self.step, self.room, hinted):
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
            for number, body in enumerate(self._bodies()):
                if number == count or len(body) > self.longest:
                    break
                for n, total in enumerate(sums):
                    add_to_parity(total, body, len(body), (count + n) ^ number)
                yield seal(label + number.to_bytes(digits, "big") + body)
            if self.tag != tag:
                raise ValueError("the frame changed before its last packet; capture into another")
            for number, total in enumerate(sums, count):
                yield seal(label + number.to_bytes(digits, "big") + total)

        return generate()
