"""A caller's options. Each is checked as it is taken, and what nobody takes is refused."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any, TypeVar

    Choice = TypeVar("Choice")


class Options:
    def __init__(self, given: dict[str, Any]) -> None:
        self.given = {}
        for name in given:
            if given[name] is not None:
                self.given[name] = given[name]

    def choice(self, name: str, choices: tuple[Choice, ...]) -> Choice:
        """One of `choices`, by default the first."""
        value = self.given.pop(name, choices[0])
        if value not in choices:
            raise ValueError(f"{name}={value!r} is not one of {choices}")
        return choices[choices.index(value)]

    def flag(self, name: str) -> bool:
        return self.choice(name, (False, True))

    def integer(self, name: str, lowest: int, highest: int, default: int = 0) -> int:
        value: int = self.given.pop(name, None)
        if value is None:
            return default
        if type(value) is not int or not lowest <= value <= highest:
            raise ValueError(f"{name}={value!r} is no whole number from {lowest} to {highest}")
        return value

    def rate(self, pixels: int) -> tuple[int, int]:
        """(quality, 0), or (0, budget in bytes), from `quality`, `bpp` or `max_bytes`."""
        given = self.given
        if ("quality" in given) + ("bpp" in given) + ("max_bytes" in given) > 1:
            raise ValueError("give only one of quality, bpp and max_bytes")
        if "bpp" in given:
            bpp = given.pop("bpp")
            if type(bpp) not in (int, float) or not 0 < bpp <= 64:
                raise ValueError(f"bpp={bpp!r} is no number above 0 and up to 64")
            # Four decimals, so that a board's 32-bit floats give the host's budget.
            return 0, min(max(int(bpp * 10000 + 0.01) * pixels // 80000, 1), 0x3FFFFFFF)
        budget = self.integer("max_bytes", 1, 0x3FFFFFFF)
        return 0 if budget else self.integer("quality", 1, 100, 50), budget

    def refuse_rest(self, where: str) -> None:
        if self.given:
            from dstr.core.refusals import refuse_options

            refuse_options(self.given, where)
