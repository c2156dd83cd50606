"""Packet logs parse the same, however a gateway saved them."""

import base64

import pytest

from dstr_tools.files.packet_logs import SUFFIXES, format_log, parse_log

PACKETS = [bytes(range(250, 0, -7)), b"\0\x0a\xfb\xff\xfe" * 7, b"\x0b\xad" * 16]

SPELLINGS = {
    "hex": bytes.hex,
    "upper": lambda p: p.hex().upper(),
    "spaces": lambda p: f"  {p.hex(' ')}\t",
    "no-break spaces": lambda p: p.hex(" ").replace(" ", "\xa0"),
    "words": lambda p: p.hex(" ", -2),
    "colons": lambda p: p.hex(":"),
    "dashes": lambda p: p.hex("-").upper(),
    "one prefix": lambda p: "0X" + p.hex(),
    "C array": lambda p: "".join(f"{byte:#04x}, " for byte in p),
    "Arduino": lambda p: " ".join(f"{byte:X}" for byte in p),
    "coloured": lambda p: f"\x1b[0;32m{p.hex()}\x1b[0m",
    "quoted": lambda p: f'"{p.hex()}",',
    "base64": lambda p: base64.b64encode(p).decode(),
    "URL-safe, unpadded": lambda p: base64.urlsafe_b64encode(p).decode().rstrip("="),
}


@pytest.mark.parametrize("spell", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_packets(spell):
    log = "\n".join(map(spell, PACKETS)).encode()
    assert list(parse_log(log)) == list(enumerate(PACKETS, 1))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_lines_keep_their_numbers_in_every_encoding(encoding, mark, end):
    lines = [mark, PACKETS[0].hex(), " ", "# pass 2", "RSSI: −97 dBm", mark + PACKETS[1].hex(), ""]
    log = end.join(lines).encode(encoding)
    assert list(parse_log(log)) == [(2, PACKETS[0]), (5, None), (6, PACKETS[1])]


def test_bytes_that_are_no_text_spoil_only_their_line():
    assert list(parse_log(b"00ff\n\x80\xe9\x85\n0102")) == [(1, b"\0\xff"), (2, None), (3, b"\1\2")]


@pytest.mark.parametrize("encoding", SUFFIXES)
def test_what_is_written_is_read(encoding):
    log = format_log(PACKETS, encoding).encode()
    assert [packet for _, packet in parse_log(log)] == PACKETS
