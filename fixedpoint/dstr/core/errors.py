"""The errors that callers catch."""


class DecodeError(ValueError):
    """The data is no dstr stream, or is cut, damaged or too new."""


class MissingKeyError(DecodeError):
    """The stream needs a key that was not given. `name` is the key's last three bytes, in hex."""

    name = ""


class BudgetError(ValueError):
    """No file fits the byte budget. `smallest` is the size of the smallest one."""

    smallest = 0


def too_small(budget: int, width: int, height: int, smallest: int) -> BudgetError:
    error = BudgetError(
        f"max_bytes={budget} is too small for {width}x{height}; "
        f"the smallest file is {smallest} bytes"
    )
    error.smallest = smallest
    return error
