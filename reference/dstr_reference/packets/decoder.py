"""Read whichever packets arrived. A lost tile is flat, at its hint or its nearest neighbour."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from dstr_reference.arrays import Pixels, nearest
from dstr_reference.codec import decode
from dstr_reference.colour import plane_shapes, to_pixels
from dstr_reference.compact.coder import TileReader
from dstr_reference.compact.fitted import starting_models
from dstr_reference.compact.flags import Flags
from dstr_reference.compact.quantizer import step_matrix
from dstr_reference.compact.tiles import M, tile_grid
from dstr_reference.compact.transform import synthesise
from dstr_reference.container import DecodeError
from dstr_reference.key import added
from dstr_reference.options import Options
from dstr_reference.packets.hints import hint_step, hinted_tiles, read_hints
from dstr_reference.packets.layout import LAST_PIECE, PIECE, Description, Slots, check
from dstr_reference.packets.parity import recover
from dstr_reference.range_coder import RangeDecoder
from dstr_reference.sampling import kept_shape, restore


def decode_packets(packets: Iterable[bytes], **given: Any) -> Pixels:
    """As `dstr.decode_packets`."""
    options = Options(given)
    tables, key = options.given.pop("tables", None), options.given.pop("key", None)
    limit = options.integer("max_pixels", 1, 2**30 - 1, 128_000_000)
    options.refuse_rest("packets")
    description, bodies = _data_bodies(packets)
    header = description.header
    if header.width * header.height > limit:
        raise DecodeError(f"the packets claim more than the limit of {limit} pixels")
    if not getattr(tables, "NAME", b"").startswith(header.table_set):
        raise DecodeError(f"the packets need table set {header.table_set.hex()}")
    models = starting_models(header, tables if header.table_set else None)

    shape = (header.height, header.width) if header.sampling == "full" else kept_shape(header)
    slots, shapes = Slots(shape, header), plane_shapes(*shape, header.colour)
    steps = [step_matrix(header, n) for n in range(3)]
    levels = [np.full((*np.add(tile_grid(each), 1), M, M), np.nan) for each in shapes]
    flags = Flags(header)
    for first, length, coded in _runs(bodies, slots):
        source = RangeDecoder(coded)
        hints = read_hints(source) if header.transform == "dstr" else []
        for hint, tile in zip(hints, hinted_tiles(slots, first, *tile_grid(shape)), strict=False):
            if np.isnan(levels[0][at := (tile.row + 1, tile.column + 1, 0, 0)]):
                levels[0][at] = hint * hint_step(header.settings) / steps[0][0, 0]
        reader = TileReader(models, header, source)
        flags.restart()
        for slot, sent in enumerate(slots.tiles[first : first + length], first):
            flags.read(source, *slots.unit(slot))
            if sent:
                levels[sent.plane][sent.row + 1, sent.column + 1].flat = reader.read(sent)

    planes = []
    for plane, step, (height, width) in zip(levels, steps, shapes, strict=False):
        means = plane[..., 0, 0]
        if not header.key:  # with one, a lost difference is none
            means[:] = means[tuple(distance_transform_edt(np.isnan(means), return_indices=True)[1])]
        samples = synthesise(nearest(np.nan_to_num(plane)), step, header.transform)
        planes.append(nearest(samples)[:height, :width].astype(float))
    pixels = to_pixels(planes, header.colour)
    if header.key:
        return added(pixels, header, flags, key, decode, tables)
    return pixels if header.sampling == "full" else restore(pixels, header, "")


def _data_bodies(packets: Iterable[bytes]) -> tuple[Description, dict[int, bytes]]:
    pictures: dict[tuple[bytes, Description, int], dict[int, bytes]] = {}
    for packet in map(bytes, packets):
        if packet[:2] == check(packet[2:]):
            with suppress(DecodeError):
                description, rest = Description.read(packet[5:] + bytes(48))
                digits = description.digits
                count, number = (
                    int.from_bytes(rest[:digits]),
                    int.from_bytes(rest[digits:][:digits]),
                )
                pictures.setdefault((packet[2:5], description, count), {})[number] = rest[
                    2 * digits :
                ]
    if len(pictures) != 1:
        raise DecodeError(f"the packets are of {len(pictures)} pictures, not of one")
    (_, description, count), bodies = pictures.popitem()
    if len(bodies) >= count:
        bodies = recover(bodies, count)
    return description, {number: body for number, body in sorted(bodies.items()) if number < count}


def _runs(bodies: dict[int, bytes], slots: Slots) -> Iterator[tuple[int, int, bytes]]:
    """Each whole run's first slot, its number of slots, and its coded bytes."""
    pieces: dict[int, bytes] = {}  # a tile so far, by the number of the packet that continues it
    for number, body in bodies.items():
        address, rest = body[: slots.address_bytes], body[slots.address_bytes :]
        first, length = divmod(int.from_bytes(address), 2**slots.count_bits)
        if not length:
            length, rest = int.from_bytes(rest[:2]), rest[2:]
            if length >= PIECE:
                offset = length % LAST_PIECE
                if offset and number not in pieces:
                    continue
                rest = pieces[number + 1] = (
                    pieces.get(number, b"")[:offset].ljust(offset, b"\0") + rest
                )
                length = int(length >= PIECE + LAST_PIECE)
        if length:
            yield first, length, rest
