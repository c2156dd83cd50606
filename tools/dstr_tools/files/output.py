"""Write output whole or not at all, and never over the input. The path `-` is a pipe."""

import io
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PIPE = Path("-")


def read_whole(path: Path | str) -> bytes:
    if Path(path) != PIPE:
        return Path(path).read_bytes()
    if not sys.stdin or sys.stdin.isatty():
        raise ValueError("nothing is piped to standard input; pipe a file in, or name one")
    return sys.stdin.buffer.read()


def write_whole(path: Path | str, data: bytes | bytearray | str, durable: bool = False) -> None:
    """Write beside the target and then rename, so that a failure leaves what was there.

    A `durable` file is on the disk before it has its name.
    """
    path = Path(path)
    if isinstance(data, str):
        data = data.encode()
    if path == PIPE:
        if sys.stdout.isatty() and not data.isascii():
            raise ValueError("standard output is a terminal; redirect it, or name a file")
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        if is_stream(path):
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data, durable)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device, which takes bytes as they come and is never replaced."""
    return path == PIPE or (path.exists() and not path.is_file() and not path.is_dir())


def write_figure(path: Path, figure: "Figure", dpi: int = 100) -> None:
    """As PNG."""
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=dpi)
    write_whole(path, file.getvalue())


def _replace(target: Path, data: bytes | bytearray, durable: bool) -> None:
    partial = target.with_name(f".dstr-{os.urandom(6).hex()}.partial")
    try:
        partial.write_bytes(data)
        if durable:
            with partial.open("ab") as file:
                os.fsync(file.fileno())
        with suppress(OSError):  # no earlier file, or a file system without permissions
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def refuse_overwriting(sources: Iterable[Path], targets: Iterable[Path]) -> None:
    """Raise if a target is one of the sources, under any name or link."""
    read = {_identity(source, 0) for source in sources} - {None}
    for target in targets:
        if _identity(target, 1) in read:
            raise ValueError(f"the output {target} is also an input; choose another name")


def _identity(path: Path, descriptor: int) -> tuple[int, int] | None:
    """What all names of a regular file share. A pipe may be redirected to one."""
    where = descriptor if path == PIPE else path
    if not os.path.isfile(where):
        return None
    status = os.stat(where)
    return status.st_dev, status.st_ino
