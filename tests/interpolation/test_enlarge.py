import numpy as np
import pytest
from PIL import Image

import dstr
import dstr_reference
from dstr.jit import running_kernels_on
from dstr.kernels.formats import PIXEL_BYTES
from dstr_reference.interpolation import METHODS, interpolate
from dstr_tools.cli import main
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.verify.backends.emulator import Emulator
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import noise, photograph

PICTURES = {
    "one pixel": noise(1, 1),
    "one row": noise(1, 19),
    "one column": noise(18, 1, 3),
    "grey": photograph(37, 33),
    "colour": photograph(21, 18, colour=True),
    "16-bit": noise(35, 20, dtype=np.uint16),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PICTURES)
@pytest.mark.parametrize(("factor", "block"), [(1, 2), (2, 16), (3, 5), (10, 16), (4, 64)])
def test_integers_follow_the_transforms_and_keep_the_pixels(name, method, factor, block):
    pixels = PICTURES[name]
    enlarged = dstr.enlarge(pixels, factor, method=method, block=block)
    assert enlarged.shape == (factor * len(pixels), factor * pixels.shape[1], *pixels.shape[2:])
    assert enlarged.dtype == pixels.dtype
    assert np.array_equal(enlarged[::factor, ::factor], pixels)
    expected = dstr_reference.enlarge(pixels, factor, method=method, block=block)
    assert abs(enlarged.astype(int) - expected).max() <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [np.uint8(0), np.uint8(255), np.uint16(1), np.uint16(65535)])
def test_a_flat_picture_stays_flat(method, level):
    assert (dstr.enlarge(np.full((20, 70), level), 3, method, block=64) == level).all()


def test_dstr_keeps_a_slope_straight():
    y, x = np.ogrid[:65, :65]
    slope = (3 * x + 500 * y).astype(np.uint16)
    assert np.array_equal(dstr.enlarge(slope[::4, ::4], 4)[:65, :65], slope)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_the_worst_picture_stays_in_range(method, dtype):
    response = interpolate(np.eye(65), 2, method, 64)[:, :128]
    worst = response[:, abs(response).sum(axis=0).argmax()]
    assert abs(worst).sum() < 4
    for sign in 1, -1:
        pixels = (sign * np.outer(worst, worst) > 0).astype(dtype) * np.iinfo(dtype).max
        with running_kernels_on(RangeCheck()):
            enlarged = dstr.enlarge(pixels[:64, :64], 2, method, block=64)
        expected = dstr_reference.enlarge(pixels[:64, :64], 2, method, 64)
        assert abs(enlarged.astype(int) - expected).max() <= (1 if dtype == np.uint8 else 2)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_gives_the_hosts_pixels_in_every_format(backend, tmp_path):
    padded = noise(19, 64)
    (tmp_path / "frame").write_bytes(padded.tobytes())
    script = """
import udstr
for format in range(8):
    frame, width, height = udstr.enlarge(open("frame", "rb").read(), 18, 19, 3, format, stride=64)
    print(width, height, frame.hex(), udstr.runtime.backend)
"""
    lines = run_script(script, tmp_path, backend=backend).splitlines()
    for format, (line, size) in enumerate(zip(lines, PIXEL_BYTES, strict=True)):
        frame = padded[:, : 18 * size].reshape(19, 18, size)
        assert line == f"54 57 {dstr.enlarge(frame, 3, format=format).tobytes().hex()} {backend}"


@pytest.mark.parametrize("name", ["colour", "16-bit"])
def test_arm_code_gives_the_hosts_pixels(name):
    with running_kernels_on(Emulator()):
        enlarged = dstr.enlarge(PICTURES[name], 3)
    assert np.array_equal(enlarged, dstr.enlarge(PICTURES[name], 3))


@pytest.mark.parametrize(
    ("format", "pixel"),
    [
        (dstr.RGB565_BE, b"\xf8\x00"),
        (dstr.RGB565_LE, b"\xe0\x07"),
        (dstr.YUYV, b"\x10\xf0\x10\x20"),
    ],
)
def test_a_colour_survives_in_a_cameras_format(format, pixel):
    frame = np.frombuffer(pixel * (48 // len(pixel)), np.uint8).reshape(4, 6, 2)
    assert dstr.enlarge(frame, 3, format=format).tobytes() == frame.tobytes() * 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factor": 0}, "factor=0"),
        ({"factor": 1.5}, "factor=1.5 is no whole number"),
        ({"method": "bicubic"}, "method='bicubic' is not one of"),
        ({"block": 1}, "block=1"),
        ({"factor": 64}, "a side takes at most 65535"),
        ({"max_pixels": 8000}, "raise max_pixels"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        dstr.enlarge(noise(2, 1024), **options)


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["enlarge", *map(str, arguments)])
    return stop.value.code


def test_the_command_enlarges_a_file_and_never_overwrites_it(tmp_path, capsys):
    source, target = tmp_path / "in.png", tmp_path / "out.png"
    Image.fromarray(PICTURES["16-bit"]).save(source)
    assert run(source, target, "--factor", 3, "--method", "dctd") == 0
    assert np.array_equal(Image.open(target), dstr.enlarge(PICTURES["16-bit"], 3, "dctd"))
    assert run(source, source) == 1
    assert "also an input" in capsys.readouterr().err
    assert run(source, target, "--method", "bicubic") == 2
