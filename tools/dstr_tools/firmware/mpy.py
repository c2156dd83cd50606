"""Make .mpy files with mpy-cross, and find or replace the machine code of one."""

import subprocess
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

_MPY_VERSION = 6
_BYTECODE, _VIPER = 0, 2
_HAS_CHILDREN = 4
_FIRST_SIZED_OBJECT, _FIRST_NUMBER, _TUPLE = 5, 7, 10  # kinds of constant


class CompileError(ValueError):
    """A compiler refuses a module, or is missing."""


def compile_source(source: str, name: str, architecture: str | None) -> bytes:
    """`name` is the module's in a traceback. Only viper functions need an architecture."""
    import mpy_cross

    with TemporaryDirectory() as scratch:
        path = Path(scratch, "module.py")
        path.write_text(source, "utf-8")
        flags = ["-O3", "-s", name]  # -O3 drops line numbers, which would take RAM
        flags += [f"-march={architecture}"] if architecture else []
        compiler = mpy_cross.run(*flags, path, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise CompileError(f"mpy-cross cannot compile {name}: {complaint.strip()}")
        return path.with_suffix(".mpy").read_bytes()


def machine_code_of(module: bytes) -> bytes:
    """The code of a module's one viper function."""
    _, start, end = _locate(module)
    return module[start:end]


def module_around(code: bytes, name: str, architecture: str) -> bytes:
    """A module whose function `name` is this code, in place of an empty viper function's."""
    module = compile_source(f"@micropython.viper\ndef {name}(): pass", name, architecture)
    head, _, end = _locate(module)
    return module[:head] + _digits(len(code) << 3 | _VIPER) + code + module[end:]


def _locate(module: bytes) -> tuple[int, int, int]:
    """Where the viper function's description starts, and where its code starts and ends."""
    stream = BytesIO(module)
    if (version := stream.read(4)[1]) != _MPY_VERSION:
        raise CompileError(f"mpy-cross writes .mpy version {version}; install one that writes 6")
    names, constants = _number(stream), _number(stream)
    for _ in range(names):
        length = _number(stream)
        if not length & 1:  # an odd number stands for one of the firmware's own names
            stream.read(length // 2 + 1)
    for _ in range(constants):
        _skip_constant(stream)
    (places,) = _viper_functions(stream)
    return places


def _number(stream: BytesIO) -> int:
    """Seven bits a byte, highest first; the top bit says that more follow."""
    value, byte = 0, 0x80
    while byte & 0x80:
        (byte,) = stream.read(1)
        value = value << 7 | byte & 0x7F
    return value


def _digits(value: int, more: int = 0) -> bytes:
    return (_digits(value >> 7, 0x80) if value >> 7 else b"") + bytes([value & 0x7F | more])


def _skip_constant(stream: BytesIO) -> None:
    (kind,) = stream.read(1)
    if kind == _TUPLE:
        for _ in range(_number(stream)):
            _skip_constant(stream)
    elif kind >= _FIRST_SIZED_OBJECT:
        stream.read(_number(stream) + (kind < _FIRST_NUMBER))  # str and bytes end with a zero


def _viper_functions(stream: BytesIO) -> Iterator[tuple[int, int, int]]:
    head, description, start = stream.tell(), _number(stream), stream.tell()
    end = stream.seek(start + (description >> 3))
    if description & 3 != _BYTECODE:
        _number(stream)  # its flags
    if description & 3 == _VIPER:
        yield head, start, end
    if description & _HAS_CHILDREN:
        for _ in range(_number(stream)):
            yield from _viper_functions(stream)
