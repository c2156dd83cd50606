"""Any file in pieces: in any order, twice, padded, mixed, lost, and in two sizes."""

import random
from binascii import crc_hqx
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr_reference import fragmentation
from pictures import noise, photograph

KINDS = {
    "compact": (photograph(48, 32, colour=True), {}),
    "fixed": (photograph(48, 32), {"mode": "fixed"}),
    "subband": (photograph(48, 32), {"mode": "subband"}),
    "16 bits": (noise(12, 16, dtype=np.uint16), {"lossless": True}),
}


@cache
def file_of(kind="compact"):
    pixels, options = KINDS[kind]
    return dstr.encode(pixels, **options)


def received(pieces, **limits):
    receiver = dstr.Receiver(**limits)
    for piece in pieces:
        receiver.add(piece)
    return receiver


def tag_of(piece):
    return int.from_bytes(piece[:2]) ^ crc_hqx(piece[2:], 0xFFFF)


def with_tag(tag, contents):
    return (crc_hqx(contents, 0xFFFF) ^ tag).to_bytes(2) + contents


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [11, 20, 33, 51, 5000])
def test_any_order_twice_and_padded_gives_the_file(kind, size):
    data = file_of(kind)
    pieces = dstr.fragments(data, size, 2)
    assert pieces == fragmentation.fragments(data, size, 2)
    assert max(map(len, pieces)) <= size
    air = [piece.ljust(size + n, b"\0") for piece in pieces[2:] for n in (0, 3)]
    random.Random(size).shuffle(air)
    receiver = received(air)
    assert [picture.file for picture in receiver.pictures] == [data]
    assert (receiver.dropped, receiver.duplicates) == (0, len(air) // 2)
    assert fragmentation.join(air) == (data, True)
    assert np.array_equal(dstr.decode_packets(air), dstr.decode(data))


def test_a_piece_spends_four_bytes():
    data = file_of()
    pieces = dstr.fragments(data, 11, parity=1)[:-1]
    assert len(pieces) == -(-len(data) // 7)
    assert sum(map(len, pieces)) == len(data) + 4 * len(pieces)


@pytest.mark.parametrize("size", [11, 12])
def test_every_choice_of_as_many_losses_as_parity_costs_nothing(size):
    data = dstr.encode(photograph(16, 16), max_bytes=56)
    pieces = dstr.fragments(data, size, 3)
    for kept in combinations(pieces, len(pieces) - 3):
        assert [picture.file for picture in received(kept).pictures] == [data]


def test_parity_alone_gives_the_file():
    count = len(dstr.fragments(file_of(), 11))
    assert received(dstr.fragments(file_of(), 11, count)[count:]).pictures[0].file == file_of()


@pytest.mark.parametrize("kind", KINDS)
def test_without_enough_the_picture_shows_as_far_as_it_goes(kind):
    data = file_of(kind)
    pieces = dstr.fragments(data, 20, 1)
    gap = len(pieces) * 2 // 3
    arrived = pieces[:gap] + pieces[gap + 2 :]
    (picture,) = received(arrived).pictures
    assert (picture.complete, picture.file, picture.needed) == (False, None, 1)
    assert picture.missing == [gap, gap + 1]
    assert picture.share == pytest.approx(1 - 32 / len(data), abs=0.01)
    assert (picture.info.bytes, picture.info.packets) == (len(data), len(pieces) - 1)
    assert np.array_equal(picture.pixels(), dstr.decode(data[: 16 * gap], partial=True))
    assert fragmentation.join(arrived) == (data[: 16 * gap], False)


def test_the_reference_decodes_fragments():
    pieces = dstr.fragments(file_of(), 20, 1)[1:]
    assert (
        np.abs(dstr_reference.decode_packets(pieces) - dstr.decode(file_of()).astype(int)).mean()
        < 1
    )


def test_with_no_header_the_error_says_so():
    with pytest.raises(dstr.DecodeError, match="not the first"):
        dstr.decode_packets(dstr.fragments(file_of(), 20)[1:])


def test_pictures_in_fragments_and_in_packets_stay_apart():
    packets = dstr.encode_packets(photograph(), 51)
    air = [piece for kind in KINDS for piece in dstr.fragments(file_of(kind), 11, 2)[2:]] + packets
    random.Random(0).shuffle(air)
    pictures = received(air).pictures
    assert all(picture.complete for picture in pictures)
    assert {picture.file for picture in pictures} == {None, *map(file_of, KINDS)}


def test_a_picture_is_finished_in_smaller_pieces():
    data = dstr.encode(photograph(), quality=80)
    large, small = dstr.fragments(data, 222)[:2], dstr.fragments(data, 51, 1, start=2 * 218)
    assert small == dstr.fragments(data, 51, 1)[2 * 218 // 47 :]
    assert small == fragmentation.fragments(data, 51, 1, start=2 * 218)
    del small[1]
    for air in large + small, small + large:
        assert [picture.file for picture in received(air).pictures] == [data]


@pytest.mark.parametrize("kind", ["compact", "fixed"])
def test_a_wrong_fragment_never_makes_a_whole_picture(kind):
    pieces = dstr.fragments(file_of(kind), 51)
    damaged = pieces[2][:9] + bytes([pieces[2][9] ^ 1]) + pieces[2][10:]
    receiver = received([*pieces[:2], damaged, *pieces[3:]])
    assert (receiver.pictures[0].missing, receiver.dropped) == ([2], 1)

    picture = receiver.add(with_tag(tag_of(pieces[0]), damaged[2:]))
    assert not picture.complete
    with pytest.warns(UserWarning, match="did not match its checksum"):
        picture.pixels()
    assert [receiver.add(piece) for piece in pieces][-1].file == file_of(kind)


def test_two_files_with_one_tag_and_one_header_stay_apart():
    seen = {}
    for seed in range(5000):
        data = dstr.encode(noise(8, 8, seed=seed), mode="fixed", allocation="zonal-1")
        other = seen.setdefault(tag_of(dstr.fragments(data, 222)[0]), data)
        if other != data:
            break
    first, second = dstr.fragments(other, 11), dstr.fragments(data, 11)
    assert first[0] == second[0]
    for air in first + second, first + second[::-1]:
        assert [picture.file for picture in received(air).pictures] == [other, data]


def test_files_that_are_padded_keep_tags_of_their_own():
    padded = [file_of(kind) + bytes(9) for kind in ("compact", "subband")]
    assert len({picture.tag for picture in received(padded).pictures}) == 2
    assert dstr.fragments(padded[0], 51) == fragmentation.fragments(padded[0], 51)


def test_no_fragment_passes_for_a_packet():
    """All that the first release needs, to drop it."""
    assert all(tag_of(piece) for kind in KINDS for piece in dstr.fragments(file_of(kind), 11, 50))


def test_junk_makes_no_picture_and_pushes_none_out():
    junk = random.Random(1)
    pieces = dstr.fragments(file_of(), 20)
    flood = [junk.randbytes(junk.randrange(40)) for _ in range(3000)]
    receiver = received([*pieces[:5], *flood, *pieces[5:]], max_pictures=1, max_bytes=20_000)
    assert [picture.file for picture in receiver.pictures] == [file_of()]
    assert (receiver.dropped, receiver.headless) == (len(flood), [])


def test_late_fragments_do_not_bring_back_a_finished_picture():
    pieces = dstr.fragments(file_of(), 20, 2)
    receiver = received(pieces[:-2])
    receiver.remove(receiver.pictures[0])
    assert not any(map(receiver.add, [*pieces, file_of()]))
    assert (receiver.pictures, receiver.memory, receiver.dropped) == ([], 0, 0)


def test_a_claim_past_the_pixel_limit_is_refused():
    with pytest.raises(dstr.DecodeError, match="limit of 100"):
        dstr.decode_packets(dstr.fragments(file_of(), 20), max_pixels=100)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda data: (data, 10), "size=10 is no whole number from 11"),
        (lambda data: (data, 11, 1025), "parity=1025"),
        (lambda data: (b"\x89PNG" + data, 11), "from a dstr file"),
        (lambda data: (data[:-9], 11), "truncated"),
        (lambda data: (data + bytes(350_000), 11), "too many fragments; it takes 12"),
        (lambda data: (data + bytes(1 << 22), 222), "at most 4194303 bytes"),
    ],
)
def test_what_cannot_be_cut_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        dstr.fragments(*arguments(file_of()))
