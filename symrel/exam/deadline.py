"""A limit on time that needs neither a signal nor a process, and so also works in a notebook and on Windows."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from symrel.errors import LimitError

T = TypeVar("T")
# Python drops an exception that arrives in a destructor, so it is sent until it takes.
_AGAIN_SECONDS = 0.5


class OutOfTimeError(LimitError):
    pass


class _Alarm(BaseException):
    """Not an Exception, which SymPy would catch and carry on from."""


def within_time(seconds: float, work: Callable[[], T]) -> T:
    """The alarm rings between two steps of Python, so one long call of a compiled library must end first."""
    thread, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not done.wait(wait):
            wait = _AGAIN_SECONDS
            with lock:
                if not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Alarm))

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            done.set()
            with lock:
                pass
    except _Alarm:
        done.set()
        raise OutOfTimeError(f"the work passes the limit of {seconds:g} seconds; --time-limit raises it") from None
