"""A radio on a serial port, which may be unplugged and plugged in again."""

import os
import re
from contextlib import suppress
from pathlib import PurePath

import serial

from dstr_tools.gateway.links.link import Delivery, Link, Route, Station
from dstr_tools.gateway.links.messages import StreamReader

BAUD = 115_200
_PAUSE = 0.04  # seconds; a USB adapter holds bytes back for 16 ms


class SerialLink(Link):
    can_answer = True

    def __init__(self, address: str) -> None:
        match = re.fullmatch(r"([^?]+)(?:\?baud=([1-9][0-9]{1,7}))?", address)
        if not match:
            raise ValueError("a serial port's address has the form serial:///dev/ttyUSB0?baud=9600")
        device, baud = match[1], int(match[2] or BAUD)
        device = f"/{device}" if device.startswith("dev/") else device
        self.name = f"serial://{device}"
        pause = max(_PAUSE, 40 / baud)
        self._port = serial.Serial(None, baud, timeout=pause, write_timeout=2, exclusive=True)
        self._port.port = device
        try:
            self._port.open()
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno else str(error)
            raise ValueError(f"cannot open the serial port {device}: {reason}") from None

    def listen(self, station: Station) -> None:
        while not station.stopping.is_set():
            try:
                if not self._port.is_open:
                    self._port.open()
                station.reports.over(self.name)
                station.reports.news(f"listening on {self.name}")
                self._read(station)
            except OSError as error:
                station.reports.trouble(self.name, f"{self.name} is lost ({error}); trying again")
                station.stopping.wait(1)
            finally:
                with suppress(OSError):
                    self._port.close()

    def _read(self, station: Station) -> None:
        reader, sender = StreamReader(), PurePath(self._port.port or "").name
        while not station.stopping.is_set():
            data = self._port.read(max(self._port.in_waiting, 1))
            if uplinks := reader.feed(data) if data else reader.pause():
                station.deliver(Delivery(self.name, sender, uplinks))

    def answer(self, route: Route, request: bytes) -> None:
        is_raw = route.spelling == "raw" and not route.network
        self._port.write(route.wrap(request) + (b"" if is_raw else b"\r\n"))
