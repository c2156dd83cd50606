"""Sampling around the three modes."""

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr.core.header import MODES
from dstr.kernels.formats import PIXEL_BYTES
from dstr_reference.sampling import REBUILDS
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.measures.metrics import psnr
from pictures import noise, photograph

CASES = [(mode, "half") for mode in MODES] + [("fixed", "orthogonal"), ("fixed", "zigzag")]


@pytest.mark.parametrize(("mode", "sampling"), CASES)
@pytest.mark.parametrize("colour", [False, True])
def test_the_picture_comes_back_at_full_size_in_both_codecs(mode, sampling, colour):
    pixels = photograph(75, 67, colour)
    options = {"mode": mode, "sampling": sampling, "bpp": 3}
    data = dstr.encode(pixels, **options)
    decoded = dstr.decode(data)
    assert len(data) <= 3 * 75 * 67 / 8
    assert dstr.info(data).sampling == sampling
    assert decoded.shape == pixels.shape
    assert psnr(pixels, decoded) > 28
    assert psnr(decoded, dstr_reference.decode(data)) > 42
    from_reference = dstr.decode(dstr_reference.encode(pixels, **options))
    assert psnr(pixels, from_reference) == pytest.approx(psnr(pixels, decoded), abs=0.3)


@pytest.mark.parametrize(("mode", "sampling"), CASES)
@pytest.mark.parametrize("shape", [(1, 1), (1, 1, 3), (2, 3), (5, 1, 3), (1, 34)])
def test_any_size(mode, sampling, shape):
    pixels = np.full(shape, 90, np.uint8)
    decoded = dstr.decode(dstr.encode(pixels, mode=mode, sampling=sampling, quality=90))
    assert decoded.shape == shape
    assert abs(decoded - 90.0).max() <= 2


def test_half_keeps_16_bits():
    y, x = np.ogrid[:40, :51]
    pixels = (30000 + 9000 * np.sin(x / 9) * np.cos(y / 7)).astype(np.uint16)
    decoded = dstr.decode(dstr.encode(pixels, sampling="half", quality=95))
    assert decoded.dtype == np.uint16
    assert psnr(pixels, decoded, 65535) > 50


@pytest.mark.parametrize("mode", MODES)
def test_a_budget_falls_back_on_half_when_nothing_else_fits(mode):
    pixels = photograph(320, 240)
    smallest = {}
    for sampling in "full", "half":
        with pytest.raises(dstr.BudgetError) as refusal:
            dstr.encode(pixels, mode=mode, sampling=sampling, max_bytes=1)
        smallest[sampling] = refusal.value.smallest
    for budget in smallest.values():
        data = dstr.encode(pixels, mode=mode, max_bytes=budget)
        assert len(data) <= budget
        assert dstr.info(data).sampling == ("half" if budget < smallest["full"] else "full")
        assert dstr.decode(data).shape == pixels.shape


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
def test_the_decoder_chooses_among_the_ways_that_fit(codec):
    pixels = photograph(160, 160)
    for sampling, ways in REBUILDS.items():
        data = dstr.encode(pixels, mode="fixed", sampling=sampling, bpp=3)
        scores = [psnr(pixels, codec.decode(data, rebuild=way)) for way in ways]
        assert len(set(scores)) == len(ways)
        assert psnr(pixels, codec.decode(data)) == scores[0] == max(scores)


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
@pytest.mark.parametrize(
    ("sampling", "way"),
    [("orthogonal", "test-1"), ("zigzag", "best"), ("half", "nearest"), ("full", "four")],
)
def test_a_way_that_does_not_fit_is_refused(codec, sampling, way):
    data = dstr.encode(photograph(16, 16), mode="fixed", sampling=sampling)
    with pytest.raises(ValueError, match="rebuild"):
        codec.decode(data, rebuild=way)


@pytest.mark.parametrize(
    "options", [{"sampling": "zigzag"}, {"sampling": "half", "lossless": True}]
)
def test_a_sampling_that_does_not_fit_is_refused(options):
    with pytest.raises(ValueError, match="sampling"):
        dstr.encode(photograph(16, 16), **options)


@pytest.mark.parametrize("sampling", ["half", "zigzag"])
@pytest.mark.parametrize("width", [68, 70])  # YUYV's pairs halve evenly, and do not
def test_every_format_holds_the_same_picture(sampling, width):
    options = {"mode": "fixed", "sampling": sampling, "quality": 95}
    data = dstr.encode(photograph(width, 70, colour=True), **options)
    rgb = dstr.decode(data)
    assert np.array_equal(dstr.decode(data, format=dstr.BGR888), rgb[..., ::-1])
    grey = dstr.decode(data, format=dstr.GRAY)
    assert psnr(rgb @ [0.299, 0.587, 0.114], grey) > 40
    assert np.array_equal(dstr.decode(data, format=dstr.GRAY16), grey.astype(np.uint16) * 257)
    words = dstr.decode(data, format=dstr.RGB565_BE).view(">u2")
    assert np.array_equal(words >> [11, 5, 0] & [31, 63, 31], np.rint(rgb / 255 * [31, 63, 31]))
    for format in range(dstr.RGB888, 8):
        again = dstr.encode(dstr.decode(data, format=format), format=format, **options)
        assert psnr(rgb, dstr.decode(again)) > 33


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_gives_the_hosts_bytes_and_pixels(backend, tmp_path):
    padded = noise(35, 120)
    (tmp_path / "frame").write_bytes(padded.tobytes())
    cases = [(format, "subband" if format == 1 else "compact", "half") for format in range(8)]
    cases += [(0, "fixed", "zigzag"), (4, "fixed", "orthogonal"), (6, "fixed", "zigzag")]
    script = f"""
import udstr
for format, mode, sampling in {cases}:
    frame = open("frame", "rb").read()
    data = udstr.encode(frame, 38, 35, format, 120, mode=mode, sampling=sampling)
    out = bytearray(frame)
    udstr.decode(data, format, out, 120)
    print(data.hex(), out.hex(), udstr.runtime.backend)
"""
    lines = run_script(script, tmp_path, backend=backend).splitlines()
    for line, (format, mode, sampling) in zip(lines, cases, strict=True):
        size = 38 * PIXEL_BYTES[format]
        frame = padded[:, :size].reshape(35, 38, -1)
        data = dstr.encode(frame, format=format, mode=mode, sampling=sampling)
        out = padded.copy()  # the padding of each row must be left alone
        out[:, :size] = dstr.decode(data, format=format).view(np.uint8).reshape(35, size)
        assert line == f"{data.hex()} {out.tobytes().hex()} {backend}"
