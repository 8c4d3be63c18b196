"""A deadline for SymPy's open-ended routines, counted in function calls.

Unlike a signal or a process it works in a notebook and on Windows, and unlike a clock it gives the same solution on
every machine.
"""

import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from typing import Any, TypeVar

T = TypeVar("T")


class _Spent(BaseException):
    """Not an Exception, which SymPy would catch and carry on from."""


def within_effort(calls: int, work: Callable[[], T]) -> T | None:
    """The result of `work`, or None if it needs more calls, or SymPy has no method."""
    left = calls

    def count(frame: Any, event: str, _argument: Any) -> None:
        nonlocal left
        left -= event == "call"
        # Python ignores an exception from a generator that is being closed.
        if left < 0 and event == "call" and not frame.f_code.co_flags & CO_GENERATOR:
            raise _Spent

    before = sys.getprofile()
    sys.setprofile(count)
    try:
        return work()
    except (_Spent, NotImplementedError, ValueError, TypeError, RecursionError):
        return None
    finally:
        sys.setprofile(before if callable(before) else None)
