"""Sort the packets that a gateway hears into pictures, in bounded memory."""

from collections import OrderedDict
from collections.abc import Callable

from dstr.api.files import host_options
from dstr.core.errors import DecodeError
from dstr.core.reading import MAX_PIXELS, pixel_limit
from dstr.packets.picture import Picture
from dstr.packets.reading import Label, read_packet
from dstr.runtime import Table, as_bytes

REMEMBERED = 1024  # labels of complete pictures that are no longer held


class Receiver:
    """Feed it packets of any pictures, in any order.

    Past `max_pictures` or `max_bytes` it lets go of the picture that has gone longest without a
    new packet, and passes it to `on_evict`.
    """

    def __init__(
        self,
        max_pictures: int = 512,
        max_bytes: int = 64_000_000,
        *,
        max_pixels: int | None = MAX_PIXELS,
        on_evict: Callable[[Picture], object] | None = None,
    ) -> None:
        for name, value in ("max_pictures", max_pictures), ("max_bytes", max_bytes):
            if not isinstance(value, int) or value < 1:
                raise ValueError(f"{name}={value!r} is no whole number above 0")
        self.max_pictures, self.max_bytes, self.on_evict = max_pictures, max_bytes, on_evict
        self.max_pixels = pixel_limit(host_options({"max_pixels": max_pixels}))
        self.memory = 0  # the bytes held, with an allowance for Python's own
        self.duplicates = 0  # packets that brought nothing new
        self.dropped = 0  # packets that were corrupt, foreign, too new or past max_pixels
        self.last_error: DecodeError | None = None  # why the latest of those was dropped
        self._held: dict[Label, Picture] = {}
        self._next_to_go: OrderedDict[Label, None] = OrderedDict()
        self._finished: OrderedDict[Label, None] = OrderedDict()

    @property
    def pictures(self) -> list[Picture]:
        """Those held, in the order in which they were first heard."""
        return list(self._held.values())

    def add(self, packet: Table) -> Picture | None:
        """The picture that the packet adds to. None, if it is dropped or brings nothing new.

        So a picture is returned complete exactly once.
        """
        try:
            label, number, body = read_packet(bytes(as_bytes(packet)))
            self._check_size(label)
        except DecodeError as error:
            self.dropped += 1
            self.last_error = error.with_traceback(None)
            return None
        picture = self._held.get(label) or Picture(label)
        before = picture.memory if label in self._held else 0
        if label in self._finished or not picture.take(number, body):
            self.duplicates += 1
            return None
        self.memory += picture.memory - before
        self._held[label] = picture
        self._next_to_go[label] = None
        self._next_to_go.move_to_end(label)
        while len(self._held) > self.max_pictures or self.memory > self.max_bytes:
            evicted = self._held[next(iter(self._next_to_go))]
            self.remove(evicted)
            if self.on_evict:
                self.on_evict(evicted)
        return picture

    def remove(self, picture: Picture) -> None:
        """Let a picture go. If it is complete, its late packets still count as duplicates."""
        if self._held.get(picture.label) is not picture:
            return
        del self._held[picture.label], self._next_to_go[picture.label]
        self.memory -= picture.memory
        if picture.complete:
            self._finished[picture.label] = None
            if len(self._finished) > REMEMBERED:
                self._finished.popitem(last=False)

    def _check_size(self, label: Label) -> None:
        width, height = label.header.width, label.header.height
        if width * height > self.max_pixels:
            raise DecodeError(
                f"the packet claims {width}x{height} pixels, more than the limit of "
                f"{self.max_pixels}; raise max_pixels to allow it"
            )
