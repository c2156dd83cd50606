"""The instructions that the interpreter itself runs for a job: bytecode, calls and the collector.

They are counted on the 32-bit ARM MicroPython under QEMU, with the RP2040's bundle.
"""

import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import MicroPythonError, command32, environment, interpreter
from dstr_tools.firmware.selection import DEFAULT_FEATURES
from dstr_tools.verify.backends.processors import qemu_log
from dstr_tools.verify.cases.jobs import Job

_HEAP = "256K"
# The first run imports. Packets are taken one at a time, as a radio would.
_SCRIPT = """
import sys, udstr
frame = bytearray({size})
open("frame", "rb").readinto(frame)
def run():
    result = udstr.{call}(frame, **{options})
    if not isinstance(result, bytearray):
        for _ in result:
            pass
run()
sys.stderr.write("start\\n")
run()
sys.stderr.write("stop\\n")
"""


def interpreters_instructions(job: Job) -> int:
    """For an encode, once its modules are loaded. The kernels' own are left out."""
    (frame,) = job.inputs
    command = [*interpreter(command32()), "-X", f"heapsize={_HEAP}", "-c"]
    # Kernels lie in anonymous memory; the interpreter and its libraries come from files.
    maps = subprocess.check_output([*command, "print(open('/proc/self/maps').read())"], text=True)
    spans = re.findall(r"^(\w+)-(\w+) r-xp .* /", maps, re.MULTILINE)
    log = qemu_log.log_of(*(range(int(start, 16), int(stop, 16)) for start, stop in spans))
    with TemporaryDirectory() as name:
        folder = Path(name)
        bundle.write(bundle.build(DEFAULT_FEATURES, ["native"], "armv6m", source=False), folder)
        (folder / "frame").write_bytes(frame)
        script = _SCRIPT.format(size=len(frame), call=job.call, options=job.options)
        with subprocess.Popen(
            [*command, script], cwd=folder, env=environment(folder) | log, stderr=subprocess.PIPE
        ) as qemu:
            assert qemu.stderr
            count = qemu_log.turns_in(_up_to_stop(qemu.stderr), afresh_at=b"start\n").total()
            qemu.stderr.read()
    if not count:
        raise MicroPythonError("DSTR_MICROPYTHON32 names no interpreter that runs under QEMU")
    return count


def _up_to_stop(lines: Iterable[bytes]) -> Iterator[bytes]:
    for line in lines:
        if line == b"stop\n":
            return
        yield line
    raise MicroPythonError("the job did not end on the 32-bit MicroPython")
