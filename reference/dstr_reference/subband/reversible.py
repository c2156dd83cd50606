"""Pixels to planes about zero and back, with nothing lost."""

import numpy as np

from dstr_reference import colour
from dstr_reference.arrays import FloatArray, Pixels
from dstr_reference.subband.layout import GREY, GREY16, RGB, RGB565, YUYV

CENTRES = {GREY: 128, GREY16: 32768, RGB: 128, RGB565: 32, YUYV: 128}
PIXEL_BYTES = {GREY: 1, GREY16: 2, RGB: 3, RGB565: 2, YUYV: 2}


def to_planes(pixels: Pixels, samples: int) -> list[FloatArray]:
    """For GREY, GREY16 and RGB: the reference takes no camera's frame."""
    if samples != RGB:
        return [pixels.astype(float) - CENTRES[samples]]
    red, green, blue = np.moveaxis(pixels.astype(float), -1, 0)
    return [(red + 2 * green + blue) // 4 - CENTRES[RGB], blue - green, red - green]


def to_pixels(planes: list[FloatArray], samples: int) -> Pixels:
    luma = planes[0] + CENTRES[samples]
    if samples in (GREY, GREY16):
        return colour.to_pixels([luma], "grey16" if samples == GREY16 else "grey")
    if samples == YUYV:
        return _from_422(luma, planes[1] + 128, planes[2] + 128)
    green = luma - (planes[1] + planes[2]) // 4
    if samples == RGB565:
        return _from_565(planes[2] + green // 2, green, planes[1] + green // 2)
    return np.dstack([planes[2] + green, green, planes[1] + green]).clip(0, 255).astype(np.uint8)


def from_stored(body: bytes, shape: tuple[int, int], samples: int) -> Pixels:
    if samples == GREY16:
        return np.frombuffer(body, "<u2").reshape(shape).astype(np.uint16)
    if samples == RGB565:
        words = np.frombuffer(body, ">u2").reshape(shape).astype(float)
        return _from_565(words // 2048, words // 32 % 64, words % 32)
    stored = np.frombuffer(body, np.uint8).copy()
    if samples == YUYV:
        rows = stored.reshape(shape[0], -1).astype(float)
        return _from_422(rows[:, ::2], rows[:, 1::4], rows[:, 3::4])
    return stored.reshape(shape if samples == GREY else (*shape, 3))


def _from_565(red: FloatArray, green: FloatArray, blue: FloatArray) -> Pixels:
    """Each channel's top bits are repeated below it."""
    levels = np.array([32, 64, 32])
    channels = np.dstack([red, green, blue]).clip(0, levels - 1)
    return np.asarray(channels * (levels + 1) * 256 // levels**2, np.uint8)


def _from_422(luma: FloatArray, cb: FloatArray, cr: FloatArray) -> Pixels:
    return colour.to_pixels([luma, cb.repeat(2, axis=1), cr.repeat(2, axis=1)], "4:4:4")
