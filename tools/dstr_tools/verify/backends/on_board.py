"""Run the trials on a connected board, through mpremote, with the `udstr` installed there."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from dstr_tools.firmware.micropython import MicroPythonError
from dstr_tools.verify.backends.comparison import compare
from dstr_tools.verify.backends.serial_port import Port, connect
from dstr_tools.verify.cases.catalogue import Case, sections
from dstr_tools.verify.cases.jobs import RUNNER, Job, Outcome, Target, parse_outcome
from dstr_tools.verify.report.faults import Fault
from dstr_tools.verify.report.rows import Check

_PIECE_BYTES = 768  # of a frame, sent at once: the board compiles each as source
_TIMED = "scene 160x120 GRAY mode={} quality=50"
_TIMING = """
import sys, time
def timed(frame, **options):
    udstr.encode(frame, **options)  # the first call imports
    start = time.ticks_us()
    data = udstr.encode(frame, **options)
    micros = time.ticks_diff(time.ticks_us(), start)
    kind = [k for k in ("plain", "viper", "native") if "udstr." + k in sys.modules][0]
    print(micros, kind, binascii.hexlify(data).decode())
"""


class Board:
    def __init__(self, port: Port) -> None:
        self.port = port

    def reset(self) -> None:
        """A soft reset, which alone frees native code on an ESP32."""
        self.port.reset()
        try:
            self.execute(RUNNER.read_text("utf-8"))
        except Fault as fault:
            raise MicroPythonError(
                f"the board cannot import udstr ({fault}); copy it with `dstr firmware`"
            ) from None

    def execute(self, source: str) -> str:
        printed, error = self.port.exec_raw(source)
        if error:
            raise Fault(error.decode().strip().splitlines()[-1])
        return str(printed.decode())

    def run(self, jobs: Sequence[Job]) -> Iterator[Outcome]:
        for job in jobs:
            outcome = self._answer(job)
            if isinstance(outcome, str) and outcome.startswith("MemoryError"):
                self.reset()  # the modules of earlier jobs fill the heap
                outcome = self._answer(job)
            yield outcome

    def _answer(self, job: Job) -> Outcome:
        try:
            return parse_outcome(self.execute(f"answer({job.line()!r})"))
        except Fault as fault:
            return str(fault)


@contextmanager
def checks(port: str, only: str = "") -> Iterator[list[Check]]:
    """The checks, for as long as the port is open."""
    cases = sections(only, "options", "frames", "extremes")
    with connect(port) as opened:
        board = Board(opened)
        board.reset()
        yield [
            Check("board = Numba", partial(_trials, board, cases)),
            Check("time of an encode", partial(_timing, board)),
        ]


def _trials(board: Board, cases: list[Case]) -> str:
    trials = [trial for case in cases for trial in case.on_device(case.trials())]
    if not trials:
        raise ValueError("those cases are all host only; choose others with --only")
    machine = board.execute("import sys; print(sys.implementation._machine)").strip()
    agreed = compare(Target("the board", board.run), trials, may_lack=True)
    if not agreed:
        raise Fault(f"the board's udstr lacks the modules for all {len(trials)} trials")
    lacking = f"; it lacks the modules for {len(trials) - agreed}" * (agreed < len(trials))
    return f"{agreed} trials on {machine}{lacking}"


def _timing(board: Board) -> str:
    """In the first mode that the board has."""
    for name in map(_TIMED.format, ("compact", "fixed", "subband")):
        trial = Case(name).trials()[0]
        (frame,) = trial.job.inputs
        board.reset()
        board.execute(f"{_TIMING}frame = bytearray({len(frame)})")
        for at in range(0, len(frame), _PIECE_BYTES):
            piece = frame[at : at + _PIECE_BYTES]
            board.execute(
                f"frame[{at}:{at + len(piece)}] = binascii.a2b_base64({b64encode(piece)!r})"
            )
        try:
            micros, backend, data = board.execute(f"timed(frame, **{trial.job.options})").split()
        except Fault as fault:
            if "board lacks" in str(fault):
                continue
            raise
        if difference := trial.difference([bytes.fromhex(data)]):
            raise Fault(f"encode of {name}: {difference}")
        return f"{name}: {int(micros) / 1000:.1f} ms with {backend} kernels"
    return ""
