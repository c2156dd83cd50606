import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dstr
import dstr_reference
from dstr.core.header import Header, seal
from dstr.jit import running_kernels_on
from dstr_reference.compact.coder import TileWriter
from dstr_reference.compact.fitted import starting_models
from dstr_reference.compact.tiles import tile_order
from dstr_reference.container import Header as ReferenceHeader
from dstr_reference.range_coder import RangeEncoder
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import photograph

PIXELS = photograph(64, 96)
HEADER = 14


@pytest.fixture(scope="module", params=["dstr", "dct"])
def data(request):
    return dstr.encode(PIXELS, transform=request.param)


def test_every_cut_is_refused(data):
    for size in range(len(data)):
        with pytest.raises(dstr.DecodeError, match="truncated"):
            dstr.decode(data[:size])


def test_every_flipped_bit_is_refused(data):
    for bit in range(8 * len(data)):
        damaged = bytearray(data)
        damaged[bit // 8] ^= 1 << bit % 8
        with pytest.raises(dstr.DecodeError):
            dstr.decode(damaged)


def test_tiles_that_do_not_end_with_the_file_are_refused_despite_a_good_checksum(data):
    with pytest.raises(dstr.DecodeError, match="ends before its last tile"):
        dstr.decode(seal(bytearray(data[:-40])))
    with pytest.raises(dstr.DecodeError, match="goes on after its last tile"):
        dstr.decode(seal(bytearray(data + b"\1")))


def test_partial_gives_the_rows_that_arrived_and_grey_below(data):
    cut = data[: len(data) // 2]
    decoded = dstr.decode(cut, partial=True)
    assert np.array_equal(decoded[:24], dstr.decode(data)[:24])
    assert (decoded[-16:] == 128).all()
    assert np.abs(decoded.astype(int) - dstr_reference.decode(cut, partial=True)).max() <= 1
    assert np.array_equal(dstr.decode(data, partial=True), dstr.decode(data))
    assert (dstr.decode(data[:HEADER], partial=True) == 128).all()


@pytest.mark.parametrize(
    ("stream", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n" + bytes(20), "not a dstr file"),
        (b"\xd5r\x03" + bytes(20), "version 3 is newer"),
        (Header(60000, 60000, "compact", "grey").pack(), "more than the limit"),
        (Header(0, 5, "compact", "grey").pack(), "empty picture"),
        (Header(5, 5, "compact", "grey16").pack(), "has no grey16"),
        (seal(Header(5, 5, "compact", "grey").pack() + b"\0"), "no step is as fine"),
    ],
)
def test_a_foreign_or_impossible_header_is_named(stream, cause):
    with pytest.raises(dstr.DecodeError, match=cause):
        dstr.decode(stream)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["dstr", "dct"]),
    st.sampled_from(["grey", "4:2:0", "4:4:4"]),
    st.sampled_from([64, 1000, 65535]),
    st.one_of(st.binary(max_size=400), st.just(b"\xff" * 3000)),
)
def test_arbitrary_bytes_stay_in_range_and_in_bounds(transform, colour, step, body):
    header = Header(17, 9, "compact", colour)
    header.transform, header.settings = transform, step
    with running_kernels_on(RangeCheck()):
        assert dstr.decode(seal(header.pack() + body), partial=True).shape[:2] == (9, 17)


@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("signs", [np.ones(8), (-1) ** np.arange(8), (-1) ** (np.arange(8) // 2)])
def test_the_largest_levels_that_a_stream_can_hold_stay_in_range(transform, signs):
    header, sink = (
        ReferenceHeader(16, 16, "compact", "grey", "full", transform, 999),
        RangeEncoder(),
    )
    writer = TileWriter(starting_models(header), header, sink)
    levels = (2040 * np.outer(signs, signs)).astype(int).ravel().tolist()
    for tile in tile_order((16, 16), "grey", transform):
        writer.write(tile, [v if at in (0, *tile.scan) else 0 for at, v in enumerate(levels)])
    with running_kernels_on(RangeCheck()):
        decoded = dstr.decode(seal(bytearray(header.write() + sink.finish())))
    assert decoded.max() == 255
