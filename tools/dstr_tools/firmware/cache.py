"""Keep what is slow to compile on disk, under a hash of all that it was made from."""

import os
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import NamedTemporaryFile

_DIGEST_BYTES = 32


def cached(inputs: object, make: Callable[[], bytes]) -> bytes:
    """`make()`, or what it gave before for the same `repr(inputs)`."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "dstr")
    except RuntimeError:  # this user has no home
        return make()
    path = folder / sha256(repr(inputs).encode()).hexdigest()
    with suppress(OSError):
        kept = path.read_bytes()
        if sha256(kept[_DIGEST_BYTES:]).digest() == kept[:_DIGEST_BYTES]:
            return kept[_DIGEST_BYTES:]
    made = make()
    with suppress(OSError):  # a cache that cannot be written only costs time
        folder.mkdir(parents=True, exist_ok=True)
        with NamedTemporaryFile(dir=folder, delete=False) as partial:
            partial.write(sha256(made).digest() + made)
        os.replace(partial.name, path)
    return made
