"""The packets of one picture, as far as they have come."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Unpack

from dstr.api.files import DecodeOptions, Info, host_options
from dstr.core.compact.decoder import describe
from dstr.core.errors import DecodeError
from dstr.core.reading import summary
from dstr.images.pixels import Pixels
from dstr.kernels.checksum import CRC_START, crc24
from dstr.packets.parity import recover
from dstr.packets.reading import Label, Run, read_run

# About what Python spends on keeping a picture, and on keeping a packet, beyond their bytes.
PICTURE_OVERHEAD, PACKET_OVERHEAD = 1000, 130


class Picture:
    """A `Receiver` makes these. Only packets are kept: `pixels` decodes them anew."""

    def __init__(self, label: Label) -> None:
        self.label = label
        self.memory = PICTURE_OVERHEAD
        self._bodies: dict[int, bytes] = {}

    def __repr__(self) -> str:
        header = self.label.header
        return f"<picture {self.tag:06x}, {header.width}x{header.height}, {self.share:.0%}>"

    @property
    def tag(self) -> int:
        """Bytes 2 to 4 of each of its packets, as a big-endian number."""
        return self.label.tag

    @property
    def needed(self) -> int:
        """How many more packets, of data or of parity, would complete the picture."""
        return self.label.count - len(self._bodies)

    @property
    def complete(self) -> bool:
        return not self.needed

    @property
    def share(self) -> float:
        """The share of its data packets that are here, or that parity has given back."""
        return sum(number < self.label.count for number in self._bodies) / self.label.count

    @property
    def missing(self) -> list[int]:
        """The packets to ask for again, by their places in what `encode_packets` gave."""
        return [number for number in range(self.label.count) if number not in self._bodies]

    @property
    def info(self) -> Info:
        """As `dstr.info`, with the tag and the number of data packets."""
        header = self.label.header
        return Info(
            **summary(header),
            **describe(header),
            tag=f"{self.tag:06x}",
            packets=self.label.count,
        )

    def pixels(self, *, format: int | None = None, **options: Unpack[DecodeOptions]) -> Pixels:
        """The picture so far, with what is missing filled from its surroundings."""
        from dstr.packets.decoder import decode_runs  # slow to import, for those who only encode

        if self.complete and self._content_tag() != self.tag:
            warnings.warn(
                f"picture {self.tag:06x} does not match its tag: one of its packets is wrong",
                stacklevel=2,
            )
        return decode_runs(self._runs(), self.label, format, host_options(options))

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
