"""The sources of `dstr receive`. A library is imported only for a link that needs it."""

from pathlib import Path

from dstr_tools.gateway.links.addresses import Secrets, read_broker, read_host_and_port
from dstr_tools.gateway.links.link import Link


def link_for(source: str, secrets: Secrets) -> Link:
    """No error repeats an address, which could hold a password."""
    scheme, found, rest = source.partition("://")
    match scheme.lower() if found else "file":
        case "mqtt" | "mqtts":
            from dstr_tools.gateway.links.mqtt import MqttLink

            return MqttLink(*read_broker(source, secrets))
        case "serial":
            from dstr_tools.gateway.links.serial_port import SerialLink

            return SerialLink(rest)
        case "udp":
            from dstr_tools.gateway.links.udp import UdpLink

            return UdpLink(*read_host_and_port(rest.removesuffix("/"), "udp://HOST:PORT"))
        case "file":
            from dstr_tools.gateway.links.followed import follow

            return follow(Path(rest if found else source))
    raise ValueError(
        f"{scheme[:12]}:// is no source; give mqtt://, mqtts://, serial://, udp://, a file or -"
    )
