"""Fill a budget of packets or of bytes. Where there is room, the last pass is kept and sent."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.compact.budget import search_step
from dstr.core.errors import BudgetError
from dstr.core.packets.encoder import Packer
from dstr.core.packets.layout import LAST_GRADE, step_of
from dstr.runtime import has_room

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dstr.core.frame import Frame
    from dstr.core.header import Header
    from dstr.core.options import Options
    from dstr.runtime import Table


class BudgetPacker(Packer):
    """`kept` has the bodies of the latest pass up to byte `used`, each after its length."""

    def __init__(self, frame: Frame, header: Header, options: Options) -> None:
        self.max_packets = options.integer("max_packets", 1, 0xFFFFFF)
        if self.max_packets and "quality" in options.given:
            raise ValueError("give only one of quality and max_packets")
        self.used = 0
        self.planned = False
        super().__init__(frame, header, options)

    def plan(self) -> None:
        if 0 < self.max_packets <= self.parity:
            raise ValueError(
                f"max_packets={self.max_packets} counts parity={self.parity} too, "
                "which leaves no packet for the picture"
            )
        frame, max_bytes = self.encoder.frame, self.encoder.budget
        pixels = frame.width * frame.height
        capacity = self.max_packets * self.packet_size
        budget = min(max_bytes or capacity, capacity or max_bytes)
        wanted = min(budget, 4 * pixels)
        self.kept = memoryview(bytearray(wanted if has_room(wanted) else 0))
        # Parity takes the same whatever the step, and would blunt the search's secants.
        fixed = min(self.parity * self.packet_size, budget >> 1)

        def size(grade: int) -> int:
            """The budget, plus how far the nearer limit is passed."""
            self.survey(grade)
            # The bytes that the packets would take if all but the last data packet were full.
            span = (self.count + self.parity - 1) * self.packet_size + self.head + self.last
            over = [self.total - max_bytes] if max_bytes else []
            return max(budget - fixed + max(over + ([span - capacity] if capacity else [])), 1)

        most = budget - fixed
        least, grades = most - budget * 3 // 100, range(LAST_GRADE + 1)
        found = search_step(
            size, lambda n: step_of(n, self.steps), grades, least, most, self.encoder.header
        )[1]
        if found > most:
            raise self._too_small()
        self.planned = True

    def _too_small(self) -> BudgetError:
        header = self.encoder.header
        limits = ("max_bytes", self.encoder.budget), ("max_packets", self.max_packets)
        given = " with ".join("%s=%d" % limit for limit in limits if limit[1])
        error = BudgetError(
            f"{given} is too small for {header.width}x{header.height}; "
            f"the smallest takes {self.total} bytes in {self.count + self.parity} packets"
        )
        error.smallest = self.total
        return error

    def bodies(self) -> Iterator[Table]:
        kept, at = self.kept, 0
        if self.planned and self.used <= len(kept):
            while at < self.used:
                start = at + 2
                at = start + (kept[at] << 8 | kept[at + 1])
                yield kept[start:at]
            del self.kept
            return
        for body in super().bodies():
            self.used = at + 2 + len(body)
            if self.used <= len(kept):
                kept[at], kept[at + 1] = len(body) >> 8, len(body) & 255
                kept[at + 2 : self.used] = body
            at = self.used
            yield body
