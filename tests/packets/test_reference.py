"""The reference and the integer codec read each other's packets."""

import re
from pathlib import Path

import numpy as np
import pytest

import dstr
import dstr_reference
from dstr.core.compact.steps import fitted
from dstr.core.header import Header
from dstr.core.packets import layout
from dstr_reference.container import Header as ReferenceHeader
from dstr_reference.packets.layout import SIZES, grade_steps
from dstr_tools.measures.metrics import psnr
from pictures import noise, photograph

CASES = {
    "hints": (photograph(), 100, 0, {}),
    "colour hints": (photograph(70, 50, colour=True), 100, 0, {}),
    "parity": (photograph(45, 33, colour=True), 51, 3, {"chroma": "4:4:4"}),
    "pieces": (noise(9, 13), 32, 2, {"quality": 100}),
    "long runs": (np.full((120, 160), 200, np.uint8), 51, 0, {"sampling": "half"}),
}


@pytest.mark.parametrize("transform", ["dstr", "dct"])
@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("writer", "reader"), [(dstr, dstr_reference), (dstr_reference, dstr)])
def test_one_reads_what_the_other_writes(writer, reader, name, transform):
    pixels, size, parity, options = CASES[name]
    packets = writer.encode_packets(pixels, size, parity, transform=transform, **options)
    file = writer.encode(pixels, transform=transform, **options)
    assert max(map(len, packets)) <= size
    assert np.array_equal(reader.decode_packets(packets[parity:][::-1]), reader.decode(file))
    assert reader.decode_packets(packets[-1:]).shape == pixels.shape


@pytest.mark.parametrize("colour", [False, True])
def test_both_mean_the_same_by_a_hint(colour):
    pixels = photograph(160, 120, colour)
    ours, theirs = (codec.encode_packets(pixels, 150) for codec in (dstr, dstr_reference))
    figures = [psnr(pixels, dstr.decode_packets(packets[1::2])) for packets in (ours, theirs)]
    assert figures[0] == pytest.approx(figures[1], abs=0.5)
    assert psnr(pixels, dstr_reference.decode_packets(ours[1::2])) > figures[0] - 3


def test_the_reference_keeps_to_its_limits():
    packets = dstr_reference.encode_packets(photograph(48, 32), 51, 1, max_bytes=400, max_packets=6)
    assert len(packets) == 6 and sum(map(len, packets)) <= 400


@pytest.mark.parametrize("transform", ["dstr", "dct"])
def test_both_have_the_same_steps_and_sizes(transform):
    header = Header(8, 8, "compact", "grey")
    header.transform = transform
    steps = [layout.step_of(grade, fitted(header)[1]) for grade in range(1024)]
    assert (
        steps
        == grade_steps(ReferenceHeader(8, 8, "compact", "grey", "full", transform))
        == sorted(steps)
    )
    assert tuple(divmod(size, 1 << 16) for size in layout.SIZES) == SIZES


def test_the_format_page_lists_the_same_sizes():
    page = (Path(__file__).parents[2] / "docs" / "format" / "packets.md").read_text("utf-8")
    listed = [tuple(map(int, found)) for found in re.findall(r"(\d+) +(\d+)×(\d+)", page)]
    assert listed == [(code, *size) for code, size in enumerate(SIZES, 1)]
