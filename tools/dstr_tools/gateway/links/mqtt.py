"""An MQTT broker. It keeps our session, and a message is acknowledged only once it is stored."""

import socket
import ssl
import sys
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from dstr_tools.files.messages import explain
from dstr_tools.gateway.links.addresses import PASSWORD_VARIABLE, Broker
from dstr_tools.gateway.links.link import Delivery, Link, Route, Station
from dstr_tools.gateway.links.messages import uplinks_of_message

REQUESTS = "/request"
# For each network: how an uplink's topic ends, and how a downlink's.
_DOWN = {"things-stack": ("/up", "/down/push"), "chirpstack": ("/event/up", "/command/down")}
_NO_UPLINKS = (REQUESTS, "/down/push", "/command/down")
_PNG = b"\x89PNG\r\n\x1a\n"


class MqttLink(Link):
    """With no topic, it only publishes."""

    can_answer = True

    def __init__(self, broker: Broker, topic: str = "") -> None:
        self.broker, self.topic = broker, topic
        self.name = f"{broker}/{topic}" if topic else str(broker)
        self._tls = _tls_context(broker) if broker.tls else None
        self._client: Client | None = None
        self._connections = 0  # that the broker has accepted
        self._failure: BaseException | None = None

    def listen(self, station: Station) -> None:
        session = sha256(f"{station.name} {self.name}".encode()).hexdigest()[:19]
        client = Client(
            CallbackAPIVersion.VERSION2,
            f"dstr{session}",  # 23 letters and digits, which every broker must take
            clean_session=not self.topic,
            userdata=station,
            manual_ack=True,
        )
        if self.broker.user:
            client.username_pw_set(self.broker.user, self.broker.secrets.password)
        if self._tls:
            client.tls_set_context(self._tls)
        client.reconnect_delay_set(1, 10)
        client.on_connect = self._guarded(self._connected)
        client.on_connect_fail = self._guarded(self._unreached)
        client.on_disconnect = self._guarded(self._lost)
        client.on_subscribe = self._guarded(self._subscribed)
        client.on_message = self._guarded(self._heard)
        client.connect_async(self.broker.host, self.broker.port)
        self._client = client
        client.loop_start()
        while not station.stopping.wait(0.1) and not self._failure:
            pass
        client.disconnect()
        client.loop_stop()
        if self._failure:
            raise self._failure

    def answer(self, route: Route, request: bytes) -> None:
        up, down = _DOWN.get(route.network, ("", REQUESTS))
        if not route.via.endswith(up):
            raise OSError(f"the topic {route.via} does not end in {up}, so its way back is unknown")
        self.publish(route.via.removesuffix(up) + down, route.wrap(request))

    def publish(self, topic: str, payload: bytes, keep: bool = False) -> Callable[[float], bool]:
        """Gives a function that waits so many seconds for the broker to confirm it."""
        if not self._client or not self._client.is_connected():
            raise ConnectionError(f"{self.broker} is not connected")
        sent = self._client.publish(topic, payload, qos=int(keep), retain=keep)

        def is_confirmed(seconds: float) -> bool:
            try:
                sent.wait_for_publish(seconds)
                return sent.is_published()
            except RuntimeError as error:
                raise ConnectionError(str(error)) from None

        return is_confirmed

    def _guarded(self, callback: Callable[..., None]) -> Callable[..., None]:
        """An exception would end paho's thread unnoticed."""

        def call(*arguments: Any) -> None:
            try:
                callback(*arguments)
            except Exception as error:
                self._failure = self._failure or error

        return call

    def _connected(self, client: Client, station: Station, _: Any, reason: Any, __: Any) -> None:
        if reason.is_failure:
            refusal = (
                f"{self.broker} refuses us: {reason}; the user goes before an @ in the address, "
                f"and the password in {PASSWORD_VARIABLE} or --password-file"
            )
            if not self._connections and str(reason) != "Server unavailable":
                raise ValueError(refusal)
            station.reports.trouble(f"refusal {self.name}", refusal)
            return
        self._connections += 1
        # A broker sends only so many messages ahead of our acknowledgements, so none may linger.
        if isinstance(connection := client.socket(), socket.socket):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        station.reports.over(self.name)
        if self.topic:
            client.subscribe(self.topic, qos=1)

    def _subscribed(self, _: Client, station: Station, __: int, reasons: Any, ___: Any) -> None:
        if reasons[0].is_failure:
            raise ValueError(f"{self.broker} refuses us the topic {self.topic}")
        station.reports.news(f"listening on {self.name}")

    def _unreached(self, _: Client, station: Station) -> None:
        error = sys.exception()  # paho calls this while it handles the error
        if isinstance(error, ssl.SSLCertVerificationError) and not self._connections:
            raise ValueError(
                f"the certificate of {self.broker} is not trusted: {error.verify_message}; "
                "--ca-file names an authority of your own"
            )
        reason = explain(error) if error else "no answer"
        station.reports.trouble(self.name, f"cannot reach {self.broker} ({reason}); trying again")

    def _lost(self, _: Client, station: Station, *__: Any) -> None:
        if not station.stopping.is_set() and not self._failure:
            station.reports.trouble(self.name, f"{self.broker} is lost; trying again")

    def _heard(self, _: Client, station: Station, message: MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = "unreadable"
        is_ours = topic.endswith(_NO_UPLINKS) or message.payload.startswith(_PNG)
        uplinks = [] if is_ours else uplinks_of_message(bytes(message.payload))
        acknowledge = partial(self._acknowledge, self._connections, message.mid, message.qos)
        station.deliver(Delivery(self.name, topic, uplinks, topic, acknowledge=acknowledge))

    def _acknowledge(self, connection: int, number: int, qos: int) -> None:
        """On a later connection the number could be another message's."""
        if self._client and connection == self._connections and self._client.is_connected():
            self._client.ack(number, qos)


def _tls_context(broker: Broker) -> ssl.SSLContext:
    ca_file = broker.secrets.ca_file
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise ValueError(f"cannot read certificates from {ca_file}: {explain(error)}") from None
