"""Corrupt, padded, foreign and forged packets."""

import tracemalloc
import warnings
from binascii import crc_hqx

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dstr
from dstr.jit import running_kernels_on
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import photograph


def sealed(contents):
    return crc_hqx(contents.rstrip(b"\0"), 0xFFFF).to_bytes(2) + contents


def forged(kind=0x40, width=16, height=16, count=1, number=0, body=b"\0\1"):
    size = width.to_bytes(2) + height.to_bytes(2)
    return sealed(b"tag" + bytes([kind, 1, 0]) + size + bytes([count, number]) + body)


@pytest.fixture(scope="module")
def packets():
    return dstr.encode_packets(photograph(), 51, 2)


def test_every_flipped_bit_and_every_cut_is_caught(packets):
    packet, receiver = packets[3], dstr.Receiver()
    value = int.from_bytes(packet)
    damaged = [(value ^ 1 << bit).to_bytes(len(packet)) for bit in range(8 * len(packet))]
    damaged += [packet[:length] for length in range(len(packet))] + [bytes(51), packet + b"\1"]
    assert not any(map(receiver.add, damaged))
    assert receiver.dropped == len(damaged) and not receiver.pictures


def test_corrupt_packets_are_counted_and_parity_replaces_them(packets):
    arrived = [packets[0][::-1], b"hello", *packets[2:]]
    with pytest.warns(UserWarning, match="packets dropped: 2; .*checksum"):
        assert np.array_equal(dstr.decode_packets(arrived), dstr.decode_packets(packets))


@pytest.mark.parametrize("quality", [50, 100])
def test_padding_with_zeros_changes_nothing(quality):
    packets = dstr.encode_packets(photograph(40, 24), 51, 2, quality=quality)
    padded = [bytearray(packet.ljust(64, b"\0")) for packet in packets[2:]]
    assert np.array_equal(dstr.decode_packets(padded), dstr.decode_packets(packets))


@pytest.mark.parametrize(
    ("arrived", "message"),
    [
        ([], "no packet"),
        ([b"\xd5r\1 a file"], "checksum"),
        ([forged(kind=0xC0)], "format 3 is newer"),
        ([forged(kind=0x00)], "describes no picture"),
        ([forged(kind=0x70)], "describes no picture"),
        ([forged(width=0)], "describes no picture"),
        ([forged(count=0)], "number 0 of 0"),
        ([bytes.fromhex("0941000001520190014000f01e8480000000000655")], "cannot fill 2000000"),
        ([forged(body=b"\0\x0a")], "not in the picture"),
        ([forged(body=b"")], "not in the picture"),
        ([forged(), forged(width=17)], "of 2 pictures"),
    ],
)
def test_packets_that_give_no_picture_say_why(arrived, message):
    with pytest.raises(dstr.DecodeError, match=message):
        dstr.decode_packets(arrived)


def test_wrong_arguments_are_named(packets):
    for wrong in packets[0], [packets[0].hex()]:
        with pytest.raises(TypeError, match="expected a"):
            dstr.decode_packets(wrong)
    with pytest.raises(ValueError, match="keep=3 does not apply"):
        dstr.decode_packets(packets, keep=3)


def test_a_claim_past_the_pixel_limit_is_refused_before_any_allocation(packets):
    tracemalloc.start()
    try:
        with pytest.raises(dstr.DecodeError, match=r"65535x65535 .* max_pixels"):
            dstr.decode_packets([forged(width=65535, height=65535, body=b"\0\0\0\1")])
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()
    with pytest.raises(dstr.DecodeError, match="limit of 6143"):
        dstr.decode_packets(packets, max_pixels=96 * 64 - 1)


def test_a_wrong_packet_that_passes_its_check_is_caught_by_the_tag(packets):
    wrong = sealed(packets[1][2:-1] + bytes([packets[1][-1] ^ 1]))
    with pytest.warns(UserWarning, match="does not match its tag"):
        dstr.decode_packets([wrong, *packets])


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(
    kind=st.sampled_from([0x40, 0x44, 0x48, 0x50, 0x54, 0x60]),
    grade=st.sampled_from([0, 400, 1023]),
    bodies=st.lists(
        st.tuples(
            st.integers(0, 3), st.integers(1, 4), st.binary(max_size=60) | st.just(b"\xff" * 99)
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_arbitrary_bodies_keep_the_kernels_in_range(kind, grade, bodies):
    label = b"tag" + bytes([kind]) + grade.to_bytes(2) + b"\0\x19\0\x12\2"
    arrived = [sealed(label + bytes([number, 0, tiles]) + coded) for number, tiles, coded in bodies]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        with running_kernels_on(RangeCheck()):
            checked = dstr.decode_packets(arrived)
        assert checked.shape[:2] == (18, 25)
        assert np.array_equal(dstr.decode_packets(arrived), checked)
