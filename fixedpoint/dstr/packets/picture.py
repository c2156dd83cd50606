"""A picture on its way, whether in packets or in fragments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, Unpack

from dstr.api.files import DecodeOptions, Info
from dstr.core.header import Header
from dstr.images.pixels import Pixels
from dstr.packets.keys import key_name
from dstr.packets.requests import write_request

# About what Python spends on keeping a picture, and on keeping a packet, beyond their bytes.
PICTURE_OVERHEAD, PACKET_OVERHEAD = 1000, 130

KeyFinder = Callable[[bytes], bytes | None]


class Picture(ABC):
    """A `Receiver` makes these. Only coded bytes are kept: `pixels` decodes them anew."""

    def __init__(self, tag: int, header: Header, find_key: KeyFinder) -> None:
        self.tag = tag
        self.header = header
        self.memory = PICTURE_OVERHEAD
        self._find_key = find_key

    def __repr__(self) -> str:
        header = self.header
        return f"<picture {self.tag:06x}, {header.width}x{header.height}, {self.share:.0%}>"

    @property
    @abstractmethod
    def needed(self) -> int:
        """How many more packets, of data or of parity, would complete the picture."""

    @property
    def complete(self) -> bool:
        return not self.needed

    @property
    @abstractmethod
    def share(self) -> float:
        """The share of its data that is here, or that parity has given back."""

    @abstractmethod
    def lacking(self) -> Iterator[int]:
        """`missing`, one at a time: a forged packet can claim millions."""

    @property
    def missing(self) -> list[int]:
        """What to ask for again: places in what `encode_packets` or `fragments` gave."""
        return list(self.lacking())

    @property
    @abstractmethod
    def info(self) -> Info:
        """As `dstr.info`, with the tag and the number of data packets."""

    @property
    def file(self) -> bytes | None:
        """The file that came in fragments or in one piece, once it is complete."""
        return None

    @property
    def key_name(self) -> bytes | None:
        """The name of the file that it was coded against, if any."""
        return key_name(self.header)

    def request(self, size: int = 51) -> bytes:
        """A message for the sender's `read_request`: what is needed, as far as `size` allows."""
        return write_request(self.tag, islice(self.lacking(), self.needed), size)

    def pixels(self, *, format: int | None = None, **options: Unpack[DecodeOptions]) -> Pixels:
        """The picture so far. Its key, unless given, is one that its receiver has heard."""
        given: dict[str, Any] = dict(options)
        if self.key_name and given.get("key") is None:
            given["key"] = self._find_key(self.key_name)
        return self._decode(format, given)

    @abstractmethod
    def _decode(self, format: int | None, options: dict[str, Any]) -> Pixels: ...
