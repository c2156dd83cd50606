"""Steps for the eye, in files and packets."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dstr
import dstr_reference
from command_line import run
from dstr.core.compact.perceptual import plane_steps
from dstr.core.header import seal
from dstr.core.reading import read_header
from dstr.jit import running_kernels_on
from dstr_reference.compact.coder import TileWriter
from dstr_reference.compact.fitted import starting_models
from dstr_reference.compact.quantizer import COARSEST, step_matrix
from dstr_reference.compact.tiles import tile_order
from dstr_reference.compact.tunings import TUNINGS
from dstr_reference.container import PERCEPTUAL, Header
from dstr_reference.range_coder import RangeEncoder
from dstr_tools.measures.metrics import psnr
from dstr_tools.measures.perceptual import ssimulacra
from dstr_tools.training import train
from dstr_tools.verify.backends.ranges import RangeCheck
from pictures import photograph

both_transforms = pytest.mark.parametrize("transform", ["dstr", "dct"])


def test_it_is_version_2_and_the_dct_only_when_asked_for():
    plain, weighted = (dstr.info(dstr.encode(photograph(), perceptual=on)) for on in (False, True))
    assert (plain.version, plain.transform, plain.perceptual) == (1, "dstr", False)
    assert (weighted.version, weighted.transform, weighted.perceptual) == (2, "dct", True)


def test_fixed_mode_refuses_it():
    with pytest.raises(ValueError, match="perceptual=True does not apply to fixed mode"):
        dstr.encode(photograph(), mode="fixed", perceptual=True)


@both_transforms
def test_at_equal_bytes_it_looks_better(transform):
    pixels = photograph(240, 240, colour=True)
    files = (dstr.encode(pixels, transform=transform, bpp=0.6, perceptual=on) for on in (0, 1))
    plain, weighted = (ssimulacra(pixels, dstr.decode(data)) for data in files)
    assert weighted > plain + 2


@pytest.mark.parametrize("quality", [30, 80])
def test_a_quality_looks_about_as_jpegs_does(quality):
    pixels, jpeg = photograph(240, 240, colour=True), io.BytesIO()
    Image.fromarray(pixels).save(jpeg, "JPEG", quality=quality)
    ours = ssimulacra(pixels, dstr.decode(dstr.encode(pixels, perceptual=True, quality=quality)))
    assert ours == pytest.approx(ssimulacra(pixels, np.asarray(Image.open(jpeg))), abs=6)


@both_transforms
@pytest.mark.parametrize("quality", [10, 60, 100])
def test_the_reference_chooses_nearly_the_same_levels(transform, quality):
    pixels = photograph(72, 56, colour=True)
    options = {"perceptual": True, "transform": transform, "quality": quality}
    ours, theirs = (codec.encode(pixels, **options) for codec in (dstr, dstr_reference))
    assert len(ours) == pytest.approx(len(theirs), rel=0.02)
    figures = [psnr(pixels, dstr.decode(data)) for data in (ours, theirs)]
    assert figures[0] == pytest.approx(figures[1], abs=0.1)


@both_transforms
@pytest.mark.parametrize(("writer", "reader"), [(dstr, dstr_reference), (dstr_reference, dstr)])
def test_packets_hold_the_files_picture_for_either_codec(writer, reader, transform):
    pixels, options = photograph(45, 33, colour=True), {"perceptual": True, "transform": transform}
    packets = writer.encode_packets(pixels, 100, 1, **options)
    whole = reader.decode(writer.encode(pixels, **options))
    assert np.array_equal(reader.decode_packets(packets[1:]), whole)


@both_transforms
def test_the_largest_levels_at_the_coarsest_step_stay_in_range(transform):
    header = Header(8, 8, "compact", "grey", "full", transform, COARSEST, features=PERCEPTUAL)
    sink = RangeEncoder()
    writer = TileWriter(starting_models(header), header, sink)
    for tile in tile_order((8, 8), "grey", transform):
        writer.write(tile, [2057 * (at in tile.scan) for at in range(64)])
    with running_kernels_on(RangeCheck()):
        assert dstr.decode(seal(bytearray(header.write() + sink.finish()))).max() == 255


@both_transforms
@pytest.mark.parametrize("perceptual", [False, True])
def test_the_steps_are_the_references(transform, perceptual):
    data = dstr.encode(photograph(16, 16, True), transform=transform, perceptual=perceptual)
    for plane in range(3):
        expected = 64 * step_matrix(Header.read(data), plane).ravel()
        assert plane_steps(read_header(data), plane) == expected.tolist()


def test_weights_are_what_the_kernels_can_take():
    for (transform, _), planes in TUNINGS.items():
        for weights in (tuning.weights for tuning in planes):
            assert np.array_equal(weights, weights.T) and weights.max() <= 124
            assert (weights[1:, 1:] if transform == "dstr" else weights.ravel()[1:]).min() >= 32
            others = weights.ravel()[1:]
            assert np.abs(np.rint(4096 / others) * others / 4096 - 1).max() < 0.004


def test_the_format_page_has_the_same_weights():
    page = (Path(__file__).parents[2] / "docs" / "format" / "compact.md").read_text("utf-8")
    rows = [line.split() for line in page.splitlines() if re.fullmatch(r"( +\d+){16}", line)]
    tables = [np.hstack([each.weights for each in TUNINGS[name, True]]) for name in ("dct", "dstr")]
    assert np.array_equal(np.array(rows, int), np.vstack(tables))


def test_a_set_brings_the_tuning_that_it_was_trained_for(tmp_path):
    for n in range(2):
        Image.fromarray(photograph(40 + n, 32)).save(tmp_path / f"{n}.png")
    run("tables", "train", tmp_path, "--perceptual", "--out", tmp_path / "set.json")
    tables, pixels = dstr.TableSet.load(tmp_path / "set.json"), photograph(40, 32)
    untrained = dstr.decode(dstr.encode(pixels, perceptual=True))
    for codec in dstr, dstr_reference:
        data = codec.encode(pixels, tables=tables)
        assert dstr.info(data).perceptual
        assert psnr(untrained, dstr.decode(data, tables=tables)) > 40
    with pytest.raises(ValueError, match="trained with perceptual=True"):
        dstr.encode(pixels, tables=tables, perceptual=False)


@pytest.mark.parametrize("codec", [dstr, dstr_reference])
def test_a_set_for_plain_steps_is_refused(codec):
    with pytest.raises(ValueError, match="trained with perceptual=False"):
        codec.encode(photograph(), tables=train([photograph(16, 16)]), perceptual=True)
