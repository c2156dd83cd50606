"""`udstr` on a real MicroPython: what `dstr verify` leaves out, its errors and its heap."""

import ast

import numpy as np
import pytest

import dstr
from dstr.core.header import Header, seal
from dstr.kernels.formats import FORMATS
from dstr_tools.bench.on_micropython import cost
from dstr_tools.firmware.micropython import BACKENDS, run_script
from pictures import noise, photograph

backends = pytest.mark.parametrize("backend", BACKENDS)


@backends
@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("colour", [False, True])
def test_streaming_gives_the_bytes_of_encode_however_the_rows_come(
    backend, transform, colour, tmp_path
):
    script, expected = "import udstr\n", []
    for height, rows, padding in (1, 1, 0), (16, 3, 5), (17, 1, 0), (33, 33, 0), (50, 7, 0):
        pixels = noise(height, 131, 3) if colour else noise(height, 131)
        frame = np.pad(pixels.reshape(height, -1), ((0, 0), (0, padding)))
        (tmp_path / str(height)).write_bytes(frame.tobytes())
        stride = frame.shape[1]
        expected.append(dstr.encode(pixels, transform=transform, quality=70).hex())
        script += f"""
pieces, file = [], open("{height}", "rb")
encoder = udstr.Encoder(131, {height}, pieces.append, {2 * colour}, {stride},
                        transform="{transform}", quality=70)
while rows := file.read({rows * stride}):
    encoder.write(rows)
assert len(pieces) > {height // 17}, "bytes are handed out as they are ready"
encoder.close()
encoder.close()
print(b"".join(pieces).hex())
"""
    assert run_script(script, tmp_path, backend=backend).split() == expected


@backends
@pytest.mark.parametrize("chroma", ["4:2:0", "4:4:4"])
def test_strips_make_up_the_decoded_frame(backend, chroma):
    data = dstr.encode(photograph(46, 37, colour=True), chroma=chroma)
    script = f"""
import udstr
for top, strip in udstr.decode_strips({data!r}, udstr.RGB565_BE):
    print(top, bytes(strip).hex())
"""
    tops, strips = zip(
        *map(str.split, run_script(script, backend=backend).splitlines()), strict=True
    )
    assert list(map(int, tops)) == list(range(0, 37, 16 if chroma == "4:2:0" else 8))
    assert "".join(strips) == dstr.decode(data, format=dstr.RGB565_BE).tobytes().hex()


@pytest.mark.parametrize("mode", ["compact", "fixed", "subband"])
def test_colour_bars_keep_their_colours_from_each_format_to_each(mode):
    bars = {  # two pixels each of red, green and blue
        "RGB888": ("ff0000ff0000", "00ff0000ff00", "0000ff0000ff"),
        "BGR888": ("0000ff0000ff", "00ff0000ff00", "ff0000ff0000"),
        "RGB565_BE": ("f800f800", "07e007e0", "001f001f"),
        "RGB565_LE": ("00f800f8", "e007e007", "1f001f00"),
        "YUYV": ("4c554cff", "962c9615", "1dff1d6b"),
        "UYVY": ("554cff4c", "2c961596", "ff1d6b1d"),
    }
    script = f"""
import udstr
bars = {bars!r}
for source in bars:
    frame = bytes.fromhex("".join(pair * 16 for pair in bars[source])) * 16
    data = udstr.encode(frame, 96, 16, getattr(udstr, source), mode="{mode}", quality=100)
    for target in bars:
        row = udstr.decode(data, getattr(udstr, target))[0]
        size = len(bars[target][0]) // 2
        print(target, *(row[size * pair : size * (pair + 1)].hex() for pair in (8, 24, 40)))
"""
    lines = run_script(script).splitlines()
    assert len(lines) == 36
    for target, *pairs in map(str.split, lines):
        got, wanted = (np.array(list(bytes.fromhex("".join(x)))) for x in (pairs, bars[target]))
        assert np.abs(got - wanted).max() <= (0 if "565" in target else 4)


def test_a_colour_file_decodes_to_grey_unless_told_otherwise_and_info_is_the_hosts():
    data = dstr.encode(photograph(13, 9, colour=True))
    script = f"import udstr\nprint(udstr.decode({data})[0].hex())\nprint(udstr.info({data}))"
    frame, about = run_script(script).splitlines()
    assert frame == dstr.decode(data, format=dstr.GRAY).tobytes().hex()
    of_the_mode = {"block": 8, "step": dstr.info(data).step, "perceptual": False}
    assert ast.literal_eval(about) | of_the_mode == dstr.info(data)


