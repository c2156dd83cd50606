"""The commands give what the library gives, for one file or a pipe."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from dstr.api.files import DecodeOptions, EncodeOptions
from dstr.kernels.formats import PIXEL_BYTES
from dstr_tools.cli import COMMANDS, decode, encode
from dstr_tools.files.raw_dumps import FORMAT_NAMES
from dstr_tools.training import train
from pictures import noise, photograph

GREY, COLOUR = photograph(48, 32), photograph(48, 32, colour=True)


def flags(options):
    for name, value in options.items():
        yield "--" + name.replace("_", "-")
        if value is not True:
            yield value


def opened(path):
    return np.asarray(Image.open(path))


def test_every_option_of_the_library_is_on_the_command_line():
    assert EncodeOptions.__annotations__.keys() <= encode.command.__annotations__.keys()
    assert DecodeOptions.__annotations__.keys() <= decode.command.__annotations__.keys()


@pytest.mark.parametrize(
    ("encoding", "decoding"),
    [
        ({}, {}),
        ({"quality": 20, "chroma": "4:4:4", "transform": "dct"}, {"enhance": True}),
        ({"max_bytes": 300}, {"partial": True}),
        ({"lossless": True, "levels": 2}, {}),
        ({"mode": "subband", "transform": "5/3", "bpp": 1.5, "perceptual": True}, {}),
        ({"mode": "fixed", "block": 16, "quantizer": "gauss", "progressive": True}, {"keep": 3}),
        ({"mode": "fixed", "classes": 1, "sampling": "zigzag"}, {"rebuild": "four"}),
        ({"mode": "fixed", "classifier": "segmentation", "allocation": "log-variance"}, {}),
    ],
)
def test_options_reach_the_codec(encoding, decoding):
    data = dstr.encode(COLOUR, **encoding)
    assert f"{len(data)} bytes" in run("encode", "colour.png", "a.dstr", *flags(encoding)).text
    assert Path("a.dstr").read_bytes() == data
    run("decode", "a.dstr", "a.png", *flags(decoding))
    assert np.array_equal(opened("a.png"), dstr.decode(data, **decoding))


def test_a_table_set_is_loaded_from_its_file():
    tables = train([GREY], "fixed", bpp=2)
    Path("camera.json").write_text(tables.to_json())
    run("encode", "grey.png", "a.dstr", "--tables", "camera.json")
    assert tables.NAME.hex() in run("decode", "a.dstr", "a.png", expect=1).errors
    run("decode", "a.dstr", "a.png", "--tables", "camera.json")
    expected = dstr.decode(dstr.encode(GREY, tables=tables), tables=tables)
    assert np.array_equal(opened("a.png"), expected)


def test_names_may_have_any_case_spaces_and_accents():
    Path("grey.png").rename("Été à Nîmes.PNG")
    run("encode", "Été à Nîmes.PNG", "Été 2.DSTR", "--mode", "SUBBAND", "--lossless")
    run("decode", "Été 2.DSTR", "写真.TiFf")
    assert Image.open("写真.TiFf").format == "TIFF"
    assert np.array_equal(opened("写真.TiFf"), GREY)


def test_pipes_carry_data_and_nothing_else():
    data = run("encode", "-", "-", "--lossless", stdin=Path("grey.png").read_bytes()).data
    assert data == dstr.encode(GREY, lossless=True)
    assert np.array_equal(opened(io.BytesIO(run("decode", "-", "-", stdin=data).data)), GREY)
    assert run("decode", "-", "-", "--to", "pgm", stdin=data).data.endswith(GREY.tobytes())
    assert "subband" in run("info", "-", stdin=data).text


def test_info_gives_the_header_as_json():
    run("encode", "grey.png", "a.dstr")
    data = Path("a.dstr").read_bytes()
    facts = json.loads(run("info", "a.dstr", "--json").text)
    assert facts.items() >= {**dstr.info(data), "width": 48, "bytes": len(data)}.items()


@pytest.mark.parametrize("top", [8000, 65535])
def test_16_bit_grey_comes_back_at_16_bits_in_its_range(top):
    ramp = np.linspace(0, top, 64 * 32).astype(np.uint16).reshape(32, 64)
    Image.fromarray(ramp).save("ramp.png")
    for options, tolerance in (["--lossless"], 0), ([], top / 20):
        assert not run("encode", "ramp.png", "a.dstr", *options).errors
        run("decode", "a.dstr", "a.png")
        assert opened("a.png").dtype == np.uint16
        assert np.allclose(opened("a.png").astype(int), ramp, atol=tolerance, rtol=0)


def test_an_8_bit_mode_gets_16_bits_scaled_with_a_plain_notice():
    Image.fromarray(GREY * np.uint16(257)).save("deep.png")
    errors = run("encode", "deep.png", "a.dstr", "--mode", "compact").errors
    assert errors.startswith("notice: deep.png: 16-bit grey is scaled down")
    assert errors.count("\n") == 1
    assert Path("a.dstr").read_bytes() == dstr.encode(GREY)


@pytest.mark.parametrize("format", range(8), ids=FORMAT_NAMES)
def test_raw_dumps_go_in_and_come_out(format):
    frame = noise(6, 10, PIXEL_BYTES[format])
    data = dstr.encode(frame, format=format)
    raw = ["--raw", "10x6", "--format", FORMAT_NAMES[format].upper()]
    assert run("encode", "-", "-", *raw, stdin=frame.tobytes()).data == data
    padded = np.pad(frame.reshape(6, -1), ((0, 0), (0, 3)))
    stride = ["--stride", padded.shape[1]]
    assert run("encode", "-", "-", *raw, *stride, stdin=padded.tobytes()[:-3]).data == data
    dump = run("decode", "-", "-", *raw[2:], stdin=data).data
    assert dump == dstr.decode(data, format=format).tobytes()


def test_a_run_imports_no_other_command_and_no_extra():
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from dstr_tools.cli import main; main(['encode', 'grey.png', 'a.dstr'])"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert Path("a.dstr").read_bytes() == dstr.encode(GREY)
    assert not {"matplotlib", "unicorn", "dstr_reference"} & set(loaded)
    assert "dstr_tools.cli.decode" not in loaded


def test_a_reader_that_has_gone_ends_the_run_quietly():
    Path("a.dstr").write_bytes(dstr.encode(GREY))
    reader, writer = os.pipe()
    os.close(reader)
    command = sys.executable, "-m", "dstr_tools", "decode", "a.dstr", "-"
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_help_lists_every_command():
    assert all(name in run("--help").text for name in COMMANDS)
    assert run("--version").text.startswith("dstr 1.")
