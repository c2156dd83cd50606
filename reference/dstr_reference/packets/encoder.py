"""Cut the tiles into runs that fill a packet each, then add parity."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dstr_reference.arrays import Pixels, nearest
from dstr_reference.codec import choose_header, decode
from dstr_reference.compact.coder import TileWriter
from dstr_reference.compact.fitted import starting_models
from dstr_reference.compact.flags import Flags
from dstr_reference.compact.quantizer import step_matrix
from dstr_reference.compact.stream import choose_coding, quality_step, quantized_tiles
from dstr_reference.compact.tiles import M, Tile, tile_grid
from dstr_reference.compact.transform import SINE
from dstr_reference.container import Header, checksum
from dstr_reference.key import Difference, with_key_if_it_helps
from dstr_reference.options import BudgetError, Options
from dstr_reference.packets.decoder import decode_packets
from dstr_reference.packets.hints import hint_step, hinted_tiles, write_hints
from dstr_reference.packets.layout import LAST_PIECE, PIECE, Description, Slots, check, grade_steps
from dstr_reference.packets.parity import parity_body
from dstr_reference.range_coder import RangeEncoder
from dstr_reference.sampling import reduce
from dstr_reference.sources import select


def encode_packets(
    pixels: ArrayLike, packet_size: int = 222, parity: int = 0, **given: Any
) -> list[bytes]:
    """As `dstr.encode_packets`."""
    encode = partial(_encode, packet_size, parity)
    if given.get("key") is not None:
        return list(with_key_if_it_helps(encode, decode_packets, pixels, given))
    return encode(pixels, given)


def _encode(packet_size: int, parity: int, pixels: ArrayLike, given: dict[str, Any]) -> list[bytes]:
    options = Options(given)
    picture = select(pixels, options)
    most = options.integer("max_packets", 1, 2**24 - 1)
    header = choose_header(picture, options)
    if header.mode != "compact" or packet_size < 32 or parity < 0:
        raise ValueError("packets take compact mode, packet_size from 32, and parity from 0")
    difference = (
        Difference(picture, header, given, decode) if options.given.pop("key", None) else None
    )
    header = difference.header if difference else header
    header, tables = choose_coding(header, options)
    quality, budget = options.rate(header.width * header.height)
    options.refuse_rest("packets")
    kept = picture if header.sampling == "full" else reduce(picture, "half")

    @cache
    def write(grade: int) -> list[bytes]:
        stepped = replace(header, settings=grade_steps(header)[grade])
        coded, flags = difference.at(stepped) if difference else (kept, Flags(header))
        for digits in count(1):
            description = Description(stepped, grade, digits).write()
            room = packet_size - 5 - len(description) - 2 * digits
            hinted = packet_size >= 100 and not difference
            room -= room % 2 * (parity > 0)
            bodies = list(_bodies(coded, flags, stepped, tables, room, hinted))
            if len(bodies) + parity < 256**digits:
                break
        label = (
            checksum(description + b"".join(bodies)) + description + len(bodies).to_bytes(digits)
        )
        bodies += [parity_body(bodies, len(bodies) + n) for n in range(parity)]
        contents = (label + n.to_bytes(digits) + body for n, body in enumerate(bodies))
        return [check(each) + each.rstrip(b"\0") for each in contents]

    def fits(grade: int) -> bool:
        packets = write(grade)
        return len(packets) <= (most or np.inf) and sum(map(len, packets)) <= (budget or np.inf)

    if not (budget or most):
        return write(bisect_left(grade_steps(header), quality_step(header, quality)))
    if fits(1023):
        return write(bisect_left(range(1023), True, key=fits))
    if given.get("sampling"):
        raise BudgetError(budget or most * packet_size, sum(map(len, write(1023))))
    return _encode(packet_size, parity, pixels, given | {"sampling": "half"})


def _bodies(
    pixels: Pixels, flags: Flags, header: Header, tables: Any, room: int, hinted: bool
) -> Iterator[bytes]:
    slots, levels = Slots(pixels.shape[:2], header), dict(quantized_tiles(pixels, header))
    rows, columns = tile_grid(pixels.shape)
    room -= slots.address_bytes
    first = length = 0
    while first < len(slots.tiles):
        sink = RangeEncoder()
        if header.transform == "dstr":
            wanted = min(length // slots.per_unit * slots.span, columns - slots.span - 1) * hinted
            edges = islice(hinted_tiles(slots, first, rows, columns), max(wanted, 0))
            write_hints(sink, [_hint(levels, tile, header) for tile in edges])
        writer = TileWriter(starting_models(header, tables), header, sink)
        length, coded = 0, b""
        flags.restart()
        for slot, tile in enumerate(slots.tiles[first : first + PIECE - 1], first):
            flags.write(sink, *slots.unit(slot))
            if tile:
                writer.write(tile, levels[tile])
            longer = sink.finish().rstrip(b"\0")
            if length and len(longer) + 2 * (length + 1 >= 2**slots.count_bits) > room:
                break
            length, coded = length + 1, longer

        if length >= 2**slots.count_bits:
            parts = [(0, length.to_bytes(2) + coded)]
        elif len(coded) <= room:
            parts = [(length, coded)]
        else:
            starts = range(0, len(coded), room - 2)
            places = [PIECE + LAST_PIECE * (at == starts[-1]) + at for at in starts]
            parts = [(0, p.to_bytes(2) + coded[p % LAST_PIECE :][: room - 2]) for p in places]
        for field, rest in parts:
            address = (first * 2**slots.count_bits + field).to_bytes(slots.address_bytes)
            yield (address + rest).rstrip(b"\0")
        first += length


def _hint(levels: dict[Tile, list[int]], tile: Tile, header: Header) -> int:
    """The mean of the tile's bottom edge, in hint steps."""
    steps = step_matrix(header)[0]
    edge, left = (levels[each][:M] * steps for each in (tile, tile.moved(0, -1)))
    mean = (left[0] + edge[0]) / 2 + np.sum(edge[1:] @ SINE) / M
    return int(nearest(mean / hint_step(header.settings)))
