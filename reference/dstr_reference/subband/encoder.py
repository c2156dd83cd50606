"""Transform, quantize and code a picture."""

import struct
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from functools import cache

from dstr_reference import colour
from dstr_reference.arrays import FloatArray, Pixels, nearest
from dstr_reference.container import Header, checksum
from dstr_reference.options import BudgetError, Options
from dstr_reference.subband import bounded, reversible
from dstr_reference.subband.banks import BANKS
from dstr_reference.subband.coder import BandWriter, History
from dstr_reference.subband.layout import SAMPLES, Settings
from dstr_reference.subband.lifting import analyse
from dstr_reference.subband.quantizer import COARSEST, quality_code, quantize, scene_span


def encode(pixels: Pixels, header: Header, options: Options) -> bytes:
    if "max_error" in options.given:
        return bounded.encode(pixels, header, options)
    if options.flag("lossless"):
        return _lossless(pixels, header, options.integer("levels", 1, 4, 1), options)
    return _lossy(pixels, header, options.integer("levels", 1, 4, 4), options)


def _lossless(pixels: Pixels, header: Header, levels: int, options: Options) -> bytes:
    header = replace(header, transform=options.choice("transform", BANKS[1:]))
    options.refuse_rest("lossless coding")
    settings = Settings(True, levels, False, SAMPLES[header.colour][0])
    planes = reversible.to_planes(pixels, settings.code)
    strips = [
        [analyse(plane[rows], header.transform, levels, whole=True) for plane in planes]
        for rows in settings.strips(*planes[0].shape)
    ]
    body = _stream(strips, header, settings)
    stored = pixels.astype(pixels.dtype.newbyteorder("<")).tobytes()
    if len(body) >= len(stored):
        return _file(header, replace(settings, flag=True), stored)
    return _file(header, settings, body)


def _lossy(pixels: Pixels, header: Header, levels: int, options: Options) -> bytes:
    header = replace(header, transform=options.choice("transform", BANKS))
    perceptual = options.flag("perceptual")
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("subband mode")
    least, most, span = 0, 255, b""
    if header.colour == "grey16":
        least, most = int(pixels.min()), int(pixels.max())
        span = struct.pack(">HH", least, most)
    planes = [
        analyse(
            nearest(plane).clip(least, most) - (least + most + 1) // 2, header.transform, levels
        )
        for plane in colour.to_planes(pixels, header.colour)
    ]

    @cache
    def file(code: int, finer: int = 0) -> bytes:
        settings = Settings(False, levels, perceptual, code)
        fields = span + (struct.pack(">BI", 1, finer) if finer else b"\0")
        return _file(header, settings, fields + _stream([planes], header, settings, finer))

    if quality:
        extent = scene_span(pixels) if span else most
        return file(quality_code(quality, header.transform, perceptual, extent))
    code = bisect_left(range(COARSEST), True, key=lambda tried: len(file(tried)) <= budget)
    if len(file(code)) > budget:
        raise BudgetError(budget, len(file(code)))
    if not code or len(file(code)) >= budget * 63 / 64:
        return file(code)
    counts = range(1, sum(plane.size for plane in planes) + 1)
    return file(code, bisect_left(counts, True, key=lambda tried: len(file(code, tried)) > budget))


def _stream(
    strips: list[list[FloatArray]], header: Header, settings: Settings, finer: int = 0
) -> bytes:
    writer = BandWriter()
    histories: dict[int, History] = defaultdict(History)
    for planes in strips:
        for n, (kind, coefficients, steps) in enumerate(settings.bands(header, planes, finer)):
            writer.walk(quantize(coefficients, steps, kind), kind, histories[n])
    return writer.encoder.finish()


def _file(header: Header, settings: Settings, body: bytes) -> bytes:
    data = replace(header, settings=settings.pack()).write() + body
    return data + checksum(data)
