"""A caller's options: each is checked as it is taken, and what is left is refused."""

from numbers import Integral, Real
from typing import Any, TypeVar

Choice = TypeVar("Choice")


class BudgetError(ValueError):
    def __init__(self, budget: int, smallest: int) -> None:
        super().__init__(f"max_bytes={budget} is too small; the smallest file is {smallest} bytes")
        self.smallest = smallest


class Options:
    def __init__(self, given: dict[str, Any]) -> None:
        self.given = {k: v for k, v in given.items() if v is not None and v is not False}

    def choice(self, name: str, choices: tuple[Choice, ...]) -> Choice:
        value: Choice = self.given.pop(name, choices[0])
        if value not in choices:
            raise ValueError(f"{name}={value!r} is not one of {choices}")
        return value

    def flag(self, name: str) -> bool:
        return self.choice(name, (False, True))

    def integer(self, name: str, lowest: int, highest: int, default: int = 0) -> int:
        if name not in self.given:
            return default
        value = self.given.pop(name)
        if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
            raise ValueError(f"{name}={value!r} is no whole number from {lowest} to {highest}")
        return int(value)

    def rate(self, pixels: int) -> tuple[int, int]:
        """(quality, 0), or (0, budget in bytes)."""
        if len(self.given.keys() & {"quality", "bpp", "max_bytes"}) > 1:
            raise ValueError("give only one of quality, bpp and max_bytes")
        if "bpp" in self.given:
            bpp = self.given.pop("bpp")
            if not isinstance(bpp, Real) or not 0 < float(bpp) <= 64:
                raise ValueError(f"bpp={bpp!r} is no number above 0 and up to 64")
            return 0, max(int(float(bpp) * 10**4 + 0.01) * pixels // (8 * 10**4), 1)
        budget = self.integer("max_bytes", 1, 2**30 - 1)
        return 0 if budget else self.integer("quality", 1, 100, 50), budget

    def refuse_rest(self, where: str) -> None:
        for name, value in self.given.items():
            raise ValueError(f"{name}={value!r} is unknown, or does not apply to {where}")
