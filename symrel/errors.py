"""Everything that symrel raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symrel.derivation.derivation import Derivation


class SymrelError(Exception):
    """The base of all symrel's errors."""


class InputError(SymrelError, ValueError):
    """The input cannot be used. `culprit` is the offending value; one read from a file knows its line.

    `others` are further mistakes that were seen at the same time.
    """

    def __init__(self, message: str, culprit: object = None) -> None:
        super().__init__(message)
        self.line: int | None = getattr(culprit, "line", None)
        self.others: list[InputError] = []


class LimitError(InputError):
    """The input is valid, but the work or the answer would pass one of the stated limits."""


class BrokenAssumptionError(InputError):
    """The values do not meet `assume`. When they were drawn for a version, others are drawn."""


class ClaimError(SymrelError):
    """A `claim` is false. `derivation` derives the true result and shows the counterexample."""

    def __init__(self, message: str, derivation: "Derivation", counterexample: dict[str, str]) -> None:
        super().__init__(message)
        self.derivation = derivation
        self.counterexample = counterexample


class CheckError(SymrelError):
    """A step disagrees with its second route. This is a fault in symrel, and the step is never printed."""


def raise_all(mistakes: list[InputError]) -> None:
    if mistakes:
        mistakes[0].others += mistakes[1:]
        raise mistakes[0]


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among the valid ones, with the nearest that is."""
    choices = list(valid)
    by_lower = {choice.lower(): choice for choice in choices}
    typed = str(name).lower()
    near = [own for own in by_lower if typed.startswith(own + " ")] or get_close_matches(typed, by_lower, n=1)
    if near:
        remedy = f"did you mean '{by_lower[near[0]]}'?"
    elif choices:
        remedy = "choose from " + ", ".join(choices[:30]) + (", ..." if len(choices) > 30 else "")
    else:
        remedy = "there is none to choose from here"
    return InputError(f"unknown {kind} '{name}'; {remedy}", name)
