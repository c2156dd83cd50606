"""What one record of a log or a link holds, and who sent it: a line of text, or JSON."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from dstr.packets.readings import framings
from dstr_tools.files.spellings import MOST_FIELDS, Field, fields_in, from_base64, opened

_DEEPEST = 8  # of JSON's nesting
_MOST_VALUES = 200  # of one JSON object
_SENDER_KEYS = "device_id", "dev_id", "deviceId", "device", "devEUI", "dev_eui", "imei", "sender"

_JSON_START = re.compile(r'\{\s*"|\[\s*[{"]')
# `mosquitto_sub -v`, perhaps after a time. A topic has a slash, and is no date.
_TOPIC = re.compile(
    r"(?:\d[\d:.TZ+-]{7,40} ){0,2}(?![\d/]+[ T])([^\s/,\"]{0,200}/[^\s,\"]{0,400}) "
)
_REYAX = re.compile(r"\+RCV=(\d{1,5}),\d{1,3},")
_ROCKBLOCK = re.compile(r'[^,]{0,40},"?([^,"]{1,100})"?,"?(MO|MT)"?,')


@dataclass(frozen=True)
class Uplink:
    """One message. At most one of its fields is a packet, a fragment or a file."""

    fields: list[Field]
    sender: str = ""  # for people; empty, if only the link knows
    identity: str = ""  # what tells senders of one name apart
    network: str = ""  # "things-stack", "chirpstack" or "reyax", which take an answer in their way
    address: str = ""  # the sender's, in that network
    port: int = 1  # LoRaWAN's

    def readings(self) -> Iterator[bytes]:
        return (reading for field in self.fields for reading in framings(field.data))


def uplinks_in(record: str) -> list[Uplink]:
    """Empty only for what is known to be no uplink, such as a network server's other events."""
    topic = _TOPIC.match(record)
    uplinks = _of_json(record)
    if uplinks is None:
        uplinks = _of_text(record, topic.end() if topic else 0)
    return [replace(u, sender=topic[1]) if topic and not u.sender else u for u in uplinks]


def _of_text(line: str, start: int) -> list[Uplink]:
    if match := _REYAX.search(line):
        fields = fields_in(line[match.end() :])
        return [Uplink(fields, f"node-{match[1]}", network="reyax", address=match[1])]
    if match := _ROCKBLOCK.match(line):
        return [Uplink(fields_in(line[match.end() :]), match[1])] if match[2] == "MO" else []
    if start and (fields := fields_in(line[start:])):
        return [Uplink(fields)]
    return [Uplink(fields_in(line))]


def _of_json(record: str) -> list[Uplink] | None:
    start = _JSON_START.search(record)
    if not start or "b'" in record[: start.start()]:
        return None
    try:
        value = json.JSONDecoder().raw_decode(record, start.start())[0]
    except (ValueError, RecursionError):
        return None
    found = list(_walk(value, "", _DEEPEST))
    uplinks = [uplink for uplink in found if uplink]
    if not any(uplink is None or uplink.network for uplink in found):
        # The packet may stand beside the JSON, which then only tells of its signal.
        uplinks.append(Uplink(fields_in(record[: start.start()])))
    return uplinks


def _walk(value: Any, sender: str, depth: int) -> Iterator[Uplink | None]:
    """None stands for a network server's event that is no uplink."""
    if isinstance(value, dict) and depth:
        if "end_device_ids" in value:
            yield _things_stack(value)
        elif "deviceInfo" in value or ("devEUI" in value and "fPort" in value):
            yield _chirpstack(value)
        else:
            sender = next(filter(None, (_text(value, key) for key in _SENDER_KEYS)), sender)
            values = list(islice(value.values(), _MOST_VALUES))
            fields = [field for each in values for field in _fields_of(each)]
            if fields:
                yield Uplink(sorted(fields, key=lambda f: -len(f.data))[:MOST_FIELDS], sender)
            for each in values:
                if isinstance(each, dict | list):
                    yield from _walk(each, sender, depth - 1)
    elif isinstance(value, list) and depth:
        for each in value:
            if fields := _fields_of(each):
                yield Uplink(fields, sender)
            else:
                yield from _walk(each, sender, depth - 1)


def _fields_of(value: Any) -> list[Field]:
    if isinstance(value, list) and value:  # as Node-RED writes a buffer
        with suppress(TypeError, ValueError):
            return [Field(bytes(value), "hex")]
    return fields_in(value) if isinstance(value, str) else []


def _things_stack(event: dict[str, Any]) -> Uplink | None:
    device = _text(event, "end_device_ids", "device_id") or _text(
        event, "end_device_ids", "dev_eui"
    )
    application = _text(event, "end_device_ids", "application_ids", "application_id")
    return _lorawan(
        _text(event, "uplink_message", "frm_payload"),
        _text(event, "uplink_message", "f_port"),
        Uplink([], device, f"{application}/{device}", "things-stack"),
    )


def _chirpstack(event: dict[str, Any]) -> Uplink | None:
    """Version 3 has at the top what version 4 has in deviceInfo."""
    eui = _text(event, "deviceInfo", "devEui") or _text(event, "devEUI")
    name = _text(event, "deviceInfo", "deviceName") or _text(event, "deviceName")
    about = Uplink([], name or eui, eui, "chirpstack", eui)
    return _lorawan(_text(event, "data"), _text(event, "fPort"), about)


def _lorawan(payload: str, port: str, about: Uplink) -> Uplink | None:
    if not payload:
        return None
    number = int(port) if re.fullmatch(r"[1-9][0-9]{0,2}", port) else 1
    return replace(about, fields=opened(Field(from_base64(payload), "raw")), port=number)


def _text(value: Any, *keys: str) -> str:
    """The string or whole number at a path. Empty, if anything else is there."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return str(value) if type(value) in (str, int) else ""
