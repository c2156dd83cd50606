"""Seeded models of a link that loses packets."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Packet = TypeVar("Packet")


def lose(packets: Sequence[Packet], loss: float, burst: float = 1, seed: int = 0) -> list[Packet]:
    """The packets that arrive, when the share `loss` of them is lost, to within a packet.

    With `burst` 1 every choice of packets is as likely as any other. Above 1, losses come in runs
    of that mean length, which are placed at random and may touch.
    """
    if not 0 <= loss <= 1:
        raise ValueError(f"loss={loss!r} is no share from 0 to 1")
    if not burst >= 1:
        raise ValueError(f"burst={burst!r} is no mean length of 1 packet or more")
    random = Random(seed)
    # A fraction of a packet is lost that often, so that the mean over seeds is `loss` itself.
    count = min(int(loss * len(packets) + random.random()), len(packets))
    bursts: list[int] = []
    for _ in range(count):
        if not bursts or random.random() < 1 / burst:
            bursts.append(0)
        bursts[-1] += 1
    events = bursts + [0] * (len(packets) - count)
    random.shuffle(events)
    arrives = [not length for length in events for _ in range(length or 1)]
    return [packet for packet, arrived in zip(packets, arrives, strict=True) if arrived]
