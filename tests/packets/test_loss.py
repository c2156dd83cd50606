"""What lost packets cost: nothing within parity, and only their own neighbourhood past it."""

from itertools import combinations, groupby

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

import dstr
from dstr.packets.reading import read_packet, read_run
from dstr.restore.patches import patch_matrix
from dstr_reference.compact.transform import synthesise
from dstr_tools.measures.loss import lose
from dstr_tools.measures.metrics import psnr
from pictures import noise, photograph

TRANSFORMS = pytest.mark.parametrize("transform", ["dstr", "dct"])


def without(packets, *numbers):
    return [packet for number, packet in enumerate(packets) if number not in numbers]


def hole(packet, shape, border):
    """The pixels of a grey picture that a data packet's tiles cover, and the border tiles."""
    label, _, body = read_packet(packet)
    run = read_run(body, label.tiles)
    tiles = np.zeros((shape[0] // 8 + border, shape[1] // 8 + border), bool)
    tiles.flat[run.first : run.first + run.tiles] = True
    return tiles.repeat(8, 0).repeat(8, 1)


def test_any_three_losses_are_mended_by_three_parity_packets():
    packets = dstr.encode_packets(photograph(48, 32), 51, 3, quality=30)
    expected = dstr.decode(dstr.encode(photograph(48, 32), quality=30))
    assert len(packets) > 6
    for lost in combinations(range(len(packets)), 3):
        assert np.array_equal(dstr.decode_packets(without(packets, *lost)), expected)


@pytest.mark.parametrize(("shape", "size", "parity"), [((32, 40), 33, 300), ((8, 8), 222, 5)])
def test_parity_serves_hundreds_of_packets_or_stands_for_all(shape, size, parity):
    packets = dstr.encode_packets(noise(*shape), size, parity, quality=100)
    assert max(map(len, packets)) <= size
    expected = dstr.decode(dstr.encode(noise(*shape), quality=100))
    shuffled = [packets[n] for n in np.random.default_rng(0).permutation(len(packets))]
    for arrived in packets[parity:], shuffled[parity:]:
        assert np.array_equal(dstr.decode_packets(arrived), expected)


def test_past_parity_what_arrived_still_decodes():
    pixels = photograph(160, 120)
    packets = dstr.encode_packets(pixels, 100, 2)
    decoded = dstr.decode_packets(without(packets, 0, 1, 2))
    assert np.array_equal(decoded[64:], dstr.decode_packets(packets)[64:])


@TRANSFORMS
@pytest.mark.parametrize("options", [{}, {"sampling": "half"}, {"quality": 100}])
def test_any_one_packet_gives_a_picture_of_the_right_size(transform, options):
    pixels = photograph(45, 33, colour=True)
    packets = dstr.encode_packets(pixels, 51, 1, transform=transform, **options)
    for packet in packets[:6] + packets[-3:]:
        assert dstr.decode_packets([packet]).shape == pixels.shape


@TRANSFORMS
def test_damage_stays_within_a_tile_of_the_loss(transform):
    pixels, border = photograph(96, 64), int(transform == "dstr")
    packets = dstr.encode_packets(pixels, 100, transform=transform)
    whole = dstr.decode_packets(packets)
    for number, packet in enumerate(packets):
        reach = binary_dilation(hole(packet, pixels.shape, border), np.ones((16 * border + 1,) * 2))
        changed = dstr.decode_packets(without(packets, number)) != whole
        assert changed.any() and not (changed & ~reach[8 * border :, 8 * border :]).any()


def test_a_tile_with_a_piece_missing_is_concealed_alone():
    pixels = noise(8, 24)
    packets = dstr.encode_packets(pixels, 32, quality=100, transform="dct")
    whole = dstr.decode_packets(packets)
    assert len(packets) > 9
    for number, packet in enumerate(packets):
        lost, decoded = hole(packet, pixels.shape, 0), dstr.decode_packets(without(packets, number))
        assert np.array_equal(decoded[~lost], whole[~lost])
        assert decoded[lost].std() < whole[lost].std() * 0.7


@TRANSFORMS
@pytest.mark.parametrize("colour", [False, True])
def test_a_smooth_picture_hides_its_holes(transform, colour):
    y, x = np.mgrid[:560, :96]  # more than one window of the solver
    pixels = (40 + x + y // 8).astype(np.uint8)
    pixels = np.dstack([pixels, 255 - pixels, pixels // 2]) if colour else pixels
    packets = dstr.encode_packets(pixels, 40, transform=transform, quality=90)
    assert psnr(pixels, dstr.decode_packets(without(packets, *range(3, len(packets) - 3, 7)))) > 40


@TRANSFORMS
def test_stripes_go_on_through_a_hole(transform):
    pixels = np.tile(128 + 80 * np.sin(np.arange(160) / 2.5), (64, 1)).astype(np.uint8)
    packets = dstr.encode_packets(pixels, 51, transform=transform, quality=70)
    assert psnr(pixels, dstr.decode_packets(without(packets, len(packets) // 2))) > 33


@pytest.mark.parametrize("colour", [False, True])
def test_hints_bring_back_a_bar_that_lies_wholly_in_a_lost_packet(colour):
    pixels = np.full((96, 160), 60, np.uint8) + noise(96, 160) // 16
    pixels = np.dstack([pixels] * 3) if colour else pixels
    rows = range(15, 80, 16)
    pixels[[row + n for row in rows for n in (-1, 0, 1)]] = 220
    packets = dstr.encode_packets(pixels, 222, quality=60)
    assert len(packets) > 5
    for number in range(1, len(packets) - 1):
        assert np.percentile(dstr.decode_packets(without(packets, number))[rows], 5) > 120


@TRANSFORMS
def test_concealment_solves_with_the_transform_of_the_reference(transform):
    levels = np.random.default_rng(0).integers(-9, 9, (3, 3, 8, 8))
    patch = synthesise(levels, np.ones((8, 8)), transform)[7:, 7:] - 128
    four = levels[[2, 2, 1, 1], [2, 1, 2, 1]].ravel()
    assert np.allclose(four @ patch_matrix(transform), patch.ravel(), atol=0.2)


@pytest.mark.parametrize("burst", [1, 5])
def test_the_lossy_link_loses_its_share_in_bursts_and_repeats_itself(burst):
    arrived = lose(range(20_000), 0.05, burst, seed=1)
    assert len(arrived) == 19_000 and arrived == sorted(arrived)
    assert arrived == lose(range(20_000), 0.05, burst, seed=1) != lose(range(20_000), 0.05, burst)
    runs = sum(not there for there, _ in groupby(np.isin(range(20_000), arrived)))
    assert 1000 / runs == pytest.approx(burst, rel=0.15)


def test_the_lossy_link_takes_the_extremes_and_nothing_past_them():
    assert lose("abc", 0) == list("abc") and lose("abc", 1) == [] == lose([], 0.5)
    for loss, burst in (10, 1), (-0.1, 1), (float("nan"), 1), (0.1, 0):
        with pytest.raises(ValueError):
            lose("abc", loss, burst)
