"""CRC-16 with CCITT's polynomial, which needs no table."""

from dstr.jit import Table, kernel


@kernel
def crc16(data: Table, end: int) -> int:
    """Of data[:end], high bit first, starting from 0xFFFF."""
    crc = 0xFFFF
    for at in range(end):
        top = (crc >> 8) ^ data[at]
        top ^= top >> 4  # the quotient by x^16 + x^12 + x^5 + 1
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF
    return crc
