"""A sender's name, made fit for a folder and for a level of a topic."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

DATABASE = "gateway.sqlite3"
_LONGEST = 100  # bytes
_RESERVED = re.compile(rf"(con|prn|aux|nul|com\d|lpt\d)(\.|$)|{DATABASE}", re.IGNORECASE)


def folder_names(name: str) -> Iterator[str]:
    """garden, garden-2, garden-3, ...: letters, digits, and single dots or hyphens between them."""
    words = re.sub(r"[^\w.]+|\.{2,}", "-", unicodedata.normalize("NFC", name))
    stem = re.sub(r"[.-]{2,}", "-", words).encode()[:_LONGEST].decode(errors="ignore").strip(".-")
    stem = f"_{stem}" if _RESERVED.match(stem) else stem or "sender"
    yield stem
    yield from (f"{stem}-{number}" for number in count(2))
