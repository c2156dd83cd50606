"""Hold NumPy's BLAS to one thread.

Its threads spin while they wait for each other. On products as small as ours they gain little,
and lose up to 40 times over when another program has a core.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock

from threadpoolctl import ThreadpoolController

_turn = Lock()


@cache
def blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is the whole process's, so callers that have to set it take turns."""
    with _turn:
        if any(library["num_threads"] > 1 for library in blas().info()):
            with blas().limit(limits=1):
                yield
            return
    yield
