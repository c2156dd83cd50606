"""The golden streams pin the format: they decode to the same pixels for ever."""

import hashlib
import json
from array import array

import pytest
import typer

import dstr
from command_line import run
from dstr.core.header import SAMPLINGS, TRANSFORMS
from dstr_tools.generate.device import all_kernels
from dstr_tools.verify import golden
from dstr_tools.verify.backends.ranges import RangeCheck
from dstr_tools.verify.cases.catalogue import section
from dstr_tools.verify.cases.on_host import with_tables


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "new"
    run("verify", "--export", folder)
    return folder


def test_every_option_has_a_golden_stream():
    assert {case.name for case in section("options")} <= {each.name for each in golden.goldens()}
    headers = [dstr.info(g.job.inputs[0]) for g in golden.goldens() if g.job.call == "decode"]
    assert {header.transform for header in headers} == {*TRANSFORMS, None}  # max_error has none
    assert {header.sampling for header in headers} == set(SAMPLINGS)


def test_each_exported_stream_decodes_to_its_hash(exported):
    streams = json.loads((exported / "streams.json").read_text())["streams"]
    assert len({entry["stream"] for entry in streams}) == len(golden.goldens())
    for entry in streams:
        path = exported / entry["stream"]
        options = with_tables(entry["options"]) | {"format": getattr(dstr, entry["format"])}
        if path.suffix == ".hex":
            packets = [bytes.fromhex(line) for line in path.read_text().split()]
            pixels = dstr.decode_packets(packets, **options)
        else:
            pixels = dstr.decode(path.read_bytes(), **options)
        assert hashlib.sha256(pixels).hexdigest() == entry["sha256"], entry["name"]
        assert pixels.tobytes() == (exported / entry["pixels"]).read_bytes()
        assert pixels.shape[:2] == (entry["height"], entry["width"])


def test_each_kernel_can_be_checked_from_its_exported_vectors_alone(exported):
    for kernel in all_kernels():
        described = json.loads((exported / "kernels" / f"{kernel.name}.json").read_text())
        call = described["calls"][-1]
        places = {name: at for name, at in call["arguments"].items() if isinstance(at, list)}
        codes = {at[0]: " BH i"[described["cell_bits"][name] // 8] for name, at in places.items()}
        blocks = [array(codes[n], cells) for n, cells in enumerate(call["before"])]
        buffers = {name: memoryview(blocks[n])[a:b] for name, (n, a, b) in places.items()}
        result = RangeCheck()(kernel, tuple((call["arguments"] | buffers).values()))
        assert (result, [list(block) for block in blocks]) == (call["result"], call["after"])


def test_an_export_never_writes_among_other_files(exported):
    assert "is not empty" in run("verify", "--export", exported, expect=1).errors


def test_an_update_changes_no_stream_unless_the_version_is_discarded(tmp_path, monkeypatch):
    first, second = section("options")[:2]
    old = golden.Golden(first.name, golden.goldens()[-1].job, "an older hash")
    released, newest = tmp_path / "released.jsonl", tmp_path / "newest.jsonl"
    monkeypatch.setattr(golden, "FILES", [released, newest])
    monkeypatch.setattr(golden, "section", lambda title: [first, second])
    released.touch()
    newest.write_text(old.line() + "\n")
    golden.update()
    assert [each.name for each in golden.goldens()] == [first.name, second.name]
    assert golden.goldens()[0] == old
    with pytest.raises(typer.BadParameter):
        golden.update(discard_version=1)
    golden.update(discard_version=2)
    assert golden.goldens()[0].trial().name == first.name
