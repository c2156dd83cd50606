"""CRC-24 with Bluetooth LE's polynomial: it fits a small integer and needs no table."""

from dstr.jit import Table, kernel

CRC_START = 0x555555
CRC_BYTES = 3


@kernel
def crc24(crc: int, start: int, data: Table, end: int) -> int:
    """Carry `crc` over data[start:end], high bit first. Over data and its CRC, it gives 0."""
    while start < end:
        top = (crc >> 16) ^ data[start]
        pair = (top << 1) ^ top
        # top times 0x65B without carries: 18 bits at most, so nothing is left to reduce.
        crc = ((crc & 0xFFFF) << 8) ^ (pair << 9) ^ (top << 6) ^ (pair << 3) ^ pair
        start += 1
    return crc
