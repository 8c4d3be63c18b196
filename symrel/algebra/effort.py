"""A deadline for SymPy's open-ended routines, counted in function calls.

Unlike a signal or a process it works in a notebook and on Windows, and unlike a clock it gives the same solution on
every machine. Since one call on huge numbers can take long, a clock may back it up.
"""

import sys
import time
from collections.abc import Callable
from inspect import CO_GENERATOR
from math import inf
from typing import Any, TypeVar

T = TypeVar("T")


class _Spent(BaseException):
    """Not an Exception, which SymPy would catch and carry on from."""


class _Counter:
    """Called at each call. Work under an inner deadline counts towards the `outer` one too."""

    def __init__(self, calls: int, outer: object, seconds: float) -> None:
        self.outer = outer if isinstance(outer, _Counter) else None
        self.calls: int = min(calls, self.outer.left) if self.outer else calls
        self.left: int = self.calls
        self.end: float = min(time.monotonic() + seconds, self.outer.end if self.outer else inf)

    def __call__(self, frame: Any, _event: str, _argument: Any) -> None:
        self.left -= 1
        if not self.left & 31 and time.monotonic() > self.end:
            self.left = -1
        # Python ignores an exception from a generator that is being closed.
        if self.left < 0 and not frame.f_code.co_flags & CO_GENERATOR:
            raise _Spent


def within_effort(calls: int, work: Callable[[], T], apart: bool = False, seconds: float = inf) -> T | None:
    """The result of `work`, or None if it needs more calls, or SymPy has no method. One `apart` has its own count."""
    before = sys.gettrace()
    counter = _Counter(calls, None if apart else before, seconds)
    sys.settrace(counter)
    try:
        return work()
    except (_Spent, NotImplementedError, ValueError, TypeError, RecursionError):
        return None
    finally:
        if counter.outer:
            counter.outer.left -= counter.calls - counter.left
        sys.settrace(before)
