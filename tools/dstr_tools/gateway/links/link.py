"""What all links have in common: they deliver what they hear, and some can answer."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from dstr_tools.files.spellings import spell
from dstr_tools.files.uplinks import Uplink
from dstr_tools.gateway.reports import Reports


class Route(NamedTuple):
    """The way by which a packet came."""

    link: str
    via: str  # a topic, or a socket's address
    spelling: str
    network: str
    address: str
    port: int

    def wrap(self, request: bytes) -> bytes:
        """A request, in the form in which the packet came."""
        spelled = spell(request, self.spelling)
        in_base64 = spell(spelled, "base64").decode()
        if self.network == "things-stack":
            downlink = {"f_port": self.port, "frm_payload": in_base64, "priority": "NORMAL"}
            return json.dumps({"downlinks": [downlink]}).encode()
        if self.network == "chirpstack":
            fields = {"devEui": self.address, "confirmed": False, "fPort": self.port}
            return json.dumps(fields | {"data": in_base64}).encode()
        if self.network == "reyax":
            return f"AT+SEND={self.address},{len(spelled)},".encode() + spelled
        return spelled


@dataclass(frozen=True)
class Delivery:
    link: str
    sender: str  # of the uplinks that name none
    uplinks: list[Uplink]
    via: str = ""
    bookmark: str = ""  # where to go on reading after a restart
    acknowledge: Callable[[], object] | None = None  # called once it is stored


@dataclass(frozen=True)
class Station:
    """What a running link is given."""

    name: str  # the same after a restart
    deliver: Callable[[Delivery], None]  # waits while the gateway is behind
    bookmarks: dict[str, str]
    reports: Reports
    stopping: Event


class Link(ABC):
    name: str  # it holds no password
    can_answer = False

    @abstractmethod
    def listen(self, station: Station) -> None:
        """Deliver until the input ends or the gateway stops. An exception stops the gateway."""

    def answer(self, route: Route, request: bytes) -> None:
        raise OSError(f"{self.name} has no way back")
