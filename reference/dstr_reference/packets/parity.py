"""Parity packet x holds the sum of body[y] / (x + y) over the data packets y, in GF(2^16)."""

import numpy as np

from dstr_reference.arrays import IntArray

MODULUS = 0x1100B


def times(values: IntArray, factor: int) -> IntArray:
    """Polynomials over GF(2), multiplied and then reduced."""
    product = np.zeros_like(values)
    for n in range(16):
        product ^= (values << n) * (factor >> n & 1)
    for n in reversed(range(16, 31)):
        product ^= (product >> n) * (MODULUS << (n - 16))
    return product


def inverse(value: int, modulus: int = MODULUS) -> int:
    """By Euclid's algorithm."""
    a, b, s, t = value, modulus, 1, 0
    while a != 1:
        shift = a.bit_length() - b.bit_length()
        if shift < 0:
            a, b, s, t, shift = b, a, t, s, -shift
        a, s = a ^ b << shift, s ^ t << shift
    return s


def parity_body(bodies: list[bytes], number: int) -> bytes:
    terms = [times(row, inverse(number ^ y)) for y, row in enumerate(_symbols(bodies))]
    return _body(np.bitwise_xor.reduce(terms))


def recover(bodies: dict[int, bytes], count: int) -> dict[int, bytes]:
    """All the data bodies, by Gauss-Jordan elimination, from at least `count` of any kind."""
    numbers = sorted(bodies)[:count]
    lost = sorted(set(range(count)) - set(numbers))
    rows = dict(zip(numbers, _symbols([bodies[n] for n in numbers]), strict=True))
    system = []
    for x in numbers[count - len(lost) :]:
        known = [times(rows[y], inverse(x ^ y)) for y in numbers if y < count]
        system.append(
            np.r_[[inverse(x ^ y) for y in lost], np.bitwise_xor.reduce([rows[x], *known])]
        )
    for n in range(len(lost)):  # no pivot of a Cauchy matrix is 0
        pivot = times(system[n], inverse(int(system[n][n])))
        system = [pivot if m == n else row ^ times(pivot, row[n]) for m, row in enumerate(system)]
    return bodies | {y: _body(row[len(lost) :]) for y, row in zip(lost, system, strict=True)}


def _symbols(bodies: list[bytes]) -> IntArray:
    size = 2 * -(-max(map(len, bodies)) // 2)
    return np.array([np.frombuffer(body.ljust(size, b"\0"), ">u2") for body in bodies], np.int64)


def _body(symbols: IntArray) -> bytes:
    return symbols.astype(">u2").tobytes()
