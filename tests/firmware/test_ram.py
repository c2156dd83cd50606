"""The RAM that `dstr firmware` states is what the jobs take on a 32-bit MicroPython."""

import re

import pytest

from command_line import run
from dstr_tools.bench import footprints
from dstr_tools.firmware import ram

STALE = "run `python -m dstr_tools.bench.footprints`"


def stated(folder, *options):
    report = run("firmware", "--board", "esp32", "--out", folder, *options).text
    rows = re.findall(r"^ +(\w.*?) +(\d+) KB +(\d+) KB$", report, re.MULTILINE)
    return {job: (int(grey), int(colour)) for job, grey, colour in rows}


def test_a_bundle_states_its_own_jobs_with_frame_and_code(tmp_path):
    jobs = stated(tmp_path, "--features", "encode")
    assert list(jobs) == ["encode a frame in RAM", "encode a file"]
    code = sum(path.stat().st_size for path in tmp_path.rglob("encode_*dstr_tiles.mpy")) / 2048
    grey, colour = jobs["encode a frame in RAM"]
    assert grey > 75 + code and colour > 150 + code and jobs["encode a file"][1] < 75


@pytest.mark.system
def test_the_stated_heaps_are_within_3_kilobytes():
    recorded = {(each.job, each.colour): each for each in ram.footprints()}
    with footprints.board() as rp2040:
        for name, colour, _, script in footprints.jobs():
            footprint = recorded[name, colour]
            assert footprints.kernels_of(rp2040, script) == footprint.kernels, STALE
            assert rp2040.run(script, footprint.heap + 3072) is not None, STALE
            assert rp2040.run(script, footprint.heap - 3072) is None, STALE
