"""A solved exam, as the writers get it."""

from collections.abc import Iterator
from dataclasses import dataclass

from symrel.derivation.derivation import Derivation
from symrel.derivation.step import Step


@dataclass(frozen=True)
class Statement:
    """A model as the solution states it, and as the question sheet does."""

    solution: Derivation
    sheet: Derivation


@dataclass(frozen=True)
class Part:
    """`objection` says why the part's claim is false, if it is."""

    id: str
    text: str
    points: str
    derivation: Derivation
    change: Statement | None = None
    objection: str = ""
    counterexample: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Problem:
    id: str
    title: str
    text: str
    statement: Statement
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Paper:
    title: str
    text: str
    problems: tuple[Problem, ...]

    def steps(self) -> Iterator[Step]:
        for problem in self.problems:
            changes = (part.change.solution for part in problem.parts if part.change)
            for derivation in (problem.statement.solution, *changes, *(part.derivation for part in problem.parts)):
                for step in derivation.steps:
                    yield from step.walk()
