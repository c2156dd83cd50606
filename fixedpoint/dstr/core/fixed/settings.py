"""Fixed mode's options, and the header's 16 bits that hold them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dstr.core.errors import DecodeError

if TYPE_CHECKING:
    from typing import Any

    from dstr.core.options import Options

QUANTIZERS = ("laplace", "gauss", "uniform")
ALLOCATIONS = ("mse", "log-variance", "zonal-1", "zonal-2")

# Each option, its lowest bit and its values. The high byte holds the level.
_FIELDS: tuple[tuple[str, int, tuple[Any, ...]], ...] = (
    ("allocation", 5, ALLOCATIONS),
    ("block", 0, (8, 16)),
    ("quantizer", 1, QUANTIZERS),
    ("classes", 3, (4, 1)),
    ("classifier", 4, ("energy", "segmentation")),
    ("progressive", 7, (False, True)),
)
_ONE_CLASS = 0x08
_ZONAL = 0x40
_WITH_ZONAL = 0x0D  # block 16, the uniform quantizer and one class


class Settings:
    allocation: str
    block: int
    quantizer: str
    classes: int
    classifier: str
    progressive: bool

    def __init__(self, word: int) -> None:
        self.zonal = bool(word & _ZONAL)
        if word & 6 == 6 or word & 24 == 24 or (self.zonal and word & 0xFF1F != _WITH_ZONAL):
            raise DecodeError(f"the header holds settings that fixed mode lacks: {word:#06x}")
        for name, shift, values in _FIELDS:
            setattr(self, name, _value(word, shift, values))
        self.area = self.block * self.block
        self.level = word >> 8  # a bit is spent where it gains more than this
        self.choices = word & 0xFF

    def pack(self) -> int:
        return self.level << 8 | self.choices

    def describe(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name, _, _ in _FIELDS}
        if self.classes == 1:
            fields["classifier"] = None
        return fields


def choose(options: Options, trained: int | None = None) -> Settings:
    """The caller's settings. A table set or a zonal map leaves no choice but `progressive`."""
    word = trained or 0
    bound_by = "" if trained is None else "these tables"
    for name, shift, values in _FIELDS:
        if name == "classifier" and word & _ONE_CLASS and name in options.given:
            raise ValueError(f"classifier={options.given[name]!r} needs four classes, not one")
        if bound_by and name != "progressive":
            implied = _value(word, shift, values)
            given = options.given.pop(name, implied)
            if given != implied:
                raise ValueError(f"{name}={given!r} does not fit {bound_by}; use {implied!r}")
        else:
            word |= values.index(options.choice(name, values)) << shift
            if word & _ZONAL:
                word |= _WITH_ZONAL
                bound_by = "a zonal map"
    return Settings(word)


def _value(word: int, shift: int, values: tuple[Any, ...]) -> Any:
    return values[word >> shift & (3 if len(values) > 2 else 1)]
