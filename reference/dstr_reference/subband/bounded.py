"""Coding within a bound: predict each sample from those decoded, and quantize what is left.

With steps of 2n + 1, no sample is off by more than n. The prediction is the median of JPEG-LS plus
a weighted sum of six neighbours. Writer and reader learn the weights alike, from signs alone.
"""

from bisect import bisect_right
from dataclasses import replace

import numpy as np

from dstr_reference.arrays import IntArray, Pixels
from dstr_reference.container import BOUNDED, DecodeError, Header, checksum
from dstr_reference.options import Options
from dstr_reference.subband.coder import ONE, SIGNS, BandCoder, BandReader, BandWriter

WEIGHT_BITS = 11  # weights count 2^-11, and lie between -1 and 1
LEARNING_STEP = 2
WEIGHT_SET_STARTS = (16, 64)  # calm, middling and busy places each learn their own weights
MOST_SEEN = 2047  # a larger magnitude raises the activity no further
SLOPE_WEIGHT = 3  # what a slope of one step adds to the activity that chooses the contexts
FIRST_ACTIVITY = 16 * ONE
BANK = "med2"  # the header must name one


def encode(pixels: Pixels, header: Header, options: Options) -> bytes:
    bound = options.integer("max_error", 0, 65535)
    options.refuse_rest("coding with max_error")
    if pixels.ndim != 2:
        raise ValueError('max_error applies to grey; chroma="4:0:0" makes a picture grey')
    header = replace(header, transform=BANK, settings=bound, features=header.features | BOUNDED)
    writer = BandWriter()
    _walk(writer, pixels, bound)
    data = header.write() + writer.encoder.finish()
    return data + checksum(data)


def decode(reader: BandReader, header: Header) -> Pixels:
    grey = header.colour in ("grey", "grey16") and header.sampling == "full"
    if not grey or header.transform != BANK or header.table_set:
        raise DecodeError("subband mode has no settings for max_error with this header")
    blank = np.zeros((header.height, header.width), "u1" if header.colour == "grey" else "u2")
    return _walk(reader, blank, header.settings)


def _walk(coder: BandCoder, pixels: Pixels, bound: int) -> Pixels:
    """Write `pixels`, or read others in their place. Returns what a reader shows."""
    peak, step, unit = np.iinfo(pixels.dtype).max, 2 * bound + 1, 2**WEIGHT_BITS
    weight_sets = np.zeros((len(WEIGHT_SET_STARTS) + 1, 6), np.int64)
    shown = np.zeros(pixels.shape, np.int64)
    above: list[int] = []
    for y, row in enumerate(pixels.tolist()):
        recent, activities = above[0] if y else FIRST_ACTIVITY, []
        for x, sample in enumerate(row):
            activity = (3 * recent + 3 * above[x] + 2 * above[x + 1]) // 8 if y else recent
            weights = weight_sets[bisect_right(WEIGHT_SET_STARTS, activity)]
            near = list(map(int, _neighbours(shown, y, x, (peak + 1) // 2)))
            left, up, corner, ahead = near[:4]
            median = sorted((left, up, left + up - corner))[1]
            offsets = np.array(near) - median
            guess = min(max(median + int(weights @ offsets + unit // 2) // unit, 0), peak)
            slopes = abs(left - corner) + abs(up - corner) + abs(up - ahead)
            expected = 3 * activity // 4 + slopes * (SLOPE_WEIGHT * 2**10 // step) // 2**10
            index = coder.index((sample - guess + bound) // step, 0, expected, SIGNS)
            shown[y, x] = min(max(guess + index * step, 0), peak)
            weights[:] = (weights + LEARNING_STEP * np.sign(index * offsets)).clip(-unit, unit)
            seen = min(ONE * min(abs(index), MOST_SEEN), 16 * (activity + ONE))
            recent = (activity + seen + 1) // 2
            activities.append(recent)
        above = [*activities, recent]
    return np.asarray(shown, np.uint8) if peak == 255 else np.asarray(shown, np.uint16)


def _neighbours(shown: IntArray, y: int, x: int, centre: int) -> list[int]:
    """Left, up, up-left, up-right, two to the left and two up."""
    first = shown[y - 1, 0] if y else centre
    left, far_left = (shown[y, x - n] if x >= n else first for n in (1, 2))
    if not y:
        return [left, left, left, left, far_left, left]
    corner, ahead = shown[y - 1, max(x - 1, 0)], shown[y - 1, min(x + 1, shown.shape[1] - 1)]
    return [left, shown[y - 1, x], corner, ahead, far_left, shown[max(y - 2, 0), x]]
