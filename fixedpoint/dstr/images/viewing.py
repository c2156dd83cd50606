"""From a Pillow image to the pixels that a viewer shows. What is lost on the way gets a notice."""

import io
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from dstr.images.colour_tags import unlike_srgb
from dstr.images.depth import is_signed, png_words, stored_bits, whole_numbers
from dstr.images.pixels import Pixels

Samples = NDArray[Any]

_ORIENTATION = 274
_TIFF_PHOTOMETRIC = 262
_PROFILE_SPACES = {"L": b"GRAY", "RGB": b"RGB ", "CMYK": b"CMYK"}
_SRGB_TOLERANCE = 2  # the many sRGB profiles differ from each other by this many levels
FLOATS = (
    "the samples are floats, whose range is unknown; scale them to whole numbers, "
    "such as hundredths of a degree, and save them as 16-bit grey, signed or not"
)


class Notice(UserWarning):
    """The picture had to be changed to be coded or saved."""


def as_viewed(image: Image.Image) -> Pixels:
    """Upright, opaque and in sRGB: H×W or H×W×3 uint8, or H×W uint16 or int16."""
    if image.mode == "F":
        raise ValueError(FLOATS)
    # The further frames of these formats are previews and layers.
    if image.format not in ("MPO", "PSD") and getattr(image, "is_animated", False):
        _notice(f"the file has several frames; only frame {image.tell() + 1} is used")
    if image.format == "PNG" and (chunk := unlike_srgb(image)):
        _notice(f"the file's {chunk} is far from sRGB and is not applied; the look will differ")
    bits = stored_bits(image)
    if image.format == "PNG" and bits != 8:
        image = Image.open(image.fp)  # type: ignore[attr-defined]  # loading forgets the depth
    if image.mode.startswith("I") or is_signed(image):
        pixels, alpha = _deep_grey(image, bits)
    elif image.format == "PNG" and bits == 16:
        pixels, alpha = _deep_png(image)
    else:
        pixels, alpha = _eight_bit(image, bits)
    if bits > 8 and pixels.dtype == np.uint8:
        _notice(f"{bits}-bit samples are scaled down to 8 bits")
    if alpha is not None:
        pixels = _over_white(pixels, alpha)
    return _upright(pixels, image)


def scaled_to_eight_bits(pixels: Pixels, reason: str) -> Pixels:
    if pixels.itemsize == 1:
        return pixels
    _notice(f"16-bit grey is scaled down to 8 bits, since {reason}")
    raised = pixels.astype(np.int32) - np.iinfo(pixels.dtype).min
    return ((raised + 128) // 257).astype(np.uint8)


def without_signs(pixels: Pixels, reason: str) -> Pixels:
    """Every frame is raised alike, so frames still compare."""
    if pixels.dtype.kind == "u":
        return pixels
    _notice(f"signed samples are raised by 32768, since {reason}")
    return (pixels.astype(np.int32) + 32768).astype(np.uint16)


def _eight_bit(image: Image.Image, bits: int) -> tuple[Samples, Samples | None]:
    profile, alpha = image.info.get("icc_profile"), None
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    key = image.info.get("transparency")
    if image.mode == "L" and isinstance(key, int):
        # Pillow stretches 2- and 4-bit greys to 255, but not the one that is transparent.
        alpha = _keyed(np.asarray(image), key * (255 // (2 ** min(bits, 8) - 1)))
    elif image.has_transparency_data:
        image = image.convert(mode + "A")
        alpha = np.asarray(image.getchannel("A"))
        image.info.pop("transparency", None)
    if image.mode not in _PROFILE_SPACES:
        image = image.convert(mode)
    return _in_srgb(image, profile), alpha


def _deep_png(image: Image.Image) -> tuple[Samples, Samples | None]:
    words = png_words(image)
    if words.shape[2] == 2:
        return words[..., 0], words[..., 1]
    high = (words >> 8).astype(np.uint8)
    colour = _in_srgb(Image.fromarray(high[..., :3]), image.info.get("icc_profile"))
    if words.shape[2] == 4:
        return colour, high[..., 3]
    return colour, _keyed(words, image.info.get("transparency"))


def _deep_grey(image: Image.Image, bits: int) -> tuple[Samples, Samples | None]:
    """These are measurements as a rule, so they keep their values wherever 16 bits hold them."""
    values = whole_numbers(image, bits)
    low, high = int(values.min(initial=0)), int(values.max(initial=0))
    if (is_signed(image) and bits <= 16) or (-0x8000 <= low < 0 and high < 0x8000):
        return values.astype(np.int16), None
    if high - low > 0xFFFF:
        _notice(f"values from {low} to {high} are scaled down to 16 bits")
        values = np.rint((values.astype(float) - low) * (0xFFFF / (high - low)))
    elif low < 0:
        _notice(f"values start at {low}; all are raised by {-low}")
        values = values - low
    pixels = values.astype(np.uint16)
    if getattr(image, "tag_v2", {}).get(_TIFF_PHOTOMETRIC) == 0:
        pixels = ~pixels  # white is zero, which Pillow honours only at 8 bits
    return pixels, _keyed(pixels, image.info.get("transparency"))


def _keyed(pixels: Samples, key: Any) -> Samples | None:
    """Alpha from the one colour that is transparent."""
    if key is None:
        return None
    return np.where(np.atleast_3d(pixels != key).any(axis=2), np.uint8(255), np.uint8(0))


def _in_srgb(image: Image.Image, profile: bytes | None) -> Samples:
    plain = np.asarray(image.convert("RGB") if image.mode == "CMYK" else image)
    # `convert` keeps a profile that no longer fits, so one for another space means nothing.
    if not profile or profile[16:20] != _PROFILE_SPACES[image.mode]:
        return plain
    from PIL import ImageCms

    try:
        srgb = ImageCms.createProfile("sRGB")
        shown: Any = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
    except ImageCms.PyCMSError:
        _notice("the colour profile is damaged, and is ignored")
        return plain
    converted = np.asarray(shown.convert("L") if image.mode == "L" else shown)
    if (np.maximum(converted, plain) - np.minimum(converted, plain)).max() <= _SRGB_TOLERANCE:
        return plain
    _notice("colours are converted from the file's colour profile to sRGB")
    return converted


def _over_white(pixels: Samples, alpha: Samples) -> Samples:
    opaque, white = np.iinfo(alpha.dtype).max, np.iinfo(pixels.dtype).max
    if (alpha == opaque).all():
        return pixels
    _notice("transparent parts are shown over white")
    ink = (white - pixels).astype(np.uint32) * (alpha[..., None] if pixels.ndim == 3 else alpha)
    return np.asarray(white - (ink + opaque // 2) // opaque, pixels.dtype)


def _upright(pixels: Samples, image: Image.Image) -> Samples:
    """Pillow turns a TIFF as it loads it, and then drops the tag, so this comes last."""
    orientation = 1
    with suppress(Exception):  # viewers pass over EXIF data that is damaged
        orientation = image.getexif().get(_ORIENTATION, 1)
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return np.ascontiguousarray(pixels)


def _notice(text: str) -> None:
    warnings.warn(text, Notice, stacklevel=2)
