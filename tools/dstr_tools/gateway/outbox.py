"""Publish each written picture as Home Assistant's MQTT camera takes it: the PNG's own bytes."""

import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Event
from typing import TYPE_CHECKING

from dstr_tools.gateway.darkroom import PICTURES, Darkroom
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.links.addresses import Secrets, read_broker
from dstr_tools.gateway.links.link import Link

if TYPE_CHECKING:
    from dstr_tools.gateway.links.mqtt import MqttLink

SENDER = "{sender}"


@dataclass(frozen=True)
class Outbox:
    link: "MqttLink"
    topic: str

    def work(self, database: Database, darkroom: Darkroom, stopping: Event) -> None:
        """A picture stays marked until the broker has confirmed it."""
        while not stopping.wait(0.1):
            with suppress(OSError, sqlite3.OperationalError):  # the link and the intake tell of it
                for row in database.all(
                    f"{PICTURES} WHERE to_publish ORDER BY pictures.id LIMIT 99"
                ):
                    with suppress(FileNotFoundError):
                        png = darkroom.path(row, row["written"]).read_bytes()
                        topic = self.topic.replace(SENDER, row["folder"])
                        is_confirmed = self.link.publish(topic, png, keep=True)
                        while not is_confirmed(0.2):  # paho sends it again after a lost connection
                            if stopping.is_set():
                                return
                    with database.transaction():
                        database.all(
                            "UPDATE pictures SET to_publish = 0 WHERE id = ? AND to_publish = ?",
                            *(row["id"], row["to_publish"]),
                        )


def outbox_for(target: str, sources: Sequence[Link], secrets: Secrets) -> Outbox:
    """A topic at the first broker among the sources, or a whole address. It has its own link."""
    from dstr_tools.gateway.links.mqtt import MqttLink

    if target.lower().startswith(("mqtt://", "mqtts://")):
        broker, topic = read_broker(target, secrets)
    elif brokers := [link.broker for link in sources if isinstance(link, MqttLink)]:
        broker, topic = brokers[0], target
    else:
        raise ValueError("no source is a broker, so give --publish as mqtt://HOST:PORT/TOPIC")
    if not topic or not topic.isprintable() or set(topic) & set("+#") or "://" in topic:
        raise ValueError(f"--publish takes a topic with no + or #; {SENDER} stands for the sender")
    return Outbox(MqttLink(broker), topic)
