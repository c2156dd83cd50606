"""Carry out one job with `udstr`. It runs on a board, on the unix port and on CPython.

A job is the name of a function here, its input buffers and its options. It gives a list of buffers.
"""

import binascii
import json
from array import array

import udstr
from udstr import runtime

FILLER = b"\xa5"


class ShortReads:
    """A file that gives 1, 2, ... 50 bytes at a time."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = self.count = 0

    def seek(self, at: int) -> None:
        self.at = at

    def readinto(self, buffer: bytearray) -> int:
        self.count = self.count % 50 + 1
        part = self.data[self.at : self.at + min(self.count, len(buffer))]
        buffer[: len(part)] = part
        self.at += len(part)
        return len(part)


def _frame(inputs: list, options: dict) -> object:
    return ShortReads(inputs[0]) if options.pop("file", False) else inputs[0]


def encode(inputs: list, options: dict) -> list:
    if "out" in options:
        options["out"] = bytearray(FILLER * options["out"])
    return [udstr.encode(_frame(inputs, options), **options)]


def encode_packets(inputs: list, options: dict) -> list:
    return [bytes(packet) for packet in udstr.encode_packets(_frame(inputs, options), **options)]


def fragments(inputs: list, options: dict) -> list:
    return [bytes(piece) for piece in udstr.fragments(inputs[0], **options)]


def encode_rows(inputs: list, options: dict) -> list:
    """Stream the frame in runs of 1, 3, 9, ... rows."""
    frame, data = inputs[0], bytearray()
    stride = options.get("stride") or len(frame) // options["height"]
    encoder = udstr.Encoder(options.pop("width"), options.pop("height"), data.extend, **options)
    start, run = 0, stride
    while start < len(frame):
        encoder.write(frame[start : start + run])
        start, run = start + run, run * 3
    encoder.close()
    return [data]


def decode(inputs: list, options: dict) -> list:
    if "out" in options:
        options["out"] = bytearray(FILLER * options["out"])
    return [udstr.decode(inputs[0], **options)[0]]


def decode_strips(inputs: list, options: dict) -> list:
    return [b"".join(bytes(strip) for _, strip in udstr.decode_strips(inputs[0], **options))]


def enlarge(inputs: list, options: dict) -> list:
    return [udstr.enlarge(inputs[0], **options)[0]]


def table(_: list, options: dict) -> list:
    module = __import__("udstr.tables." + options["group"], None, None, (options["name"],))
    return [getattr(module, options["name"])]


def kernel(inputs: list, options: dict) -> list:
    """One call of a kernel. It gives the result in decimal, and then each buffer."""
    blocks = [array(code, content) for code, content in zip(options["cells"], inputs)]
    arguments = [
        memoryview(blocks[each[0]])[each[1] : each[2]] if isinstance(each, list) else each
        for each in options["arguments"]
    ]
    return [str(runtime.load_kernel(options["name"])(*arguments)).encode()] + blocks


def run(call: str, inputs: list, options: dict) -> "list | str":
    """The buffers that a job gives, or its error."""
    if "key" in options:
        options["key"] = binascii.unhexlify(options["key"])
    if "tables" in options:
        options["tables"] = type("Tables", (), dict(map(_table_field, options["tables"].items())))
    try:
        return [bytes(result) for result in globals()[call](inputs, options)]
    except Exception as error:
        return "%s: %s" % (type(error).__name__, error)


def _table_field(field: tuple) -> tuple:
    name, value = field
    return name, binascii.unhexlify(value) if name in ("NAME", "DATA") else value


def answer(line: str) -> None:
    """Take a job, and print its error or its buffers. Tabs part the fields; buffers are base64.

    They stay out of the JSON, whose long strings take MicroPython seconds.
    """
    call, options, *inputs = line.split("\t")
    outcome = run(call, [binascii.a2b_base64(each) for each in inputs], json.loads(options))
    if isinstance(outcome, str):
        print(json.dumps(outcome))
    else:
        print("", *[binascii.b2a_base64(each)[:-1].decode() for each in outcome], sep="\t")
