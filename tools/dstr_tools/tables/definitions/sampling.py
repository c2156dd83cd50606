"""The low-pass filter that comes before halving."""

from dstr_reference.arrays import nearest
from dstr_reference.sampling import LOW_PASS
from dstr_tools.tables import Group, Table


def compute() -> list[Group]:
    centre = len(LOW_PASS) // 2
    taps = nearest(LOW_PASS[centre:] * 2**12)
    taps[0] = 2**12 - 2 * taps[1:].sum()  # so that a flat picture keeps its level
    meaning = "The half-band filter's taps, from the centre out."
    return [Group("sampling", [Table("LOW_PASS_Q12", "constant", taps, meaning)])]
