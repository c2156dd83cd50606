"""Hold fragments of no known picture until their header comes, in bounded memory."""

from collections import OrderedDict, deque

from dstr.core.header import Header
from dstr.packets.reassembly.fragment import Fragment
from dstr.packets.reassembly.pile import Pile

MOST_PILES = 4096
_MOST_REPEATS = 64


class Strays:
    """Junk ends here too, and so it never takes a picture's place."""

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes = max_bytes
        self.piles: OrderedDict[int, Pile] = OrderedDict()  # the next to go comes first
        self._memory = 0
        # Two files of one tag often start alike, so what seemed a repeat may be the second's.
        self._repeats: deque[Fragment] = deque(maxlen=_MOST_REPEATS)

    def add(self, fragment: Fragment) -> tuple[int, Header] | None:
        """The length and header of its file, if they are now known. Then `release` its pile."""
        pile = self.piles.pop(fragment.tag, None)
        self._memory -= pile.memory if pile else 0
        pile = pile or Pile(fragment.tag)
        is_new = pile.add(fragment)
        self.piles[pile.tag] = pile
        self._memory += pile.memory
        if is_new and (opening := pile.opening(self._borrowed(pile))):
            return opening
        while len(self.piles) > MOST_PILES or self._memory > self.max_bytes:
            self._memory -= self.piles.popitem(last=False)[1].memory
        return None

    def repeat(self, fragment: Fragment) -> tuple[int, Header] | None:
        """As `add`, for a fragment that an earlier picture already has."""
        if fragment.is_parity or len(fragment.payload) > 0xFF:
            return None
        self._repeats.append(fragment)
        pile = self.piles.get(fragment.tag)
        return pile.opening(self._borrowed(pile)) if pile and pile.passes(fragment) else None

    def release(self, tag: int) -> tuple[Pile, list[Fragment]]:
        """A pile, and the repeats that may be its file's."""
        pile = self.piles.pop(tag)
        self._memory -= pile.memory
        return pile, self._borrowed(pile)

    def _borrowed(self, pile: Pile) -> list[Fragment]:
        return [f for f in reversed(self._repeats) if f.tag == pile.tag and pile.passes(f)]
