"""Datagrams. A sender is a host, since a board that wakes has another port."""

import json
import socket
from contextlib import suppress

from dstr_tools.gateway.links.addresses import bound_socket, joined
from dstr_tools.gateway.links.link import Delivery, Link, Route, Station
from dstr_tools.gateway.links.messages import uplinks_of_message


class UdpLink(Link):
    can_answer = True

    def __init__(self, host: str, port: int) -> None:
        self._socket = bound_socket(host, port, socket.SOCK_DGRAM)
        with suppress(OSError):  # for bursts; the system may grant less
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._socket.settimeout(0.2)
        self.address = self._socket.getsockname()[:2]
        self.name = f"udp://{joined(*self.address)}"

    def listen(self, station: Station) -> None:
        station.reports.news(f"listening on {self.name}")
        with self._socket:
            while not station.stopping.is_set():
                with suppress(TimeoutError, ConnectionResetError):  # Windows tells of a lost answer
                    message, source = self._socket.recvfrom(0xFFFF)
                    uplinks = uplinks_of_message(message)
                    station.deliver(Delivery(self.name, source[0], uplinks, json.dumps(source)))

    def answer(self, route: Route, request: bytes) -> None:
        self._socket.sendto(route.wrap(request), tuple(json.loads(route.via)))
