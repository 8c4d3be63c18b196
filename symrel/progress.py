"""Telling whoever waits how far long work has come."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)
_REPORTS = 200


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    """`listener` gets what is being done, how much of it is done, and how much there is."""
    before = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(before)


def report(what: str, done: int, total: int) -> None:
    if listener := _LISTENER.get():
        listener(what, done, total)


def tracked(items: Iterable[T], total: int, what: str) -> Iterable[T]:
    """The same items. When nobody listens, this costs nothing."""

    def told() -> Iterator[T]:
        stride = total // _REPORTS + 1
        for done, item in enumerate(items):
            if not done % stride:
                report(what, done, total)
            yield item

    return told() if _LISTENER.get() else items
