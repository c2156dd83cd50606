"""Count the instructions that QEMU runs, from its log of blocks."""

from collections import Counter
from collections.abc import Iterable
from threading import Thread


def log_of(*ranges: range) -> dict[str, str]:
    """The environment in which QEMU logs to stderr each block that it runs at these addresses."""
    spans = ",".join(f"{span.start:#x}+{len(span):#x}" for span in ranges)
    return {"QEMU_LOG": "in_asm,exec,nochain", "QEMU_DFILTER": spans}


class Log:
    """Reads a log while QEMU writes it."""

    def __init__(self, lines: Iterable[bytes]) -> None:
        self._turns: Counter[int] = Counter()
        self._reader = Thread(target=lambda: self._turns.update(turns_in(lines)), daemon=True)
        self._reader.start()

    def turns(self) -> Counter[int]:
        """Waits for the log's end."""
        self._reader.join()
        return self._turns


def turns_in(log: Iterable[bytes], afresh_at: bytes | None = None) -> Counter[int]:
    """By address. A block's instructions are listed once, just before it first runs.

    What ran before the line `afresh_at` does not count.
    """
    runs: Counter[bytes] = Counter()
    blocks: dict[bytes, list[int]] = {}
    listed: list[int] = []
    for line in log:
        if line.startswith(b"Trace"):
            runs[line] += 1
            if listed:
                blocks[line], listed = listed, []
        elif line.startswith(b"0x"):
            listed.append(int(line.partition(b":")[0], 16))
        elif line == afresh_at:
            runs.clear()
    turns: Counter[int] = Counter()
    for line, count in runs.items():
        for address in blocks[line]:
            turns[address] += count
    return turns
