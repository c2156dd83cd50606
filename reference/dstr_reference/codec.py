"""Choose the mode and the sampling, and hand over."""

from importlib import import_module
from typing import Any

from numpy.typing import ArrayLike

from dstr_reference.arrays import Pixels
from dstr_reference.compact.enhance import enhance
from dstr_reference.compact.flags import Flags
from dstr_reference.container import MODES, SAMPLINGS, SIGNED, DecodeError, Header
from dstr_reference.key import Difference, added, with_key_if_it_helps
from dstr_reference.options import BudgetError, Options
from dstr_reference.sources import select, with_signs, without_signs


def encode(pixels: ArrayLike, **given: Any) -> bytes:
    """As `dstr.encode`, for H×W or H×W×3 uint8 and H×W uint16 or int16."""
    if given.get("key") is not None:
        return bytes(with_key_if_it_helps(_at_any_size, decode, pixels, given))
    return _at_any_size(pixels, given)


def _at_any_size(pixels: ArrayLike, given: dict[str, Any]) -> bytes:
    try:
        return _encode(pixels, given)
    except BudgetError:
        if given.get("sampling"):
            raise
    return _encode(pixels, given | {"sampling": "half"})


def decode(data: bytes, **given: Any) -> Pixels:
    """As `dstr.decode`."""
    data, options = bytes(data), Options(given)
    header = Header.read(data)
    limit = options.integer("max_pixels", 1, 2**30 - 1, 128_000_000)
    if header.width * header.height > limit:
        raise DecodeError(f"the header claims more than the limit of {limit} pixels")
    key = options.given.pop("key", None)
    if header.key:
        options.flag("enhance")  # the smoothing here would take the key's noise for the step's
        options.given["flags"] = flags = Flags(header)
        return added(
            _decode(data, header, options), header, flags, key, decode, given.get("tables")
        )
    if header.features & SIGNED:
        if header.colour != "grey16":
            raise DecodeError("only 16-bit grey can be signed")
        return with_signs(_decode(data, header, options))
    if header.mode == "compact" and options.flag("enhance"):
        return enhance(_decode(data, header, options), header)
    return _decode(data, header, options)


def _decode(data: bytes, header: Header, options: Options) -> Pixels:
    mode = import_module(f"dstr_reference.{header.mode}")
    if header.sampling == "full":
        pixels: Pixels = mode.decode(data, header, (header.height, header.width), options)
        return pixels
    from dstr_reference import sampling

    rebuild = sampling.choose_rebuild(header.sampling, options)
    kept = mode.decode(data, header, sampling.kept_shape(header), options)
    return sampling.restore(kept, header, rebuild)


def _encode(picture: ArrayLike, given: dict[str, Any]) -> bytes:
    options = Options(given)
    pixels = select(picture, options)
    header = choose_header(pixels, options)
    if "key" in options.given:
        options.given["key"] = difference = Difference(pixels, header, given, decode)
        header = difference.header
    if header.features & SIGNED:
        pixels = without_signs(pixels)
    if header.sampling != "full":
        from dstr_reference import sampling

        pixels = sampling.reduce(pixels, header.sampling)
    data: bytes = import_module(f"dstr_reference.{header.mode}").encode(pixels, header, options)
    return data


def choose_header(pixels: Pixels, options: Options) -> Header:
    """For a picture that `select` gave."""
    deep = pixels.itemsize == 2
    height, width = pixels.shape[:2]
    if not (0 < height < 2**16 and 0 < width < 2**16):
        raise ValueError(f"the picture is {width}x{height}; a side takes 1 to 65535 pixels")
    exact = options.given.get("lossless") or "max_error" in options.given
    if "tables" in options.given:
        options.given.setdefault("mode", options.given["tables"].MODE)
    mode = options.choice("mode", ("subband",) if deep or exact else MODES)
    chroma = options.choice("chroma", ("4:4:4",) if exact else ("4:2:0", "4:4:4"))
    colour = "grey16" if deep else "grey" if pixels.ndim == 2 else chroma
    samplings = SAMPLINGS[: 1 if exact else 4 if mode == "fixed" else 2]
    sampling = options.choice("sampling", samplings)
    features = SIGNED if pixels.dtype.kind == "i" else 0
    return Header(width, height, mode, colour, sampling, features=features)
