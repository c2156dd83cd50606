"""A bundle holds what its features need and no more, as MicroPython proves by running it."""

import re

import pytest

import dstr
from command_line import run
from dstr_tools.firmware import bundle
from dstr_tools.firmware.compiler import compile_modules
from dstr_tools.firmware.linking import is_linked
from dstr_tools.firmware.micropython import BACKENDS, run_script
from dstr_tools.firmware.selection import (
    DEFAULT_FEATURES,
    FEATURES,
    all_modules,
    complete,
    modules_for,
)
from dstr_tools.training import train
from pictures import photograph

PIXELS = photograph(48, 32, colour=True)
PRELUDE = f"import udstr\nframe = {PIXELS.tobytes()!r}\n"

# The numbers in an .mpy header, from MicroPython's py/persistentcode.h.
ARCHITECTURE_NUMBERS = {"armv6m": 4, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}


def write_bundle(folder, *options, board="rp2040", expect=0):
    return run("firmware", "--board", board, "--out", folder, *options, expect=expect)


def files_in(folder):
    return {
        path.relative_to(folder / "udstr").as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def printed_by(folder, expression):
    return run_script(f"{PRELUDE}print({expression})", library=folder).strip()


def encoding(**options):
    return f"udstr.encode(frame, 48, 32, udstr.RGB888, **{options}).hex()"


@pytest.mark.parametrize("architecture", ARCHITECTURE_NUMBERS)
def test_all_of_udstr_compiles_for_each_processor(architecture):
    paths = [path for path in all_modules() if architecture == "armv6m" or "viper/" in path]
    files = compile_modules(paths, architecture)
    assert {path[:-3] + ".mpy" for path in paths if not is_linked(path)} <= files.keys()
    for path, data in files.items():
        native = path.startswith("viper/") and path != "viper/__init__.mpy"
        assert data[:2] == b"M\6"
        assert data[2] == (ARCHITECTURE_NUMBERS[architecture] << 2 | 3 if native else 0), path


@pytest.mark.parametrize(
    ("board", "architecture", "kernels", "version"),
    [
        ("rp2040", "armv6m", "native", "1.23"),
        ("rp2350", "armv7emsp", "native", "1.23"),
        ("stm32", "armv7emsp", "native", "1.23"),
        ("esp32", "xtensawin", "viper", "1.23"),
        ("esp32s3", "xtensawin", "viper", "1.23"),
        ("ESP32C3", "rv32imc", "viper", "1.24"),
    ],
)
def test_a_board_gets_its_machine_code_and_true_sizes(
    tmp_path, board, architecture, kernels, version
):
    report = write_bundle(tmp_path / "a b", "--features", "enlarge", board=board).text
    files = files_in(tmp_path / "a b")
    assert files[f"{kernels}/enlarge_tile.mpy"][2] >> 2 == ARCHITECTURE_NUMBERS[architecture]
    assert {"native", "viper", "plain"} & {path.partition("/")[0] for path in files} == {kernels}
    assert f"{kernels} {architecture} machine code for MicroPython {version} or later" in report
    assert all(path.endswith(".mpy") for path in files)
    assert re.search(rf"flash: +{sum(map(len, files.values())):,} bytes", report)
    assert f"mpremote cp -r '{tmp_path}/a b/udstr' :" in report


@pytest.mark.parametrize(
    ("features", "options"),
    [
        ("compact", {"max_bytes": 400}),
        pytest.param(
            "compact,sampling", {"sampling": "half", "transform": "dct"}, marks=pytest.mark.system
        ),
        pytest.param(
            "fixed", {"mode": "fixed", "classifier": "segmentation"}, marks=pytest.mark.system
        ),
        pytest.param(
            "fixed",
            {"mode": "fixed", "allocation": "zonal-1", "transform": "hadamard"},
            marks=pytest.mark.system,
        ),
        pytest.param(
            "subband",
            {"mode": "subband", "transform": "med2", "max_bytes": 400},
            marks=pytest.mark.system,
        ),
        pytest.param("lossless", {"lossless": True}, marks=pytest.mark.system),
    ],
)
def test_each_half_of_a_codec_runs_alone(tmp_path, features, options):
    data = dstr.encode(PIXELS, **options)
    write_bundle(tmp_path, "--arch", "x64", "--features", features)
    assert printed_by(tmp_path, encoding(**options)) == data.hex()
    assert not any("decod" in path for path in files_in(tmp_path))
    write_bundle(tmp_path, "--arch", "x64", "--features", features, "--features", "decode")
    assert (
        printed_by(tmp_path, f"udstr.decode({data}, udstr.RGB888)[0].hex()")
        == dstr.decode(data).data.hex()
    )
    assert not any("encod" in path for path in files_in(tmp_path))


@pytest.mark.system
def test_a_streaming_bundle_codes_by_strips(tmp_path):
    write_bundle(tmp_path, "--arch", "x64", "--features", "encode,decode,streaming")
    script = f"""{PRELUDE}
data = bytearray()
encoder = udstr.Encoder(48, 32, data.extend, udstr.RGB888)
encoder.write(frame)
encoder.close()
print(b"".join(bytes(rows) for _, rows in udstr.decode_strips(data, udstr.RGB888)).hex())
"""
    expected = dstr.decode(dstr.encode(PIXELS))
    assert run_script(script, library=tmp_path).strip() == expected.data.hex()


@pytest.mark.system
def test_a_bundle_takes_trained_tables(tmp_path):
    write_bundle(tmp_path, "--arch", "x64", "--features", "fixed,tables")
    tables = train([PIXELS], "fixed", bpp=2)
    module = f"type('Set', (), {vars(tables) | {'NAME': tables.NAME}})"
    call = f"udstr.encode(frame, 48, 32, udstr.RGB888, tables={module}).hex()"
    assert printed_by(tmp_path, call) == dstr.encode(PIXELS, tables=tables).hex()


def test_the_default_bundle_sends_packets(tmp_path):
    write_bundle(tmp_path, "--arch", "x64")
    options = {"packet_size": 51, "parity": 1, "max_packets": 6}
    call = f"udstr.encode_packets(frame, 48, 32, format=udstr.RGB888, **{options})"
    expected = b"".join(dstr.encode_packets(PIXELS, **options))
    assert printed_by(tmp_path, f"b''.join({call}).hex()") == expected.hex()


@pytest.mark.parametrize(
    ("board", "options", "suffix"),
    [("circuitpython", [], ".py"), ("esp32", ["--kernels", "plain"], ".mpy")],
)
def test_plain_bundles_run_anywhere(tmp_path, board, options, suffix):
    write_bundle(tmp_path, *options, board=board)
    assert all(path.endswith(suffix) and "viper" not in path for path in files_in(tmp_path))
    assert printed_by(tmp_path, encoding()) == dstr.encode(PIXELS).hex()


def test_the_ram_estimate_is_a_little_under_what_a_64_bit_interpreter_takes(tmp_path):
    report = write_bundle(tmp_path, "--features", "all", "--kernels", "plain").text
    estimate = int(re.search(r"RAM: +about ([\d,]+)", report)[1].replace(",", ""))
    paths = (f"udstr/{path[:-4]}".removesuffix("/__init__") for path in files_in(tmp_path))
    script = f"""
import gc
names = {[path.replace("/", ".") for path in paths]}
gc.collect()
before = gc.mem_alloc()
for name in names:
    __import__(name)
gc.collect()
print(gc.mem_alloc() - before)
"""
    assert 0.65 < estimate / int(run_script(script, library=tmp_path)) < 1


def test_what_was_left_out_gets_an_error_that_says_so(tmp_path):
    write_bundle(tmp_path, "--arch", "x64", "--features", "encode")
    for call in encoding(mode="fixed"), encoding(sampling="half"), "udstr.decode(frame)":
        script = f"{PRELUDE}try: {call}\nexcept ValueError as error: print(error)"
        assert "this board lacks" in run_script(script, library=tmp_path)


def test_all_features_together_reach_every_module():
    assert modules_for(complete(["all"]), BACKENDS) == all_modules()


@pytest.mark.parametrize("feature", FEATURES)
def test_every_feature_has_modules_of_its_own(feature):
    least = {"encode", "compact"} - {feature}
    assert set(modules_for(least, BACKENDS)) < set(modules_for(least | {feature}, BACKENDS))


@pytest.mark.system
def test_the_sizes_for_bench_are_of_what_an_encode_loads():
    loaded = bundle.compact_encode_sizes()
    shipped = bundle.build(complete(DEFAULT_FEATURES), ["native"], "armv6m", source=False)
    assert {"__init__.mpy", "native/crc24.mpy"} < loaded.keys()
    assert loaded == {path: len(shipped[path]) for path in loaded}


def test_a_bundle_replaces_an_earlier_one_but_nothing_else(tmp_path):
    write_bundle(tmp_path, "--source")
    write_bundle(tmp_path, "--features", "enlarge")
    assert not any(path.endswith(".py") for path in files_in(tmp_path))
    (tmp_path / "udstr/mine.py").write_text("precious")
    before = files_in(tmp_path)
    assert "mine.py" in write_bundle(tmp_path, expect=1).errors
    assert files_in(tmp_path) == before


@pytest.mark.parametrize("suffix", [".py", ".mpy"])
def test_a_bundle_replaces_one_of_the_first_release(tmp_path, suffix):
    for module in "compact/encoder", "fixed/__init__", "header", "viper/crc24", "plain/crc16":
        (tmp_path / "udstr" / module).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "udstr" / (module + suffix)).write_bytes(b"old")
    for foreign in "compact/mine" + suffix, "header.txt":
        (tmp_path / "udstr" / foreign).write_bytes(b"precious")
        assert foreign in write_bundle(tmp_path, "--features", "enlarge", expect=1).errors
        (tmp_path / "udstr" / foreign).unlink()
    write_bundle(tmp_path, "--features", "enlarge")
    assert b"old" not in files_in(tmp_path).values()


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        (["--kernels", "viper"], {"viper"}),
        (["--kernels", "both"], {"viper", "plain"}),
        (["--source"], {"viper"}),
        (["--arch", "xtensawin"], {"viper"}),
    ],
)
def test_the_other_kinds_of_kernel_are_still_there(tmp_path, options, kinds):
    write_bundle(tmp_path, "--features", "enlarge", *options)
    assert {path.parent.name for path in tmp_path.rglob("enlarge_tile.*")} == kinds


@pytest.mark.parametrize(
    ("board", "options"),
    [
        ("arduino", []),
        ("rp2040", ["--features", "encode,video"]),
        ("rp2040", ["--kernels", "plain", "--arch", "armv7m"]),
        ("circuitpython", ["--kernels", "viper"]),
        ("circuitpython", ["--kernels", "native"]),
        ("rp2040", ["--kernels", "native", "--source"]),
    ],
)
def test_what_does_not_fit_is_refused(tmp_path, board, options):
    write_bundle(tmp_path, *options, board=board, expect=2)
    assert not list(tmp_path.iterdir())
