"""The errors that callers catch."""


class DecodeError(ValueError):
    """The data is no dstr stream, or is cut, damaged or too new."""


class BudgetError(ValueError):
    """No file fits the byte budget. `smallest` is the size of the smallest one."""

    smallest = 0


def too_small(budget: int, width: int, height: int, smallest: int) -> BudgetError:
    text = "max_bytes=%d is too small for %dx%d; the smallest file is %d bytes"
    error = BudgetError(text % (budget, width, height, smallest))
    error.smallest = smallest
    return error
