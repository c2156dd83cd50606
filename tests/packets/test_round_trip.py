"""All of a picture's packets give the pixels of its file, within every limit that was set."""

import numpy as np
import pytest

import dstr
from dstr_reference.compact.fitted import fitted
from pictures import noise, photograph

TRANSFORMS = pytest.mark.parametrize("transform", ["dstr", "dct"])
PICTURES = {
    "grey": (photograph(), {}),
    "4:2:0, odd sides": (photograph(45, 33, colour=True), {}),
    "4:4:4": (photograph(45, 33, colour=True), {"chroma": "4:4:4"}),
    "half": (photograph(45, 33, colour=True), {"sampling": "half"}),
    "noise": (noise(20, 9, 3), {}),
    "flat": (np.full((240, 320), 128, np.uint8), {}),
    "one pixel": (noise(1, 1), {}),
}


@TRANSFORMS
@pytest.mark.parametrize("name", PICTURES)
def test_all_packets_give_the_pixels_of_the_file(name, transform):
    pixels, options = PICTURES[name]
    for quality in 1, 50, 100:
        chosen = {"quality": quality, "transform": transform, **options}
        expected = dstr.decode(dstr.encode(pixels, **chosen))
        for size in 32, 33, 51, 222, 65535:
            packets = dstr.encode_packets(pixels, size, **chosen)
            assert max(map(len, packets)) <= size
            assert np.array_equal(dstr.decode_packets(packets), expected)


@TRANSFORMS
def test_every_quality_has_the_step_of_the_file(transform):
    pixels = photograph(16, 8)
    for quality, step in enumerate(fitted(transform)["steps"], 1):
        packet = dstr.encode_packets(pixels, quality=quality, transform=transform)[0]
        assert dstr.Receiver().add(packet).info.step == step / 64


@pytest.mark.parametrize("shape", [(1, 65535), (65535, 1)])
def test_the_smallest_packets_carry_the_longest_side_of_noise(shape):
    pixels = noise(*shape)
    packets = dstr.encode_packets(pixels, 32, quality=100)
    assert len(packets) > 8192 and max(map(len, packets)) <= 32
    assert np.array_equal(
        dstr.decode_packets(packets), dstr.decode(dstr.encode(pixels, quality=100))
    )


def test_a_run_may_be_longer_than_its_count_can_say():
    pixels = np.full((1500, 1500), 128, np.uint8)  # 35,721 tiles
    packets = dstr.encode_packets(pixels, 1000)
    assert len(packets) == 2
    assert np.array_equal(dstr.decode_packets(packets), pixels)


def test_packets_take_any_format_and_enhance():
    pixels = photograph(46, 33, colour=True)
    file, packets = dstr.encode(pixels), dstr.encode_packets(pixels[..., ::-1], format=dstr.BGR888)
    for options in {"format": dstr.RGB565_LE}, {"format": dstr.GRAY}, {"enhance": True}:
        assert np.array_equal(dstr.decode_packets(packets, **options), dstr.decode(file, **options))


def test_packets_name_their_trained_tables():
    priors = np.array(fitted("dstr")["priors"])
    tables, others = (
        dstr.TableSet("compact", "dstr", 0, bytes(((priors + n) // 2).tolist())) for n in (128, 99)
    )
    pixels = photograph()
    packets = dstr.encode_packets(pixels, 51, tables=tables)
    expected = dstr.decode(dstr.encode(pixels))
    assert np.array_equal(dstr.decode_packets(packets, tables=tables), expected)
    for wrong in None, others:
        with pytest.raises(dstr.DecodeError, match=f"needs table set {tables.NAME[:2].hex()}"):
            dstr.decode_packets(packets, tables=wrong)


@pytest.mark.parametrize("parity", [0, 3])
@pytest.mark.parametrize("size", [51, 222])
def test_limits_bound_all_packets_together_and_are_used(size, parity):
    pixels = photograph(320, 240)
    for budget in 1500, 4000, 20_000:
        total = sum(map(len, dstr.encode_packets(pixels, size, parity, max_bytes=budget)))
        assert 0.96 * budget <= total <= budget
    assert sum(map(len, dstr.encode_packets(pixels, size, parity, bpp=0.25))) <= 2400
    assert len(dstr.encode_packets(pixels, size, parity, max_packets=20)) == 20
    for budget, most in (2000, 1000), (50_000, 12):
        packets = dstr.encode_packets(pixels, size, parity, max_bytes=budget, max_packets=most)
        assert sum(map(len, packets)) <= budget and len(packets) <= most
        assert sum(map(len, packets)) > 0.96 * budget or len(packets) == most


def test_a_tight_budget_halves_the_picture_and_a_tighter_one_says_what_would_fit():
    pixels = photograph(320, 240)
    with pytest.raises(dstr.BudgetError, match="max_bytes=20 is too small") as refusal:
        dstr.encode_packets(pixels, max_bytes=20)
    packets = dstr.encode_packets(pixels, max_bytes=refusal.value.smallest)
    assert dstr.Receiver().add(packets[0]).info.sampling == "half"
    assert dstr.decode_packets(packets).shape == pixels.shape
    with pytest.raises(dstr.BudgetError, match="max_packets=1 is too small"):
        dstr.encode_packets(pixels, 32, max_packets=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"packet_size": 31}, "packet_size=31"),
        ({"packet_size": 51.0}, "packet_size=51.0"),
        ({"parity": -1}, "parity=-1"),
        ({"parity": 65534, "packet_size": 32}, "limit of 65535"),
        ({"max_packets": 0}, "max_packets=0"),
        ({"max_packets": 2, "parity": 2}, "no packet for the picture"),
        ({"max_packets": 9, "quality": 50}, "only one of"),
        ({"mode": "fixed"}, "compact mode"),
        ({"lossless": True}, "compact mode"),
        ({"classes": 4}, "classes=4 does not apply"),
        ({"sampling": "zigzag"}, "zigzag"),
        ({"length": 51}, "unknown option"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        dstr.encode_packets(photograph(), **options)


def test_sixteen_bit_pictures_are_refused():
    with pytest.raises(ValueError, match="8-bit"):
        dstr.encode_packets(noise(8, 8, dtype=np.uint16))
