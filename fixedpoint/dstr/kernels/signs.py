"""Between signed 16-bit samples and the same raised by 32768: only the top bit differs."""

from dstr.jit import Bytes, Table, kernel


@kernel
def flip_signs(target: Bytes, at: int, source: Table, start: int, count: int) -> None:
    """Copy `count` samples from byte `start` to byte `at`, which may be the same place."""
    for n in range(0, count * 2, 2):
        target[at + n] = source[start + n]
        target[at + n + 1] = source[start + n + 1] ^ 0x80
