"""Key frames, on the host, in the reference and on a real MicroPython."""

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr.core.header import WIDE
from dstr.core.key.match import read_match
from dstr.core.reading import read_header
from dstr_tools.firmware.micropython import run_script
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.cases.catalogue import sections
from pictures import noise, photograph

codings = pytest.mark.parametrize(
    "colour, options",
    [
        (False, {}),
        (False, {"transform": "dct"}),
        (True, {}),
        (True, {"perceptual": True}),
        (True, {"chroma": "4:4:4", "transform": "dct"}),
    ],
)


def visited(scene):
    """The scene with a dark visitor and a bright one."""
    frame = scene.copy()
    frame[20:44, 30:42], frame[50:58, 70:90] = 5, 250
    return frame


def gap(one, other):
    return np.abs(one.astype(int) - other).max()


@codings
def test_only_what_changed_is_paid_for(colour, options):
    scene = photograph(128, 96, colour=colour)
    frame, key = visited(scene), dstr.encode(scene, **options)
    data, alone = dstr.encode(frame, key=key, **options), dstr.encode(frame, **options)
    about = dstr.info(data)
    assert (about.version, about.key) == (2, key[-3:].hex())
    assert 0.04 < about.changed < 0.3 and len(data) < 0.45 * len(alone)
    assert psnr(frame, dstr.decode(data, key=key)) > psnr(frame, dstr.decode(alone)) - 1


@codings
def test_an_unchanged_scene_decodes_to_its_key(colour, options):
    scene = photograph(128, 96, colour=colour)
    key = dstr.encode(scene, **options)
    data = dstr.encode(dstr.decode(key), key=key, **options)
    assert dstr.info(data).changed == 0 and len(data) < 80
    assert np.array_equal(dstr.decode(data, key=key), dstr.decode(key))


@pytest.mark.parametrize("x, y, gain, offset", [(2, -3, 0.9, 0), (-7, 0, 1, 20), (0, 1, 0.6, 10)])
def test_light_and_shift_are_found(x, y, gain, offset):
    scene = photograph(180, 140) // 4 * 3
    key = dstr.encode(scene[10:-10, 10:-10], quality=70)
    frame = visited((scene[10 + y : y - 10, 10 + x : x - 10] * gain + offset).round().astype("u1"))
    match = read_match(read_header(dstr.encode(frame, key=key)))
    assert (match.x, match.y) == (x, y)
    assert abs(match.gain_q7 / 128 - gain) < 0.04 and abs(match.offset - offset) < 5


@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("key_quality", [50, 97])
def test_a_change_from_black_to_white_arrives_whole(transform, key_quality):
    scene = photograph(96, 64).copy()
    scene[8:24, 8:24] = np.indices((16, 16)).sum(axis=0) // 4 % 2 * 255
    frame = scene.copy()
    frame[8:24, 8:24] ^= 255
    key = dstr.encode(scene, quality=key_quality, transform=transform)
    data = dstr.encode(frame, key=key, quality=key_quality, transform=transform)
    assert bool(read_header(data).features & WIDE) == (key_quality == 50) and dstr.info(data).key
    assert gap(dstr.decode(data, key=key)[8:24, 8:24], frame[8:24, 8:24]) < 55


@pytest.mark.parametrize("rate", [{"quality": 60}, {"max_bytes": 900}, {"max_bytes": 60}])
def test_a_key_that_does_not_help_is_left_out(rate):
    frame, key = photograph(128, 96), dstr.encode(noise(96, 128))
    data = dstr.encode(frame, key=key, **rate)
    assert data == dstr.encode(frame, **rate)
    assert (dstr.info(data).key, dstr.info(data).changed) == (None, 1)
    assert np.array_equal(dstr.decode(data, key=key), dstr.decode(data))
    assert dstr.encode_packets(frame, key=key, **rate) == dstr.encode_packets(frame, **rate)


@pytest.mark.parametrize("preview", [{"quality": 15}, {"quality": 40, "sampling": "half"}])
def test_a_preview_is_refined_whole_or_in_part(preview):
    frame = photograph(160, 120, colour=True)
    key = dstr.encode(frame, **preview)
    rest = dstr.encode(frame, key=key, max_bytes=2500)
    assert 2425 <= len(rest) <= 2500 and dstr.info(rest).key
    alone = dstr.decode(dstr.encode(frame, max_bytes=2500))
    assert psnr(frame, dstr.decode(rest, key=key)) > psnr(frame, alone) - 0.3
    part = dstr.encode(frame, key=key, crop=(48, 32, 96, 80), quality=50)
    assert dstr.info(part).key and psnr(frame[32:112, 48:144], dstr.decode(part, key=key)) > 29


