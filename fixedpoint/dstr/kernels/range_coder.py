"""An adaptive binary range coder with a 24-bit window.

The coder's state is the first four cells of an Int32s. A model is a Uint16s of chances, each the
probability of a 0 in Q14. After a bit, its chance moves 2**-rate of the way towards that bit.
"""

from dstr.jit import Bytes, Int32s, Table, Uint16s, inline, kernel

LOW = 0  # the decoder keeps here its code less the interval's low end
RANGE = 1  # above 2**16 - 1 between bits, and 2**24 at the start
POSITION = 2  # the next byte; it counts on past LIMIT
LIMIT = 3  # from here on nothing is written, and zeros are read
CODER_CELLS = 4

FULL_RANGE = 1 << 24
CERTAIN = 1 << 14
LOOKAHEAD = 2  # after the last bit, the decoder's POSITION is this far past the encoder's end


@inline
def shift_out(coder: Int32s, out: Bytes) -> None:
    """Send the window's top byte, and carry into those before it."""
    at = coder[POSITION]
    coder[POSITION] = at + 1
    if at < coder[LIMIT]:
        digit = coder[LOW] >> 16
        while True:  # the stream is a fraction under 1, so a carry stops inside it
            out[at] = digit & 255
            if not digit >> 8:
                break
            at -= 1
            digit = out[at] + 1
    coder[LOW] = (coder[LOW] & 0xFFFF) << 8
    coder[RANGE] <<= 8


@inline
def put_bit(coder: Int32s, out: Bytes, model: Uint16s, context: int, bit: int, rate: int) -> None:
    """Code whether `bit` is other than 0."""
    chance = model[context]
    bound = ((coder[RANGE] >> 8) * chance) >> 6  # 16 + 14 bits
    if bit:
        coder[LOW] += bound
        coder[RANGE] -= bound
        model[context] = chance - (chance >> rate)
    else:
        coder[RANGE] = bound
        model[context] = ((CERTAIN - chance) >> rate) + chance
    while not coder[RANGE] >> 16:
        shift_out(coder, out)


@inline
def put_even(coder: Int32s, out: Bytes, bit: int) -> None:
    """Code a 0 or a 1 at even odds."""
    half = coder[RANGE] >> 1
    coder[RANGE] = half
    coder[LOW] += bit * half
    if not half >> 16:
        shift_out(coder, out)


@inline
def put_raw(coder: Int32s, out: Bytes, value: int, count: int) -> None:
    """Code the low `count` bits of `value`, highest first, at even odds."""
    while count:
        count -= 1
        put_even(coder, out, (value >> count) & 1)


@kernel
def finish_encoding(coder: Int32s, out: Bytes) -> int:
    """Send the one byte that, followed by zeros, lies in the interval. Returns the end."""
    coder[LOW] += 0xFFFF
    coder[RANGE] = 0  # nothing follows, and a wide range would overflow when shifted
    shift_out(coder, out)
    return coder[POSITION]


@inline
def shift_in(coder: Int32s, data: Table) -> None:
    at = coder[POSITION]
    coder[POSITION] = at + 1
    coder[LOW] <<= 8
    coder[RANGE] <<= 8
    if at < coder[LIMIT]:
        coder[LOW] |= data[at]


@kernel
def start_decoding(coder: Int32s, data: Table, start: int, end: int) -> None:
    coder[LOW] = 0
    coder[RANGE] = 1
    coder[POSITION] = start
    coder[LIMIT] = end
    while coder[RANGE] < FULL_RANGE:
        shift_in(coder, data)


@inline
def get_bit(coder: Int32s, data: Table, model: Uint16s, context: int, rate: int) -> int:
    chance = model[context]
    bound = ((coder[RANGE] >> 8) * chance) >> 6
    if coder[LOW] < bound:
        coder[RANGE] = bound
        model[context] = ((CERTAIN - chance) >> rate) + chance
        bit = 0
    else:
        coder[LOW] -= bound
        coder[RANGE] -= bound
        model[context] = chance - (chance >> rate)
        bit = 1
    while not coder[RANGE] >> 16:
        shift_in(coder, data)
    return bit


@inline
def get_even(coder: Int32s, data: Table) -> int:
    half = coder[RANGE] >> 1
    coder[RANGE] = half
    bit = int(coder[LOW] >= half)
    # Halving an odd range leaves a gap. Only a damaged stream falls in it.
    coder[LOW] = min(coder[LOW] - bit * half, half - 1)
    if not half >> 16:
        shift_in(coder, data)
    return bit


@inline
def get_raw(coder: Int32s, data: Table, count: int) -> int:
    value = 0
    while count:
        count -= 1
        value = get_even(coder, data) + value * 2
    return value
