"""A file that is too short for its size is refused before its frame is taken; no other is."""

import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import dstr
from dstr_reference.container import Header, checksum
from pictures import photograph

WAYS = [
    {},
    {"transform": "dct", "sampling": "half"},
    {"mode": "fixed"},
    {"mode": "fixed", "classes": 1},
    {"mode": "fixed", "sampling": "zigzag"},
    {"mode": "subband"},
    {"lossless": True},
    {"max_error": 1},
]
FLAT = np.full((1536, 2048), 128, np.uint8)


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_a_small_file_that_claims_121_megapixels_takes_no_memory(options):
    data = dstr.encode(photograph(16, 16), **options)
    dstr.decode(data)  # loads the kernels
    header = Header.read(data)
    claim = replace(header, width=11000, height=11000).write() + data[header.size : -3]
    tracemalloc.start()
    with pytest.raises(dstr.DecodeError, match="truncated"):
        dstr.decode(claim + checksum(claim))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_a_flat_picture_is_not_too_short(options):
    assert np.ptp(dstr.decode(dstr.encode(FLAT, **options))) == 0


def test_nor_is_it_with_the_most_certain_priors_or_against_itself():
    fields = {"MODE": "compact", "TRANSFORM": "dct", "SETTINGS": 0, "NAME": b"sure"}
    tables = SimpleNamespace(**fields, DATA=b"\xff" * 606)
    assert np.ptp(dstr.decode(dstr.encode(FLAT, tables=tables), tables=tables)) == 0
    scene = np.tile(photograph(64, 64), (16, 16))
    key = dstr.encode(scene)
    assert np.std(dstr.decode(dstr.encode(dstr.decode(key), key=key), key=key) - 1.0 * scene) < 10


@pytest.mark.parametrize(
    ("encoding", "decoding"),
    [({}, {"partial": True}), ({"mode": "fixed", "progressive": True}, {})],
)
def test_a_file_that_may_be_cut_may_be_of_any_length(encoding, decoding):
    data = dstr.encode(FLAT[:1024, :1024], **encoding)
    assert dstr.decode(data[:15], **decoding).shape == (1024, 1024)
