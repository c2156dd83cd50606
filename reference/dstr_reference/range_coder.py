"""The adaptive binary range coder, on an interval of unbounded precision.

A model is a list of chances: each the probability of a 0, in units of 2^-14.
"""

CERTAIN = 2**14


def adapt(chance: int, bit: int, rate: int) -> int:
    return chance - (chance >> rate) if bit else chance + ((CERTAIN - chance) >> rate)


class RangeEncoder:
    def __init__(self) -> None:
        self.digits: list[int] = []  # base 256, with carries not yet passed on
        self.low, self.range = 0, 2**24

    def bit(self, model: list[int], context: int, bit: int, rate: int) -> None:
        bound = self.range // 256 * model[context] // 64
        self._narrow(*((bound, self.range - bound) if bit else (0, bound)))
        model[context] = adapt(model[context], bit, rate)

    def raw(self, value: int, count: int) -> None:
        for place in reversed(range(count)):
            self._narrow(self.range // 2 * (value >> place & 1), self.range // 2)

    def finish(self) -> bytes:
        """The shortest fraction, to a byte, that lies in the interval."""
        digits = [*self.digits, -(-self.low // 2**16)]
        for n in reversed(range(1, len(digits))):
            carry, digits[n] = divmod(digits[n], 256)
            digits[n - 1] += carry
        return bytes(digits)

    def _narrow(self, start: int, length: int) -> None:
        self.low, self.range = self.low + start, length
        while self.range < 2**16:
            digit, rest = divmod(self.low, 2**16)
            self.digits.append(digit)
            self.low, self.range = rest * 256, self.range * 256


class RangeDecoder:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 3
        self.code, self.range = int.from_bytes(data[:3].ljust(3, b"\0"), "big"), 2**24

    def bit(self, model: list[int], context: int, rate: int) -> int:
        bound = self.range // 256 * model[context] // 64
        bit = int(self.code >= bound)
        self._narrow(*((bound, self.range - bound) if bit else (0, bound)))
        model[context] = adapt(model[context], bit, rate)
        return bit

    def raw(self, count: int) -> int:
        value = 0
        for _ in range(count):
            half = self.range // 2
            bit = int(self.code >= half)
            self._narrow(half * bit, half)
            value = 2 * value + bit
        return value

    @property
    def used(self) -> int:
        """The length of the stream that an encoder would have written for the bits so far."""
        return self.position - 2

    def _narrow(self, start: int, length: int) -> None:
        self.code, self.range = min(self.code - start, length - 1), length
        while self.range < 2**16:
            byte = self.data[self.position] if self.position < len(self.data) else 0
            self.code, self.range = self.code * 256 + byte, self.range * 256
            self.position += 1
