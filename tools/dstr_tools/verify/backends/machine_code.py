"""Compile a viper function with mpy-cross, and lift its Thumb code out of the .mpy file."""

import subprocess
from collections.abc import Iterator
from functools import cache
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import mpy_cross

from dstr_tools.verify.report.faults import Fault

_MPY_VERSION = 6
_BYTECODE, _VIPER = 0, 2
_HAS_CHILDREN = 4
_FIRST_SIZED_OBJECT, _FIRST_NUMBER, _TUPLE = 5, 7, 10  # kinds of constant


@cache
def thumb_code(source: str) -> bytes:
    """The armv6m code of the one viper function in a module's source."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "kernel.py")
        path.write_text(source, "utf-8")
        compiler = mpy_cross.run("-march=armv6m", path, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise Fault(f"mpy-cross refuses it: {complaint.replace(scratch, '').strip()}")
        stream = BytesIO(path.with_suffix(".mpy").read_bytes())
    if (version := stream.read(4)[1]) != _MPY_VERSION:
        raise ValueError(f"mpy-cross writes .mpy version {version}; install one that writes 6")
    names, constants = _number(stream), _number(stream)
    for _ in range(names):
        length = _number(stream)
        if not length & 1:  # an odd number stands for one of the firmware's own names
            stream.read(length // 2 + 1)
    for _ in range(constants):
        _skip_constant(stream)
    (code,) = _viper_functions(stream)
    return code


def _number(stream: BytesIO) -> int:
    """Seven bits a byte, highest first; the top bit says that more follow."""
    value, byte = 0, 0x80
    while byte & 0x80:
        (byte,) = stream.read(1)
        value = value << 7 | byte & 0x7F
    return value


def _skip_constant(stream: BytesIO) -> None:
    (kind,) = stream.read(1)
    if kind == _TUPLE:
        for _ in range(_number(stream)):
            _skip_constant(stream)
    elif kind >= _FIRST_SIZED_OBJECT:
        stream.read(_number(stream) + (kind < _FIRST_NUMBER))  # str and bytes end with a zero


def _viper_functions(stream: BytesIO) -> Iterator[bytes]:
    description = _number(stream)
    code = stream.read(description >> 3)
    if description & 3 != _BYTECODE:
        _number(stream)  # its flags
    if description & 3 == _VIPER:
        yield code
    if description & _HAS_CHILDREN:
        for _ in range(_number(stream)):
            yield from _viper_functions(stream)
