"""Fixed mode on MicroPython: the host's bytes, within the heap."""

import numpy as np
import pytest

import dstr
from dstr.api.table_set import TableSet
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.training.fixed import fit
from pictures import photograph

OPTIONS = [
    {"bpp": 2},
    {"transform": "dct", "quantizer": "gauss", "classes": 1, "chroma": "4:4:4"},
    {"transform": "lot", "block": 16, "allocation": "log-variance"},
    {"transform": "dst", "quantizer": "uniform", "classifier": "segmentation"},
    {"transform": "hadamard", "allocation": "zonal-1"},
]


def with_stride(frame):
    rows = frame.reshape(len(frame), -1)
    return np.pad(rows, ((0, 0), (0, 3))).tobytes(), rows.shape[1] + 3


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_gives_the_hosts_bytes_and_pixels(backend):
    source, cases = dstr.encode(photograph(138, 19, colour=True), mode="fixed", quality=95), []
    formats = dstr.GRAY, dstr.RGB888, dstr.RGB565_BE, dstr.YUYV, dstr.BGR888
    for options, format in [*zip(OPTIONS, formats, strict=True), (OPTIONS[2], dstr.GRAY)]:
        frame = dstr.decode(source, format=format)
        data = dstr.encode(frame, format=format, mode="fixed", **options)
        decoded, stride = with_stride(dstr.decode(data, format=format))
        cases.append((with_stride(frame)[0], format, stride, options, data, decoded))
    script = f"""
import udstr
for frame, format, stride, options, data, decoded in {cases!r}:
    print(udstr.encode(frame, 138, 19, format, stride, mode="fixed", **options) == data)
    print(udstr.decode(data, format, None, stride)[0] == decoded)
"""
    assert run_script(script, backend=backend).split() == ["True"] * 2 * len(cases)


def test_with_a_table_set_a_board_transforms_each_tile_once():
    pixels = photograph(128, 64)
    tables = TableSet("fixed", *fit([photograph(256, 256)]))
    script = f"""
import udstr, udstr.core.fixed.analysis as analysis
class tables:
    NAME, MODE, TRANSFORM = {tables.NAME!r}, "fixed", "dstr"
    SETTINGS, DATA = {tables.SETTINGS}, {tables.DATA!r}
calls, kernel = [], analysis.transform_run
analysis.transform_run = lambda *arguments: calls.append(kernel(*arguments))
frame = {pixels.tobytes()!r}
udstr.encode(frame, 128, 64, allocation="zonal-1", mode="fixed")
one_pass = len(calls)
data = udstr.encode(frame, 128, 64, tables=tables)
print(data.hex(), udstr.decode(data, tables=tables)[0].hex(), len(calls) == 2 * one_pass)
"""
    data = dstr.encode(pixels, tables=tables)
    decoded = dstr.decode(data, tables=tables).tobytes()
    assert run_script(script).split() == [data.hex(), decoded.hex(), "True"]


@pytest.mark.parametrize(("backend", "height"), [("viper", 240), ("plain", 48)])
def test_all_that_a_grey_picture_allocates_fits_12_kb(tmp_path, backend, height):
    (tmp_path / "frame").write_bytes(photograph(320, height).tobytes())
    script = f"""
import gc, udstr
frame = bytearray(open("frame", "rb").read())
def allocated(call):
    call()
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    call()
    return gc.mem_alloc() - before
for rows in {height}, 16:
    part = frame[: 320 * rows]
    encode = lambda: udstr.encode(part, 320, rows, mode="fixed", bpp=1)
    data = encode()
    print(allocated(encode) - len(data), allocated(lambda: udstr.decode(data, out=part)))
"""
    whole, two_rows = np.array(run_script(script, tmp_path, backend=backend).split(), int).reshape(
        2, 2
    )
    assert whole.max() <= 12_000
    assert (whole - two_rows).max() < 2 * 40 * height / 8  # a tile's measure and class, no object


def test_a_board_refuses_clearly():
    progressive = dstr.encode(photograph(8, 8), mode="fixed", progressive=True)
    whole = dstr.encode(photograph(16, 16), mode="fixed")
    script = f"""
import udstr
from udstr.core.fixed.settings import Settings
for call in (
    lambda: udstr.encode(bytes(64), 8, 8, mode="fixed", progressive=True),
    lambda: udstr.decode({progressive!r}),
    lambda: udstr.decode({whole[:-1]!r}),
    lambda: udstr.decode({whole[:15]!r}),
    lambda: Settings(6),
):
    try:
        call()
    except ValueError as error:
        print(error)
"""
    expected = "board lacks", "board lacks", "truncated", "truncated", "lacks: 0x0006"
    for line, part in zip(run_script(script).splitlines(), expected, strict=True):
        assert part in line
