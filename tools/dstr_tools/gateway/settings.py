"""What a gateway is told, and its fixed limits."""

from dataclasses import dataclass, field
from pathlib import Path

from dstr import TableSet

MAX_PIXELS = 2592 * 1952  # a 5-megapixel camera's
LONGEST_MESSAGE = 2_000_000  # bytes
MOST_UPLINKS = 2000  # in one message


@dataclass(frozen=True)
class Settings:
    out: Path
    quiet: float = 10  # seconds
    ask: bool = False
    enhance: bool = False
    tables: list[TableSet] = field(default_factory=list)
    keys: dict[bytes, bytes] = field(default_factory=dict)
    max_pixels: int = MAX_PIXELS
    keep_days: float = 30
    keep_megabytes: float = 500
