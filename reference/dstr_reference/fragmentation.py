"""Fragments: any file, cut into pieces. Parity x is the sum of payload[y] / (x + y)."""

from binascii import crc_hqx
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from operator import xor

from dstr_reference.container import MAGIC, DecodeError, Header, checksum
from dstr_reference.packets.parity import inverse

FIRST, LAST, PARITY = 0x0100, 0xBFFF, 0xC000
MODULI = {2: 0x1100B, 3: 0x100001B}  # by the bytes of a symbol

Payloads = dict[int, bytes]  # by number


def fragments(data: bytes, size: int, parity: int = 0, *, start: int = 0) -> list[bytes]:
    """As `dstr.fragments`."""
    if not 11 <= size <= 0xFFFF or not 0 <= parity <= 1024:
        raise ValueError("size is from 11 to 65535, and parity from 0 to 1024")
    added = checksum(data) if Header.read(data).mode == "fixed" else b""
    sealed, seal = bytes(data) + added, added or bytes(data).rstrip(b"\0")[-3:]
    stream = (sealed[2] * 2**22 + len(sealed)).to_bytes(3) + sealed[3:]
    tag, room = int.from_bytes(seal) % 0xFFFF + 1, min(size - 4, len(stream))
    rows = [stream[at : at + room] for at in range(0, len(stream), room)]
    if len(stream) >= 2**22 or FIRST + len(rows) - 1 > LAST:
        raise ValueError(f"the file is too long for fragments of {size} bytes")
    payloads = dict(zip(_numbers(len(rows)), rows, strict=True))
    xs = [PARITY + 16 * n + len(rows) % 16 for n in range(parity)]
    sent = list(payloads.items())[start // room if start < len(stream) else len(rows) :]
    sent += [(x, _parity(x, payloads, room)) for x in xs]
    contents = [payload + number.to_bytes(2, "little") for number, payload in sent]
    return [(crc_hqx(each, 0xFFFF) ^ tag).to_bytes(2) + each for each in contents]


def join(pieces: Iterable[bytes]) -> tuple[bytes, bool]:
    """The file that most of the pieces are of, up to its first gap, and whether it is whole."""
    stripped = {bytes(piece).rstrip(b"\0") for piece in pieces}
    tags = {p: int.from_bytes(p[:2]) ^ crc_hqx(p[2:], 0xFFFF) for p in stripped if len(p) > 4}
    ((tag, _),) = Counter(tags.values()).most_common(1) or [(0, 0)]
    held = [(int.from_bytes(p[-2:], "little"), p[2:-2]) for p in tags if tags[p] == tag]
    best = b""
    for stream in _streams(held):
        with suppress(DecodeError):
            length, file = int.from_bytes(stream[:3]) % 2**22, _file(stream)
            end = length - 3 * (Header.read(file).mode == "fixed")
            if len(file) >= length and checksum(file[: length - 3]) == file[length - 3 : length]:
                return file[:end], True
            best = best or file[:end]
    if not best:
        raise DecodeError("no file's header is among the fragments")
    return best, False


def _streams(held: list[tuple[int, bytes]]) -> Iterable[bytes]:
    """What came, by its places; then what parity makes of it, for each count that it allows."""
    lasts = [payload for number, payload in held if number == LAST]
    stream = b""
    for at, payload in sorted(((n - FIRST) * len(p), p) for n, p in held if n < LAST):
        stream += payload[len(stream) - at :] if at <= len(stream) else b""
    for last in lasts:
        at = int.from_bytes((stream or last)[:3]) % 2**22 - len(last)
        stream += last[len(stream) - at :] if 0 <= at <= len(stream) else b""
    yield stream
    for room, remainder in {(len(p), n % 16) for n, p in held if n >= PARITY}:
        parity = {n: p for n, p in held if n >= PARITY and len(p) == room}
        data = {n: p for n, p in held if n < LAST and len(p) == room}
        for known in [data | {LAST: last} for last in lasts if len(last) <= room] + [data]:
            for count in range(remainder or 16, len(known) + len(parity) + 1, 16):
                if set(known) <= set(_numbers(count)):
                    yield b"".join(_solved(known, parity, _numbers(count), room))


def _solved(known: Payloads, parity: Payloads, numbers: list[int], room: int) -> list[bytes]:
    """All data payloads, by Gauss-Jordan elimination in each of the two fields."""
    lost = [y for y in numbers if y not in known]
    rests = {x: _symbols(_sum([parity[x], _parity(x, known, room)], room)) for x in parity}
    found = dict.fromkeys(lost, b"")
    for width, modulus in MODULI.items():
        system = [
            [inverse(x ^ y, modulus) for y in lost]
            + [int.from_bytes(symbol) for symbol in rests[x] if len(symbol) == width]
            for x in sorted(parity)[: len(lost)]
        ]
        for n in range(len(lost)):  # no pivot of a Cauchy matrix is 0
            scale = inverse(system[n][n], modulus)
            pivot = [_times(value, scale, modulus) for value in system[n]]
            system = [
                [a ^ _times(b, row[n], modulus) for a, b in zip(row, pivot, strict=True)]
                for row in system
            ]
            system[n] = pivot
        for y, row in zip(lost, system, strict=True):
            found[y] += b"".join(value.to_bytes(width) for value in row[len(lost) :])
    return [(known | found)[y] for y in numbers]


def _parity(x: int, payloads: Payloads, room: int) -> bytes:
    def over(payload: bytes, divisor: int) -> bytes:
        inverses = {width: inverse(divisor, modulus) for width, modulus in MODULI.items()}
        return b"".join(
            _times(int.from_bytes(s), inverses[len(s)], MODULI[len(s)]).to_bytes(len(s))
            for s in _symbols(payload.ljust(room, b"\0"))
        )

    return _sum([over(payload, x ^ y) for y, payload in payloads.items()], room)


def _symbols(row: bytes) -> list[bytes]:
    """Two bytes each; the last of an odd row has three."""
    last = len(row) - 2 - len(row) % 2
    return [row[at : at + 2] for at in range(0, last, 2)] + [row[last:]]


def _sum(rows: list[bytes], room: int) -> bytes:
    return reduce(xor, map(int.from_bytes, rows), 0).to_bytes(room)


def _times(a: int, b: int, modulus: int) -> int:
    """Polynomials over GF(2), multiplied and then reduced."""
    product = reduce(xor, (a << n for n in range(b.bit_length()) if b >> n & 1), 0)
    while (excess := product.bit_length() - modulus.bit_length()) >= 0:
        product ^= modulus << excess
    return product


def _numbers(count: int) -> list[int]:
    return [*range(FIRST, FIRST + count - 1), LAST]


def _file(stream: bytes) -> bytes:
    return MAGIC + bytes([int.from_bytes(stream[:1]) >> 6]) + stream[3:]
