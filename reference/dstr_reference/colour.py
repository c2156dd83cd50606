"""Pixels to planes and back: full-range YCbCr, with chroma sample j on pixel 2j + 1 in 4:2:0."""

import numpy as np

from dstr_reference.arrays import FloatArray, Pixels, nearest

LUMA = np.array([0.299, 0.587, 0.114])
RED, _, BLUE = np.eye(3)
RGB_TO_YCC = np.array([LUMA, (BLUE - LUMA) / 1.772, (RED - LUMA) / 1.402])
ZERO = np.array([0, 128, 128])


def halve(plane: FloatArray) -> FloatArray:
    """Filter by [1 6 1] / 8 around each odd sample, down then across; the border repeats."""
    for _ in range(2):
        x = np.pad(plane, ((0, 1 + len(plane) % 2), (0, 0)), mode="edge")
        plane = ((x[:-2:2] + 6 * x[1:-1:2] + x[2::2]) / 8).T
    return plane


def double(plane: FloatArray) -> FloatArray:
    """Put the samples on the odd pixels, and the mean of two neighbours on the even ones."""
    for _ in range(2):
        before = np.concatenate([plane[:1], plane[:-1]])
        plane = np.stack([(before + plane) / 2, plane], axis=1).reshape(-1, plane.shape[1]).T
    return plane


def plane_shapes(height: int, width: int, colour: str) -> list[tuple[int, int]]:
    if colour == "4:2:0":
        return [(height, width)] + 2 * [((height + 1) // 2, (width + 1) // 2)]
    return [(height, width)] * (3 if colour == "4:4:4" else 1)


def to_planes(pixels: Pixels, colour: str) -> list[FloatArray]:
    if pixels.ndim == 2:
        return [pixels.astype(float)]
    y, cb, cr = np.moveaxis(pixels @ RGB_TO_YCC.T + ZERO, -1, 0)
    return [y, halve(cb), halve(cr)] if colour == "4:2:0" else [y, cb, cr]


def to_pixels(planes: list[FloatArray], colour: str) -> Pixels:
    if colour == "grey16":
        return nearest(planes[0]).clip(0, 65535).astype(np.uint16)
    y, *chroma = (plane.clip(0, 255) for plane in planes)
    if colour == "4:2:0":
        chroma = [double(plane)[: y.shape[0], : y.shape[1]] for plane in chroma]
    if chroma:
        y = (np.dstack([y, *chroma]) - ZERO) @ np.linalg.inv(RGB_TO_YCC).T
    return nearest(y).clip(0, 255).astype(np.uint8)
