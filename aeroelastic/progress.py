"""How long work tells whoever is watching how far it has come. Without a watcher it costs nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

Watcher: TypeAlias = Callable[[str, int, int | None], None]
"""Takes the name of a task, the steps done, and the steps in all where that is known."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_Item = TypeVar("_Item")


def advance(task: str, done: int, total: int | None = None) -> None:
    """Say that ``done`` of ``total`` steps of ``task`` are finished."""
    if (watcher := _watcher.get()) is not None:
        watcher(task, done, total)


def track(items: Sequence[_Item], task: str) -> Iterator[_Item]:
    """The ``items``, each as one step of ``task``."""
    for done, item in enumerate(items):
        advance(task, done, len(items))
        yield item
    advance(task, len(items), len(items))


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """Send the progress of the enclosed work to ``watcher``."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
