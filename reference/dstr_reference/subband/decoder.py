"""Read a picture's indices, scale them and undo the transform."""

import struct
from collections import defaultdict

import numpy as np

from dstr_reference import colour
from dstr_reference.arrays import FloatArray, Pixels, nearest
from dstr_reference.container import BOUNDED, DecodeError, Header, checksum
from dstr_reference.options import Options
from dstr_reference.subband import bounded, reversible
from dstr_reference.subband.coder import BandReader, History
from dstr_reference.subband.layout import YUYV, Settings
from dstr_reference.subband.lifting import synthesise


def decode(data: bytes, header: Header, shape: tuple[int, int], options: Options) -> Pixels:
    partial = options.flag("partial")
    options.refuse_rest("subband mode")
    sealed = len(data) > header.size + 3 and checksum(data[:-3]) == data[-3:]
    if not (sealed or partial):
        raise DecodeError("the file is truncated or damaged: its checksum does not match")
    body = data[header.size : -3 if sealed else None]
    if header.features & BOUNDED:
        reader = BandReader(body, len(body) + 2 * sealed)
        pixels = bounded.decode(reader, header)
        _require(partial or reader.decoder.used == len(body))
        return pixels
    settings = Settings.read(header)
    if settings.lossless and settings.flag:
        size = shape[0] * shape[1] * reversible.PIXEL_BYTES[settings.code]
        _require(partial or len(body) == size)
        return reversible.from_stored(body[:size].ljust(size, b"\x80"), shape, settings.code)
    least, most, finer = 0, 255, 0
    if not settings.lossless:
        if header.colour == "grey16":
            least, most = struct.unpack_from(">HH", body if len(body) >= 4 else b"\0\0\xff\xff")
            body = body[4:]
        mixed, count = struct.unpack_from(">BI", body[:5] + bytes(5))
        if least > most or mixed > 1:
            raise DecodeError("the file is damaged: the fields after its header are not valid")
        body, finer = body[1 + 4 * mixed :], count * mixed
    reader = BandReader(body, len(body) + 2 * sealed)
    planes = _read_planes(reader, header, settings, shape, finer, partial)
    _require(partial or reader.decoder.used == len(body))
    if settings.lossless:
        return reversible.to_pixels(planes, settings.code)
    centre = (least + most + 1) // 2
    samples = [nearest(plane + centre).clip(least, most).astype(float) for plane in planes]
    if header.colour != "4:2:0":
        return colour.to_pixels(samples, header.colour)
    chroma = [nearest(colour.double(plane))[: shape[0], : shape[1]] for plane in samples[1:]]
    return colour.to_pixels([samples[0], *(plane.astype(float) for plane in chroma)], "4:4:4")


def _read_planes(
    reader: BandReader,
    header: Header,
    settings: Settings,
    shape: tuple[int, int],
    finer: int,
    partial: bool,
) -> list[FloatArray]:
    shapes = colour.plane_shapes(*shape, header.colour)
    if settings.lossless and settings.code == YUYV:
        shapes[1:] = 2 * [(shape[0], shape[1] // 2)]
    planes = [np.zeros(each) for each in shapes]
    histories: dict[int, History] = defaultdict(History)
    for rows in settings.strips(*shape):
        strip = [plane[rows] for plane in planes]
        for n, (kind, coefficients, steps) in enumerate(settings.bands(header, strip, finer)):
            indices = np.zeros(coefficients.shape, np.int64)
            reader.walk(indices, kind, histories[n])
            _require(partial or not reader.exhausted)
            coefficients[:] = indices * steps
        for plane in strip:
            plane[:] = synthesise(plane, header.transform, settings.levels, settings.lossless)
    return planes


def _require(right_length: bool) -> None:
    if not right_length:
        raise DecodeError("the file's length does not suit the picture's size")
