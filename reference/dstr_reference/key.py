"""Key frames: a picture is its prediction from a key, plus a difference that compact mode codes."""

import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

from dstr_reference.arrays import FloatArray, Pixels, nearest
from dstr_reference.colour import LUMA
from dstr_reference.compact.flags import Flags
from dstr_reference.compact.tiles import M
from dstr_reference.container import KEYED, PERCEPTUAL, PLACED, WIDE, DecodeError, Header
from dstr_reference.options import BudgetError, Options
from dstr_reference.sources import select

MOST_SHIFT = 7
Decode = Callable[..., Pixels]


@dataclass(frozen=True)
class Match:
    """Pixel (y, x) is predicted by the key's at (y, x) + `place`, times `gain`, plus `offset`."""

    place: tuple[int, int]
    gain: float = 1
    offset: int = 0

    @classmethod
    def read(cls, header: Header) -> "Match":
        gain, offset, shift, x, y = struct.unpack_from(">BbBHH", header.key + bytes(4), 4)
        return cls((y + shift % 16 - 8, x + shift // 16 - 8), gain / 128, offset)

    def written(self, header: Header, name: bytes, changed: float) -> Header:
        y, x = (max(n - MOST_SHIFT, 0) for n in self.place)
        shift = 16 * (self.place[1] - x + 8) + self.place[0] - y + 8
        fields = int(np.ceil(250 * changed)), round(128 * self.gain), self.offset, shift
        key = name + struct.pack(">BBbB", *fields) + (struct.pack(">HH", x, y) if x or y else b"")
        return replace(header, features=header.features | KEYED | PLACED * bool(x or y), key=key)

    def predict(self, key: FloatArray, header: Header) -> FloatArray:
        rows, columns = np.arange(header.height), np.arange(header.width)
        moved = key.take(rows + self.place[0], 0, mode="clip").take(
            columns + self.place[1], 1, mode="clip"
        )
        return np.asarray(np.floor(moved * self.gain + 0.5) + self.offset).clip(0, 255)


def key_picture(file: bytes, header: Header, decode: Decode, tables: Any) -> FloatArray:
    """H×W×1 or H×W×3, as the picture is."""
    about = Header.read(bytes(file))
    if about.mode != "compact" or about.features & KEYED:
        raise ValueError("a key must be a file of compact mode that has no key of its own")
    key = np.atleast_3d(decode(file, tables=tables)).astype(float)
    if header.colour != "grey":
        return np.asarray(key * np.ones(3))
    return key if key.shape[2] == 1 else nearest(key @ LUMA)[..., None].astype(float)


def faded(prediction: FloatArray, flags: Flags) -> FloatArray:
    """128 in a DCT unit that is alone. The DSTr's flags are at corners, with ramps between."""
    places = np.indices(prediction.shape[:2]) / flags.side
    alone = map_coordinates(flags.alone, places if flags.first else places // 1 + 1, float, order=1)
    return np.asarray(np.floor((prediction - 128) * (1 - alone[..., None]) + 0.5) + 128)


def added(
    difference: Pixels, header: Header, flags: Flags, key: Any, decode: Decode, tables: Any
) -> Pixels:
    if key is None or bytes(key[-3:]) != header.key[:3]:
        raise DecodeError(f"the stream needs key {header.key[:3].hex()}")
    prediction = Match.read(header).predict(key_picture(key, header, decode, tables), header)
    scale = 2 if header.features & WIDE else 1
    total = faded(prediction, flags) + scale * (np.atleast_3d(difference.astype(float)) - 128)
    return np.asarray(total.clip(0, 255), np.uint8).reshape(difference.shape)


class Difference:
    """The encoder's side. `header` names the key, and `at` gives what to code at a step."""

    def __init__(
        self, pixels: Pixels, header: Header, given: dict[str, Any], decode: Decode
    ) -> None:
        if header.mode != "compact" or header.sampling != "full":
            raise ValueError("key needs compact mode at full sampling")
        file, self.shape = bytes(given["key"]), pixels.shape
        key = key_picture(file, header, decode, given.get("tables"))
        x, y = (0, 0) if key.shape[:2] == pixels.shape[:2] else given.get("crop", (-1, -1))[:2]
        if x < 0:
            raise ValueError("the key is of another size than the picture")
        self.picture = np.atleast_3d(pixels).astype(float)
        match = _best_match(self.picture, key, header, (y, x))
        self.prediction = match.predict(key, header)
        miss = self.picture - self.prediction
        error = _tiles(miss**2).mean(axis=(1, 3, 4)) * M * M
        detail = _tiles(self.prediction.mean(axis=2, keepdims=True)).var(axis=(1, 3, 4)) * M * M
        self.skipped_from = np.sqrt(np.maximum(error / 8, (error - detail) / 4))  # this step on
        self.key_step = _plain_step(Header.read(file))
        key_step = max(self.key_step, 16)
        self.header = match.written(header, file[-3:], np.mean(self.skipped_from > 1.4 * key_step))
        if abs(miss).max() > 127:
            self.header = replace(self.header, features=self.header.features | WIDE)

    def at(self, header: Header) -> tuple[Pixels, Flags]:
        """For the header's step and transform."""
        flags, scale = Flags(header), 2 if header.features & WIDE else 1
        cost, alone = (
            np.log2(_tiles(each, flags.side).var(axis=(1, 3)).mean(axis=2) + 16)
            for each in (self.picture - self.prediction, self.picture)
        )
        gains = np.pad(cost - alone, 1)
        if flags.first:  # a corner counts for the four units around it
            gains = (gains[:-1, :-1] + gains[:-1, 1:] + gains[1:, :-1] + gains[1:, 1:]) / 4
        flags.alone[:] = gains[: len(flags.alone), : flags.alone.shape[1]] > 0.5
        prediction = faded(self.prediction, flags)
        step = _plain_step(header)
        coded = self.skipped_from >= step * min(1.2 * step / self.key_step, 1) ** 2
        coded |= _tiles(prediction != self.prediction).any(axis=(1, 3, 4))
        coded = coded.repeat(M, 0).repeat(M, 1)[: header.height, : header.width, None]
        difference = np.trunc((self.picture - prediction) * coded / scale) + 128
        return difference.clip(0, 255).astype(np.uint8).reshape(self.shape), flags


def _plain_step(header: Header) -> float:
    """The step of a plain stream that leaves as much noise."""
    octaves = 1.25 * bool(header.features & PERCEPTUAL) + bool(header.features & WIDE)
    return float(header.settings / 64 * 2**octaves)


def _tiles(values: np.ndarray, side: int = M) -> np.ndarray:
    """Rows × side × columns × side × channels."""
    height, width, channels = values.shape
    padded = np.pad(values, ((0, -height % side), (0, -width % side), (0, 0)), mode="edge")
    return padded.reshape(len(padded) // side, side, -1, side, channels)


def _best_match(
    picture: FloatArray, key: FloatArray, header: Header, near: tuple[int, int]
) -> Match:
    """Every shift is tried. The light is fitted to the half of the samples that agree best."""

    def lit(place: tuple[int, int]) -> Match:
        moved, gain, offset = Match(place).predict(key, header), 1.0, 0.0
        for _ in range(3):
            miss = abs(picture - gain * moved - offset)
            agree = miss <= 2 * np.median(miss)
            gain = min((picture[agree].std() + 1) / (moved[agree].std() + 1), 255 / 128)
            offset = picture[agree].mean() - gain * moved[agree].mean()
        return Match(place, round(128 * gain) / 128, int(np.clip(round(offset), -128, 127)))

    def miss(match: Match) -> float:
        return float(abs(picture - match.predict(key, header)).mean())

    light = lit(near)
    shifts = sorted(range(-MOST_SHIFT, MOST_SHIFT + 1), key=abs)
    places = ((near[0] + down, near[1] + right) for down, right in product(shifts, shifts))
    place = min(places, key=lambda place: miss(replace(light, place=place)))
    return min(Match(place), lit(place), key=miss)


def with_key_if_it_helps(
    encode: Callable[..., Any], decode: Decode, pixels: ArrayLike, given: dict[str, Any]
) -> Any:
    """Of the two results, the smaller; or under a budget, the one that is nearer the picture."""
    picture, key, results = select(pixels, Options(given)), given["key"], []
    for options in {"key": None}, {"sampling": given.get("sampling") or "full"}:
        with suppress(BudgetError):
            results.append(encode(pixels, given | options))
    if not results:
        return encode(pixels, given | {"key": None})  # for its error

    def error(result: Any) -> float:
        return float(
            np.mean((decode(result, key=key, tables=given.get("tables")) - 1.0 * picture) ** 2)
        )

    def size(result: Any) -> int:
        return len(result) if isinstance(result, bytes) else sum(map(len, result))

    return min(
        results, key=error if any(map(given.get, ("bpp", "max_bytes", "max_packets"))) else size
    )
