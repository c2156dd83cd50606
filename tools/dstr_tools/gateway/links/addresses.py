"""Read the addresses of brokers and sockets, and open a socket on one."""

import re
import socket
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

LOOPBACK = "127.0.0.1"
PASSWORD_VARIABLE = "DSTR_MQTT_PASSWORD"

_HOST_AND_PORT = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]*))(?::([0-9]{1,5}))?")
_FILTER = re.compile(r"(?:(?:[^/+#]*|\+)/)*(?:[^/+#]*|\+|#)")


@dataclass(frozen=True)
class Secrets:
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    tls: bool
    user: str
    secrets: Secrets

    def __str__(self) -> str:
        return f"{'mqtts' if self.tls else 'mqtt'}://{joined(self.host, self.port)}"


def read_broker(address: str, secrets: Secrets) -> tuple[Broker, str]:
    """mqtt://USER@HOST:PORT/TOPIC. The topic is taken as it stands, # and all."""
    scheme, _, rest = address.partition("://")
    authority, _, topic = rest.partition("/")
    user, _, place = authority.rpartition("@")
    if ":" in user:
        raise ValueError(
            "a password in an address shows in lists of processes; "
            f"put it in {PASSWORD_VARIABLE}, or in a file for --password-file"
        )
    tls = scheme.lower() == "mqtts"
    host, port = read_host_and_port(place, "mqtt://HOST:PORT/TOPIC", 8883 if tls else 1883)
    if not topic or not topic.isprintable() or not _FILTER.fullmatch(topic):
        raise ValueError(
            "a broker's address ends in a topic, as in mqtt://localhost/camera/#; "
            "+ stands for a whole level, and # for all the rest"
        )
    if not port:
        raise ValueError("a broker's port is from 1 to 65535")
    return Broker(host, port, tls, unquote(user), secrets), topic


def read_host_and_port(text: str, form: str, port: int | None = None) -> tuple[str, int]:
    """With no host, it is this machine alone."""
    match = _HOST_AND_PORT.fullmatch(f":{text}" if text.isdigit() else text.strip())
    if match and match[3]:
        port = int(match[3])
    if not match or port is None or port > 0xFFFF:
        raise ValueError(f"an address has the form {form}, with a port up to 65535")
    return match[1] or match[2] or LOOPBACK, port


def joined(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def bound_socket(host: str, port: int, kind: socket.SocketKind) -> socket.socket:
    try:
        # A name such as localhost may stand for both families, and boards have only IPv4.
        family, *_, address = min(socket.getaddrinfo(host, port, type=kind), key=lambda a: a[0])
        if kind == socket.SOCK_STREAM:
            return socket.create_server(address, family=family)
        opened = socket.socket(family, kind)
        try:
            opened.bind(address)
        except OSError:
            opened.close()
            raise
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise ValueError(f"cannot listen on {joined(host, port)}: {reason}") from None
    return opened
