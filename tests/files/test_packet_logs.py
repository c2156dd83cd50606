"""Logs give their packets and fragments, however a gateway saved them."""

import base64
import json
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dstr
from dstr_tools.files.packet_logs import SUFFIXES, format_log, read_records
from network_servers import b64, chirpstack, things_stack
from pictures import photograph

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
    "C array in braces": lambda p: "uint8_t a[] = {" + ", ".join(f"{n:#04x}" for n in p) + "};",
    "escapes": lambda p: "got " + "".join(f"\\x{byte:02x}" for byte in p),
    "Arduino": lambda p: " ".join(f"{byte:X}" for byte in p),
    "Arduino's monitor": lambda p: "10:00:07.123 -> Received: " + " ".join(f"{n:X}" for n in p),
    "coloured": lambda p: f"\x1b[0;32m{p.hex()}\x1b[0m",
    "quoted": lambda p: f'"{p.hex()}",',
    "base64": b64,
    "URL-safe, unpadded": lambda p: base64.urlsafe_b64encode(p).decode().rstrip("="),
    "a time": lambda p: f"2026-01-05T10:00:00Z {p.hex()}",
    "a time, and spaces": lambda p: f"2026/01/05 10:00:00 {p.hex(' ')}",
    "a time, and base64": lambda p: f"[1767607200.5] rx data={b64(p)} rssi=-87",
    "signal strength": lambda p: f"{p.hex()},-87",
    "tabs": lambda p: f"17\t{b64(p)}\t-87\t9.5",
    "REYAX": lambda p: f"+RCV=7,{2 * len(p)},{p.hex().upper()},-87,9",
    "RN2483": lambda p: f"radio_rx  {p.hex().upper()}",
    "RAK": lambda p: f"+EVT:RXP2P:-87:9:{p.hex()}",
    "Wio-E5": lambda p: f'+TEST: RX "{p.hex()}"',
    "Python": repr,
    "Python, in a tuple": lambda p: f"Received (raw bytes): {bytearray(p), -87}",
    "decimal": lambda p: str(list(p)),
    "mosquitto_sub -v": lambda p: f"camera/0004a30b001c0530/up {b64(p)}",
    "RockBLOCK": lambda p: f'05/Jan/2026 10:00:00,RockBLOCK 12345,MO,{p.hex()},"51.5,-0.1",,9,1',
    "hex of base64": lambda p: f"RX {b64(p).encode().hex()}",
    "The Things Stack": lambda p: json.dumps(things_stack(p)),
    "its storage": lambda p: json.dumps({"result": things_stack(p)}),
    "with a topic": lambda p: "v3/app@ttn/devices/trap/up " + json.dumps(things_stack(p)),
    "indented": lambda p: json.dumps(things_stack(p), indent=2),
    "ChirpStack": lambda p: json.dumps(chirpstack(p)),
    "ChirpStack 3": lambda p: json.dumps({"devEUI": "AgICAgICAgI=", "fPort": 5, "data": b64(p)}),
    "any JSON": lambda p: json.dumps({"id": "0004A30B001C0530", "rx": [{"payload": p.hex()}]}),
    "Node-RED": lambda p: json.dumps({"payload": {"type": "Buffer", "data": list(p)}}),
    "JSON beside it": lambda p: p.hex() + ' {"rssi": -87}',
    "a radio's header": lambda p: (b"\xff\x07\x2a\0" + p).hex(),
    "a byte behind": lambda p: (p + b"\xa9").hex(),
    "both, padded": lambda p: repr(b"\xff\x07\x2a\0" + p.ljust(60, b"\0") + b"\xa9"),
}


@cache
def pieces_of(kind):
    pixels = photograph(48, 32)
    if kind == "packets":
        return dstr.encode_packets(pixels, 51)
    return dstr.fragments(dstr.encode(pixels), 11) if kind == "fragments" else [dstr.encode(pixels)]


def pictures_in(log):
    receiver = dstr.Receiver()
    for _, uplinks in read_records(log):
        for uplink in uplinks:
            receiver.add_one_of(uplink.readings())
    return receiver.pictures


