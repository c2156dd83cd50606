"""The packets of one picture, as far as they have come."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from dstr.api.files import Info, host_options
from dstr.core.compact.decoder import describe
from dstr.core.errors import DecodeError
from dstr.core.reading import summary
from dstr.images.pixels import Pixels
from dstr.kernels.checksum import CRC_START, crc24
from dstr.packets.parity import recover
from dstr.packets.picture import PACKET_OVERHEAD, PICTURE_OVERHEAD, KeyFinder, Picture
from dstr.packets.reading import Label, Run, read_run


class PacketPicture(Picture):
    """What is missing is filled from its surroundings."""

    def __init__(self, label: Label, find_key: KeyFinder) -> None:
        super().__init__(label.tag, label.header, find_key)
        self.label = label
        self._bodies: dict[int, bytes] = {}

    @property
    def needed(self) -> int:
        return self.label.count - len(self._bodies)

    @property
    def share(self) -> float:
        return sum(number < self.label.count for number in self._bodies) / self.label.count

    def lacking(self) -> Iterator[int]:
        return (number for number in range(self.label.count) if number not in self._bodies)

    @property
    def info(self) -> Info:
        about = {"tag": f"{self.tag:06x}", "packets": self.label.count}
        return Info(summary(self.header) | describe(self.header) | about)

    def take(self, number: int, body: bytes) -> bool:
        """Keep a packet that `read_packet` has passed. False, if it brings nothing new."""
        if self.complete or number in self._bodies:
            return False
        self._bodies[number] = body
        self.memory += PACKET_OVERHEAD + len(body)
        count = self.label.count
        if self.complete and max(self._bodies) >= count:
            found = self._bodies | recover(self._bodies, count)
            self._bodies = {number: found[number] for number in range(count)}
            self.memory = PICTURE_OVERHEAD + sum(
                PACKET_OVERHEAD + len(body) for body in self._bodies.values()
            )
        return True

    def _decode(self, format: int | None, options: dict[str, Any]) -> Pixels:
        from dstr.packets.decoder import decode_runs  # slow to import, for those who only encode

        if self.complete and self._content_tag() != self.tag:
            warnings.warn(
                f"picture {self.tag:06x} does not match its tag: one of its packets is wrong",
                stacklevel=3,
            )
        return decode_runs(self._runs(), self.label, format, host_options(options))

    def _content_tag(self) -> int:
        content = self.label.description + b"".join(b for _, b in sorted(self._bodies.items()))
        return crc24(CRC_START, 0, content, len(content))

    def _runs(self) -> Iterator[Run]:
        """The whole runs in order. A tile in pieces counts only if all of them are here."""
        tiles, coded, expected = self.label.tiles, b"", -1
        for number in sorted(n for n in self._bodies if n < self.label.count):
            with suppress(DecodeError):  # given back by a wrong parity packet
                run = read_run(self._bodies[number], tiles)
                if run.offset and number != expected:
                    continue
                coded = coded[: run.offset].ljust(run.offset, b"\0") + run.coded
                expected = -1 if run.last else number + 1
                if run.last:
                    yield Run(run.first, run.tiles, coded)