def test_the_device_numbers_the_formats_as_the_host_does():
    printed = run_script(f"import udstr\nprint(*(getattr(udstr, name) for name in {FORMATS}))")
    assert printed.split() == [str(getattr(dstr, name)) for name in FORMATS]


@backends
def test_decoding_into_a_buffer_leaves_its_padding_alone(backend):
    data = dstr.encode(photograph(13, 9))
    script = f"""
import udstr
out = bytearray(b"\\x07" * 200)
assert udstr.decode({data!r}, out=out, stride=20)[0] is out
print(out.hex())
"""
    expected = np.full((10, 20), 7, np.uint8)
    expected[:9, :13] = dstr.decode(data)
    assert run_script(script, backend=backend).strip() == expected.tobytes().hex()


@backends
def test_arbitrary_bytes_decode_as_on_the_host(backend):
    streams = []
    for seed in range(24):
        header = Header(21, 10, "compact", ("grey", "4:2:0", "4:4:4")[seed % 3])
        header.transform, header.settings = ("dstr", "dct")[seed % 2], 64 << seed % 10
        body = noise(600, seed=seed) | np.uint8(0xF0 if seed % 4 == 0 else 0)
        streams.append(bytes(seal(header.pack() + body.tobytes())))
    script = f"import udstr\nfor s in {streams}: print(udstr.decode(s, 2, partial=True)[0].hex())"
    expected = [dstr.decode(stream, format=2, partial=True).tobytes().hex() for stream in streams]
    assert run_script(script, backend=backend).split() == expected


def test_bad_input_is_named_on_the_device():
    data = dstr.encode(photograph(16, 16))
    huge = dstr.encode(np.zeros((2000, 2000), np.uint8))
    cases = {
        "udstr.encode(bytes(256), 16, 16, udstr.RGB565_BE)": "needs 512; is it GRAY?",
        "udstr.encode(bytes(512), 16, 16)": "is it GRAY16 or RGB565_BE",
        "udstr.encode(bytes(256), 16, 16, stride=8)": "a row takes 16 bytes",
        "udstr.encode(bytes(256), 16, 16, format='gray')": "none of the constants",
        "udstr.encode(bytes(30), 15, 1, udstr.YUYV)": "even width",
        "udstr.encode(b'', 0, 0)": "1 to 65535",
        "udstr.encode(bytes(256), 16, 16, qualty=3)": "unknown option qualty",
        "udstr.encode(bytes(256), 16, 16, max_bytes=5)": "BudgetError max_bytes=5 is too small",
        "udstr.encode(bytes(256), 16, 16, mode='fixed', progressive=True)": "this board lacks",
        f"udstr.decode({data[:-1]})": "DecodeError the file is truncated",
        "udstr.decode(b'GIF89a')": "DecodeError not a dstr file",
        f"udstr.decode({data}, enhance=True)": "host only",
        f"udstr.decode({data}, out=bytearray(255))": "needs 256",
        f"udstr.decode({data}, out=bytes(256))": "read-only",
        f"udstr.decode({huge})": "MemoryError the heap is too small for this 2000x2000 picture",
        "udstr.Encoder(16, 16, print, max_bytes=99)": "give quality",
        "udstr.Encoder(16, 16, print, mode='fixed')": "streaming needs compact mode",
        "udstr.Encoder(16, 16, print).write(bytes(20))": "no whole number of 16-byte rows",
        "udstr.Encoder(16, 2, print).write(bytes(48))": "3 rows are more than the 2",
        "udstr.Encoder(16, 2, print).close()": "only 0 of the 2 rows",
    }
    script = "import udstr\n" + "".join(
        f"try: {call}\nexcept Exception as e: print(type(e).__name__, e)\n" for call in cases
    )
    lines = run_script(script, heap="2M").splitlines()
    for line, cause in zip(lines, cases.values(), strict=True):
        assert cause in line


@backends
@pytest.mark.parametrize("call", ["encode", "decode"])
def test_the_heap_is_small_and_does_not_grow_with_the_height(backend, call):
    short, tall = (cost(call, photograph(320, h), backend, repeats=1).heap for h in (16, 128))
    assert tall < 5 * 1024
    assert tall - short < 560  # a byte for each further tile; an object takes 32
