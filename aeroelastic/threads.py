"""One BLAS thread for the analyses: their matrices are small, and more threads only wait for each other."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

# The limit holds for the whole process, so the first analysis to start sets it and the last to end lifts it.
_lock = threading.Lock()
_running: list[None] = []
_limit = ExitStack()


def limit_before_loading() -> None:
    """Ask for one thread, unless the user has asked for a number. numpy reads this as it loads."""
    if not _is_chosen():
        os.environ.update(dict.fromkeys(_SETTINGS, "1"))


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread for the enclosed work, unless the user has asked for a number."""
    if _is_chosen():
        yield
        return
    with _lock:
        if not _running:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _running.append(None)
    try:
        yield
    finally:
        with _lock:
            _running.pop()
            if not _running:
                _limit.close()


def _is_chosen() -> bool:
    return any(name in os.environ for name in _SETTINGS)


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401 (it has a BLAS of its own, which must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