def test_the_missing_key_is_named():
    scene = photograph(64, 96)
    key, other = dstr.encode(scene), dstr.encode(scene, quality=51)
    data, packets = dstr.encode(scene, key=key), dstr.encode_packets(scene, key=key)
    for given, words in (None, "none was given"), (other, f"key {other[-3:].hex()} was given"):
        for decode, stream in (dstr.decode, data), (dstr.decode_packets, packets):
            with pytest.raises(dstr.MissingKeyError, match=f"{key[-3:].hex()}.*{words}") as error:
                decode(stream, key=given)
            assert error.value.name == key[-3:].hex()


def test_what_cannot_be_a_key_is_refused():
    scene = photograph(64, 96)
    key = dstr.encode(scene)
    for bad, options, words in (
        (b"", {}, "key= must be a dstr file"),
        (key[:-1], {}, "the key is truncated"),
        (dstr.encode(scene, mode="fixed"), {}, "a file of compact mode"),
        (dstr.encode(scene, key=key), {}, "no key of its own"),
        (dstr.encode(scene[:40]), {}, "the key is 64x40, but the picture is 64x96"),
        (key, {"lossless": True}, "key needs compact mode"),
        (key, {"sampling": "half"}, "key needs full sampling"),
    ):
        with pytest.raises(ValueError, match=words):
            dstr.encode(scene, key=bad, **options)


@codings
def test_packets_give_the_files_picture_and_the_key_where_they_are_lost(colour, options):
    scene = photograph(128, 96, colour=colour)
    frame, key = visited(scene), dstr.encode(scene, **options)
    packets = dstr.encode_packets(frame, 40, key=key, **options)
    assert len(packets) > 3 and max(map(len, packets)) <= 40
    file = dstr.decode(dstr.encode(frame, key=key, **options), key=key)
    assert psnr(frame, dstr.decode_packets(packets, key=key)) > psnr(frame, file) - 0.2
    assert gap(dstr.decode_packets(packets[:1], key=key)[48:], dstr.decode(key)[48:]) <= 2


def test_a_cut_file_shows_the_key_for_the_rest():
    scene = photograph(128, 96)
    key = dstr.encode(scene)
    data = dstr.encode(visited(scene), key=key)
    assert gap(dstr.decode(data[:30], key=key, partial=True)[48:], dstr.decode(key)[48:]) <= 2


def test_enhance_restores_what_the_key_shows():
    scene = photograph(128, 96, colour=True)
    frame, key = visited(scene), dstr.encode(scene, quality=30)
    data = dstr.encode(frame, key=key, quality=30)
    plain, enhanced = (dstr.decode(data, key=key, enhance=on) for on in (False, True))
    assert psnr(frame, enhanced) > psnr(frame, plain) + 0.05


@pytest.mark.parametrize("colour, transform", [(False, "dstr"), (True, "dct"), (True, "dstr")])
def test_host_and_reference_read_each_other(colour, transform):
    scene = photograph(96, 64, colour=colour).copy()
    key = dstr.encode(visited(scene), transform=transform)
    for writer in dstr, dstr_reference:
        data = writer.encode(scene, key=key, transform=transform)
        packets = writer.encode_packets(scene, 51, key=key, transform=transform)
        assert dstr.info(data).key
        for call, stream in ("decode", data), ("decode_packets", packets):
            ours, theirs = (getattr(c, call)(stream, key=key) for c in (dstr, dstr_reference))
            assert gap(ours, theirs) <= (7 if colour else 3)
            assert psnr(scene, ours) > psnr(visited(scene), dstr.decode(key)) - 1


def test_every_case_with_a_key_uses_it():
    for case in sections("key=", "options", "frames", "damaged"):
        stream = case.trials()[0].expected[0]
        assert (stream[5] >> 6 if "packet_size" in case.words else stream[2]) == 2, case.name


def test_a_board_tells_a_keyed_file_and_names_a_missing_key():
    scene = photograph(64, 96)
    key = dstr.encode(scene)
    script = f"""
import udstr
out = bytearray(200)
data = udstr.encode({scene.tobytes()}, 64, 96, key={key}, out=out)
print(bytes(data).hex(), udstr.info(data)["key"], udstr.info(data)["changed"])
try:
    udstr.decode(data)
except udstr.MissingKeyError as error:
    print(error.name)
"""
    name = key[-3:].hex()
    assert run_script(script).split() == [dstr.encode(scene, key=key).hex(), name, "0.0", name]
