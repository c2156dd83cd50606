"""Between NumPy arrays and the frames that `dstr.core` works on."""

import numpy as np
from PIL.Image import Image

from dstr.core.frame import Frame
from dstr.core.reading import MAX_PIXELS
from dstr.images.pixels import Pixels
from dstr.images.viewing import as_viewed
from dstr.kernels.formats import GRAY, GRAY16, PIXEL_BYTES, RGB888


def to_frame(picture: object, format: int | None = None, max_pixels: int = MAX_PIXELS) -> Frame:
    """An array in any memory order, or a Pillow image. `format` names a camera's layout."""
    if isinstance(picture, Image):
        picture = as_viewed(picture)
    pixels = np.asarray(picture)
    if pixels.dtype.kind == "f":
        raise ValueError(
            f"pixels are {pixels.dtype}, not uint8 or uint16; "
            "for values from 0 to 1, pass (pixels * 255).round().astype('uint8')"
        )
    if pixels.dtype.str[1:] not in ("u1", "u2", "i2"):
        raise ValueError(
            f"pixels have dtype {pixels.dtype}; convert them to uint8 or uint16, or to int16"
        )
    if pixels.ndim not in (2, 3):
        raise ValueError(f"pixels have shape {pixels.shape}; pass H×W or H×W×3")
    height, width, channels = (*pixels.shape, 1)[:3]
    if format is None:
        format = {(1, 1): GRAY, (1, 2): GRAY16, (3, 1): RGB888}.get((channels, pixels.itemsize))
    if format is None:
        raise ValueError(
            f"pixels are {pixels.dtype} with shape {pixels.shape}; "
            "pass H×W or H×W×3 uint8, or H×W uint16 or int16"
        )
    frame = Frame(width, height, format)
    frame.signed = format == GRAY16 and pixels.dtype.kind == "i"
    if width * height > max_pixels:
        raise ValueError(
            f"the picture has {width}x{height} pixels, more than the limit of {max_pixels}; "
            "raise max_pixels to allow it"
        )
    packed = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder("<"))
    return frame.hold(packed.data.cast("B"))


def to_pixels(frame: Frame) -> Pixels:
    """H×W for the greys, and H×W×bytes for the rest. It shares the frame's memory."""
    shape: tuple[int, ...] = frame.height, frame.width
    if frame.format == GRAY16:
        return np.frombuffer(frame.pixels, "<i2" if frame.signed else "<u2").reshape(shape)
    if frame.format != GRAY:
        shape += (PIXEL_BYTES[frame.format],)
    return np.frombuffer(frame.pixels, np.uint8).reshape(shape)
