"""Read and write picture files, in the formats that Pillow knows."""

import io
from contextlib import suppress
from pathlib import Path
from typing import Any

from PIL import Image, UnidentifiedImageError

from dstr.core.frame import Frame
from dstr.core.header import MAGIC
from dstr.core.reading import MAX_PIXELS
from dstr.images.depth import TIFF_FLOAT, TIFF_SAMPLE_FORMAT, TIFF_SIGNED
from dstr.images.pixels import Pixels
from dstr.images.viewing import FLOATS, as_viewed, scaled_to_eight_bits, without_signs
from dstr.kernels.formats import GRAY
from dstr_tools.files.messages import explain
from dstr_tools.files.output import PIPE, read_whole, write_whole

# Pillow's own limit warns from 89 megapixels. Ours is checked in its place, before any loading.
Image.MAX_IMAGE_PIXELS = None

_HOLD_16_BITS = ("PNG", "TIFF", "PPM", "JPEG2000")
_NO_GREY = ("QOI",)
# A decoded picture should not lose much again.
_SAVE_OPTIONS: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": "4:4:4"},
    "AVIF": {"quality": 95, "subsampling": "4:4:4"},
    "WEBP": {"lossless": True},
}
# Pillow registers these extensions too, but reads no picture from them unaided.
_NOT_READ = ("BUFR", "DSTR", "GRIB", "HDF5", "MPEG", "PDF")
_NOT_WRITTEN = ("DSTR", "ICNS", "ICO")  # icons would be resized


def read_picture(path: Path | str, max_pixels: int | None = None) -> Pixels:
    """What a viewer shows: H×W or H×W×3 uint8, or H×W uint16 or int16."""
    data = read_whole(path)
    try:
        return parse_picture(data, max_pixels)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error


def parse_picture(
    data: bytes, max_pixels: int | None = None, measured: tuple[int, ...] = ()
) -> Pixels:
    """A PGM or PPM is white at its own maximum, unless its depth, 8 or 16, is `measured`."""
    max_pixels = max_pixels or MAX_PIXELS
    if not data:
        raise ValueError("the file is empty")
    if data.startswith(MAGIC):
        raise ValueError("this is a dstr file already; `dstr decode` makes a picture of it")
    try:
        image = Image.open(io.BytesIO(data))
        Frame(image.width, image.height, GRAY)  # checks the sides
        if image.width * image.height > max_pixels:
            raise ValueError(
                f"{image.width}x{image.height} pixels are more than the limit of {max_pixels}; "
                "raise --max-pixels to allow it"
            )
        if image.format == "PPM":
            _keep_numbers(image, measured)
        return as_viewed(image)
    except UnidentifiedImageError:
        raise ValueError(_why_unread(data)) from None
    except Exception as error:  # Pillow's parsers raise nearly anything on a damaged file
        raise ValueError(f"cannot read the picture: {explain(error)}") from error


def _keep_numbers(image: Any, depths: tuple[int, ...]) -> None:
    """Pillow stretches samples from the file's maximum to its own, so tell it that they agree."""
    tile, bits = image.tile[0], 16 if image.mode == "I" else 8
    if bits in depths and isinstance(tile.args[-1], int) and 0 < tile.args[-1] < 2**bits:
        image.tile = [tile._replace(args=(tile.args[0], 2**bits - 1))]


def _why_unread(data: bytes) -> str:
    from PIL.TiffImagePlugin import BITSPERSAMPLE, ImageFileDirectory_v2

    with suppress(Exception):  # it is no TIFF, or a damaged one
        tags, file = (
            ImageFileDirectory_v2(data[: 16 if data[2] == ord("+") else 8]),
            io.BytesIO(data),
        )
        file.seek(tags.next)
        tags.load(file)
        if TIFF_FLOAT in tags.get(TIFF_SAMPLE_FORMAT, ()):
            return f"cannot read the picture: {FLOATS}"
        bits = "+".join(map(str, tags[BITSPERSAMPLE]))
        return f"Pillow cannot read this TIFF of {bits} bits; save it as 16-bit grey or 8-bit RGB"
    return (
        "not a picture in a format that Pillow reads; "
        "a camera's raw dump needs --raw WIDTHxHEIGHT and --format"
    )


def picture_format(path: Path) -> str | None:
    """Pillow's name for the format that the extension stands for, in any letter case."""
    suffix = path.suffix.lower()
    Image.preinit()  # the five common formats; importing all the rest takes longer
    return Image.EXTENSION.get(suffix) or Image.registered_extensions().get(suffix)


def is_picture(path: Path) -> bool:
    return picture_format(path) not in (None, *_NOT_READ)


def writable_format(path: Path) -> str:
    name = picture_format(Path("a.png") if path == PIPE else path)
    if name is None or name not in Image.SAVE or name in _NOT_WRITTEN:
        raise ValueError(
            f"cannot write a picture as {path.name!r}; end the name in .png, .tif, .jpg or the like"
        )
    return name


def picture_bytes(pixels: Pixels, format: str) -> bytes:
    options = _SAVE_OPTIONS.get(format, {})
    if format == "TIFF" and pixels.dtype.kind == "i":  # Pillow would widen the samples to 32 bits
        pixels, options = pixels.view("u2"), {"tiffinfo": {TIFF_SAMPLE_FORMAT: TIFF_SIGNED}}
    elif format in _HOLD_16_BITS:
        pixels = without_signs(pixels, f"{format} holds no signs; TIFF does")
    else:
        pixels = scaled_to_eight_bits(pixels, f"{format} holds no more; PNG and TIFF do")
    image, file = Image.fromarray(pixels), io.BytesIO()
    if format in _NO_GREY:
        image = image.convert("RGB")
    try:
        image.save(file, format, **options)
    except (OSError, ValueError, RuntimeError) as error:
        raise ValueError(f"{format} cannot hold this picture ({error}); PNG can") from error
    return file.getvalue()


def write_picture(path: Path | str, pixels: Pixels) -> None:
    """In the format that the extension names; to a pipe, as PNG."""
    write_whole(path, picture_bytes(pixels, writable_format(Path(path))))
