"""Sort the packets and fragments that a gateway hears into pictures, in bounded memory."""

from collections import OrderedDict
from collections.abc import Callable, Iterable

from dstr.api.files import host_options
from dstr.core.errors import DecodeError
from dstr.core.header import Header
from dstr.core.reading import MAX_PIXELS, pixel_limit
from dstr.packets.keys import as_keys
from dstr.packets.packet_picture import PacketPicture
from dstr.packets.picture import Picture
from dstr.packets.reading import CORRUPT, Label, Packet
from dstr.packets.readings import check_size, read_piece
from dstr.packets.reassembly.file_picture import FilePicture
from dstr.packets.reassembly.fragment import Fragment
from dstr.packets.reassembly.pile import Pile
from dstr.packets.reassembly.strays import Strays
from dstr.runtime import Table, as_bytes

REMEMBERED = 1024  # complete pictures that are no longer held
HEADLESS = "fragments came, but not the first of them, which hold the file's header"


class Receiver:
    """Feed it packets, fragments and files of any pictures, in any order.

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
        self.memory = 0  # the bytes of the pictures held, with an allowance for Python's own
        self.duplicates = 0  # packets that brought nothing new
        # Those that were corrupt, foreign, too new or past max_pixels. A fragment cannot be told
        # from these until its file's header has come, and counts among them until then.
        self.dropped = 0
        self.last_error: DecodeError | None = None  # why the latest of those was dropped
        self._held: dict[Picture, None] = {}
        self._next_to_go: OrderedDict[Picture, None] = OrderedDict()
        self._by_label: dict[Label, PacketPicture] = {}
        self._by_tag: dict[int, list[FilePicture]] = {}  # the newest first; finished ones too
        self._finished_labels: OrderedDict[Label, None] = OrderedDict()
        self._finished_files: OrderedDict[FilePicture, None] = OrderedDict()
        self._finished_memory = 0
        self._keys: dict[bytes, FilePicture] = {}
        self._strays = Strays(max_bytes // 2)

    @property
    def pictures(self) -> list[Picture]:
        """Those held, in the order in which they were first heard."""
        return list(self._held)

    @property
    def headless(self) -> list[Pile]:
        """Fragments that are of one file, whose header has not come. Each has a `request`."""
        return [pile for pile in self._strays.piles.values() if pile.convincing]

    def add(self, packet: Table) -> Picture | None:
        """The picture that the packet adds to. None, if it is dropped or brings nothing new.

        So a picture is returned complete exactly once.
        """
        return self.add_one_of([bytes(as_bytes(packet))])

    def add_one_of(self, readings: Iterable[bytes]) -> Picture | None:
        """As `add`, for a message that can be read in several ways. Checks tell which is right."""
        strays, errors = [], []
        for reading in readings:
            try:
                piece = read_piece(reading)
                if isinstance(piece, Packet):
                    return self._add_packet(piece)
                if picture := self._picture_for(piece):
                    return self._add_fragment(picture, piece)
                strays.append(piece)
            except DecodeError as error:
                errors.append(error.with_traceback(None))
        self.dropped += 1
        for fragment in strays:
            try:
                if opening := self._strays.add(fragment):
                    return self._open(fragment.tag, *opening)
            except DecodeError as error:
                errors.insert(0, error.with_traceback(None))
        self.last_error = next((e for e in errors if str(e) != CORRUPT), DecodeError(CORRUPT))
        return None

    def picture_of(self, packet: Table) -> Picture | None:
        """The held picture that a packet is of, even if it is a repeat. Nothing is added."""
        try:
            piece = read_piece(bytes(as_bytes(packet)))
        except DecodeError:
            return None
        if isinstance(piece, Packet):
            return self._by_label.get(piece.label)
        picture = self._picture_for(piece)
        return picture if picture in self._held else None

    def key(self, name: bytes) -> bytes | None:
        """The file of that name, if it has come and can be a key."""
        picture = self._keys.get(name)
        if picture is None:
            return None
        if picture in self._finished_files:
            self._finished_files.move_to_end(picture)
        return as_keys(picture.file or b"")[name]

    def why_no_picture(self) -> DecodeError:
        if self.headless and str(self.last_error) == CORRUPT:
            return DecodeError(HEADLESS)
        return self.last_error or DecodeError("there is no packet to decode")

    def remove(self, picture: Picture) -> None:
        """Let a picture go. If it is complete, its late packets still count as duplicates."""
        if picture not in self._held:
            return
        del self._held[picture], self._next_to_go[picture]
        self.memory -= picture.memory
        if isinstance(picture, PacketPicture):
            del self._by_label[picture.label]
            if picture.complete:
                self._finished_labels[picture.label] = None
                if len(self._finished_labels) > REMEMBERED:
                    self._finished_labels.popitem(last=False)
        elif isinstance(picture, FilePicture):
            self._retire(picture)

    def _add_packet(self, packet: Packet) -> Picture | None:
        label = packet.label
        check_size(label.header, self.max_pixels)
        picture = self._by_label.get(label) or PacketPicture(label, self.key)
        before = picture.memory if picture in self._held else 0
        if label in self._finished_labels or not picture.take(packet.number, packet.body):
            self.duplicates += 1
            return None
        self._by_label[label] = picture
        return self._grown(picture, before)

    def _picture_for(self, fragment: Fragment) -> FilePicture | None:
        return next((p for p in self._by_tag.get(fragment.tag, ()) if p.fits(fragment)), None)

    def _add_fragment(self, picture: FilePicture, fragment: Fragment) -> Picture | None:
        before = picture.memory
        if picture.take(fragment):
            return self._grown(picture, before)
        self.duplicates += 1
        opening = self._strays.repeat(fragment)
        return self._open(fragment.tag, *opening) if opening else None

    def _open(self, tag: int, length: int, header: Header) -> Picture:
        """Make a picture of the strays whose header has come."""
        check_size(header, self.max_pixels)
        pile, borrowed = self._strays.release(tag)
        picture = FilePicture(tag, header, length, self.key)
        taken = sum(picture.fits(each) and picture.take(each) for each in pile.fragments)
        for each in borrowed:
            if picture.fits(each):
                picture.take(each)
        ours = pile.heard - sum(not picture.fits(each) for each in pile.fragments)
        self.dropped = max(self.dropped - ours, 0)
        self.duplicates += max(ours - taken, 0)
        self._by_tag.setdefault(tag, []).insert(0, picture)
        return self._grown(picture, 0)

    def _grown(self, picture: Picture, before: int) -> Picture:
        self.memory += picture.memory - before
        if picture not in self._held and picture.key_name:
            self.key(picture.key_name)  # a key in use is remembered the longest
        if isinstance(picture, FilePicture) and picture.file:
            self._keys |= dict.fromkeys(as_keys(picture.file), picture)
        self._held[picture] = self._next_to_go[picture] = None
        self._next_to_go.move_to_end(picture)
        while len(self._held) > self.max_pictures or self.memory > self.max_bytes:
            evicted = next(iter(self._next_to_go))
            self.remove(evicted)
            if self.on_evict:
                self.on_evict(evicted)
        return picture

    def _retire(self, picture: FilePicture) -> None:
        """A complete file is remembered whole: as a key, and to tell repeats from a new file."""
        if not picture.complete:
            self._forget(picture)
            return
        files = self._finished_files
        files[picture] = None
        self._finished_memory += picture.memory
        while len(files) > REMEMBERED or self._finished_memory > self.max_bytes // 2:
            oldest = files.popitem(last=False)[0]
            self._finished_memory -= oldest.memory
            self._forget(oldest)

    def _forget(self, picture: FilePicture) -> None:
        self._by_tag[picture.tag].remove(picture)
        if not self._by_tag[picture.tag]:
            del self._by_tag[picture.tag]
        for name in as_keys(picture.file or b""):
            if self._keys.get(name) is picture:
                del self._keys[name]