@pytest.mark.parametrize("spell", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_picture(spell):
    for kind in "packets", "fragments", "file":
        log = "\n".join(map(spell, pieces_of(kind)[::-1])).encode()
        assert [picture.complete for picture in pictures_in(log)] == [True], kind


@pytest.mark.parametrize("indent", [None, 0, 2])
def test_a_json_array_gives_each_of_its_uplinks(indent):
    for wrap in chirpstack, bytes.hex:
        log = json.dumps([wrap(piece) for piece in pieces_of("fragments")], indent=indent)
        assert [picture.complete for picture in pictures_in(log.encode())] == [True]


def test_files_in_base64_may_be_wrapped_or_many():
    (file,) = pieces_of("file")
    assert [picture.file for picture in pictures_in(base64.encodebytes(file))] == [file]
    files = [dstr.encode(photograph(16, 16), quality=quality) for quality in range(20, 80, 9)]
    assert [p.file for p in pictures_in(format_log(files, "base64").encode())] == files


@pytest.mark.parametrize(
    ("name", "sender"),
    [
        ("hex", ""),
        ("a time, and spaces", ""),
        ("REYAX", "node-7"),
        ("RockBLOCK", "RockBLOCK 12345"),
        ("mosquitto_sub -v", "camera/0004a30b001c0530/up"),
        ("with a topic", "trap"),
        ("ChirpStack", "Gauge 1"),
    ],
)
def test_a_record_names_its_sender(name, sender):
    ((_, (uplink,)),) = read_records(SPELLINGS[name](pieces_of("packets")[0]).encode())
    assert uplink.sender == sender


def test_other_events_and_downlinks_are_passed_over():
    join, status = things_stack(b""), chirpstack(b"")
    del join["uplink_message"], status["data"]
    to_the_camera = "05/Jan/2026 10:00:00,RockBLOCK 12345,MT,0102030405060708090a0b0c,,,12,1"
    assert not list(
        read_records(f"{json.dumps(join)}\n{json.dumps(status)}\n{to_the_camera}".encode())
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_lines_keep_their_numbers_in_every_encoding(encoding, mark):
    first, second = pieces_of("packets")[:2]
    lines = [mark, first.hex(), " ", "# pass 2", "RSSI: −97 dBm", mark + second.hex(), ""]
    for end in "\n", "\r\n", "\r", "\r\r\n":
        records = {
            n: uplinks[0].fields for n, uplinks in read_records(end.join(lines).encode(encoding))
        }
        found = {n: [field.data for field in fields] for n, fields in records.items() if n}
        assert found == {2: [first], 5: [], 6: [second]}


def test_what_is_no_text_or_is_cut_spoils_only_itself():
    first, *rest = format_log(pieces_of("packets")).encode().splitlines()
    cut = json.dumps(things_stack(b""), indent=2).encode()[:90]
    log = b"\n".join([first, b"\x80\xe9\x85", cut, *rest])
    assert [picture.complete for picture in pictures_in(log)] == [True]


@pytest.mark.parametrize("encoding", SUFFIXES)
def test_what_is_written_is_read(encoding):
    log = format_log(pieces_of("packets"), encoding).encode()
    assert [uplinks[0].fields[0].data for _, uplinks in read_records(log)] == pieces_of("packets")


KEYS = st.sampled_from([*things_stack(b""), *chirpstack(b""), "frm_payload", "f_port", "devEUI"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=20),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(KEYS, inner, max_size=5),
    max_leaves=10,
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    junk=st.binary(max_size=80) | JSON.map(lambda value: json.dumps(value, indent=1).encode()),
    name=st.sampled_from(sorted(SPELLINGS)),
    at=st.integers(0, 400),
)
def test_junk_in_a_record_raises_nothing_and_spoils_no_other(junk, name, at):
    line = SPELLINGS[name](pieces_of("packets")[0]).encode()
    good = format_log(pieces_of("packets")).encode()
    log = b"\n".join([good[:9], junk, line[:at] + junk + line[at:], good])
    assert [picture.complete for picture in pictures_in(log)] == [True]
    assert not pictures_in(junk)


@pytest.mark.parametrize("unit", ["[", '{"a":', "b'", "0 ", "a/", "1,", "\\x", "0", "{\n", "}\n"])
def test_a_long_run_of_one_thing_is_read_to_its_end(unit):
    assert not pictures_in(b"{\n" + unit.encode() * 10_000 + b"!")
