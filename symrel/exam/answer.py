"""Answering every part of an exam. All of a file's mistakes are collected, and reported together."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import count, product
from string import ascii_lowercase
from typing import Any

from symrel.derivation.derivation import Derivation
from symrel.derivation.inputs import as_list, as_mapping, as_text, required
from symrel.derivation.setting import STATEMENT, Memory, Setting
from symrel.derivation.topic import Change, Topic
from symrel.errors import ClaimError, InputError
from symrel.exam.topics import TOPICS, topic_of
from symrel.notation.style import style
from symrel.render.paper import Paper, Part, Problem, Statement

CREDITS = ("subtitle", "author", "date")
EXAM_KEYS = ("title", *CREDITS, "text", "language", "notation", "problems")
PROBLEM_KEYS = ("id", "title", "text", "points", *TOPICS, "values", "assume", "parts")
PART_KEYS = ("id", "text", "points", "ask", "at", "claim", "given", "assume")


class Answerer:
    """`findings` are the messages about false claims and undecided parts, each with its exit status."""

    def __init__(self, source: str, remark: str = "") -> None:
        self.source, self._remark = source, remark
        self.findings: list[tuple[int, str]] = []
        self._is_changed = False
        self._errors: list[tuple[InputError, str]] = []

    def _at(self, line: int | None, message: object) -> str:
        return f"{self.source}{f':{line}' if line else ''}: {message}{self._remark}"

    @contextmanager
    def collecting(self, around: object = None) -> Iterator[None]:
        """Note a mistake and go on. One that does not know its line gets that of `around`."""
        try:
            yield
        except InputError as error:
            error.line = error.line or getattr(around, "line", None)
            self._errors.append((error, self._at(error.line, error)))

    def raise_mistakes(self) -> None:
        if self._errors:
            errors = sorted(self._errors, key=lambda entry: entry[0].line or 0)
            kinds = {type(error) for error, _ in errors}
            kind = kinds.pop() if len(kinds) == 1 else InputError
            raise kind("\n".join(dict.fromkeys(message for _, message in errors)), errors[0][0])

    def paper(self, raw: Any) -> Paper:
        entries = as_mapping(raw, "the exam", EXAM_KEYS)
        listed = as_list(required(entries, "problems", "the exam", raw), "'problems'")
        if not listed:
            raise InputError("the exam has no problems", entries["problems"])
        problems: list[Problem] = []
        for number, problem in enumerate(listed, 1):
            with self.collecting(problem):
                problems.append(self._problem(problem, number))
                _require_new(problems[-1].id, [earlier.id for earlier in problems[:-1]], "problem", problem)
        credits = tuple(filter(None, (_prose(entries, key) for key in CREDITS)))
        return Paper(_prose(entries, "title"), _prose(entries, "text"), tuple(problems), style(), credits)

    def _problem(self, raw: Any, number: int) -> Problem:
        entries = as_mapping(raw, "a problem", PROBLEM_KEYS)
        topic, keys = topic_of(entries, raw)
        model = topic.read(keys)
        parts = [as_mapping(part, "a part") and part for part in as_list(entries.get("parts") or [], "'parts'")]
        setting = Setting(values=entries.get("values") or None, assume=entries.get("assume") or None, part=STATEMENT)
        asked = {str(part.get("ask")) for part in parts if "given" not in part}
        statement, self._is_changed = _statement(topic, model, setting, asked), False
        answered: list[Part] = []
        mistakes = len(self._errors)
        for letter, part in zip(letters(), parts, strict=False):
            with self.collecting(part):
                label = str(as_text(part.get("id", letter), "a part's 'id'"))
                _require_new(label, [earlier.id for earlier in answered], "part", part)
                answered.append(self._part(part, topic, keys, model, replace(setting, part=label)))
        if len(self._errors) == mistakes:
            setting.memory.require_values_used()
        label = str(as_text(entries.get("id", number), "a problem's 'id'"))
        return Problem(
            label, _prose(entries, "title"), _prose(entries, "text"), statement, tuple(answered), _total(entries, parts)
        )

    def _part(self, raw: Any, topic: Topic, keys: Any, model: Any, setting: Setting) -> Part:
        shared, own = listed_assumptions(setting.assume), listed_assumptions(raw.get("assume"))
        setting = replace(setting, at=raw.get("at") or None, claim=raw.get("claim"), assume=shared + own)
        ask, original = required(raw, "ask", "a part", raw), model
        model = topic.read(topic.merged(keys, raw["given"])) if raw.get("given") else model
        is_restored, self._is_changed = self._is_changed, model != original
        differs = own or is_restored or self._is_changed
        change = (
            _statement(topic, model, setting, {str(ask)}, Change(original, is_restored, len(own))) if differs else None
        )
        options = {key: entry for key, entry in raw.items() if key not in PART_KEYS}

        def alone() -> Derivation:
            try:
                return topic.ask(model, ask, options, replace(setting, memory=Memory()), PART_KEYS)
            except ClaimError as error:
                return error.derivation

        part = partial(Part, setting.part, _prose(raw, "text"), _points(raw), alone=alone, change=change)
        try:
            derivation = topic.ask(model, ask, options, setting, PART_KEYS)
        except ClaimError as error:
            self.findings.append((1, self._at(getattr(setting.claim, "line", None), error)))
            return part(error.derivation, objection=str(error), counterexample=tuple(error.counterexample.items()))
        if not derivation.decided:
            self.findings.append(
                (3, self._at(getattr(raw, "line", None), f"part ({setting.part}), {ask}, stayed undecided"))
            )
        return part(derivation)


def _statement(topic: Topic, model: Any, setting: Setting, asked: set[str], change: Change | None = None) -> Statement:
    sheet = topic.describe(model, replace(setting, memory=Memory()), asked, True, change)
    return Statement(topic.describe(model, setting, asked, False, change), sheet)


def listed_assumptions(raw: Any) -> list[Any]:
    return [] if not raw else list(raw) if isinstance(raw, list) else [raw]


def letters() -> Iterator[str]:
    """a, b, ..., z, aa, ab, ..."""
    return ("".join(own) for length in count(1) for own in product(ascii_lowercase, repeat=length))


def _require_new(label: str, earlier: list[str], kind: str, culprit: object) -> None:
    if label in earlier:
        raise InputError(f"two {kind}s have the id '{label}'", culprit)


def _prose(entries: dict[str, Any], key: str) -> str:
    text = entries.get(key, "")
    if not isinstance(text, str):
        raise InputError(
            f"'{key}' must be text; put it in single quotes if it has a colon or begins with a bracket", text
        )
    return str(text).strip()


def _points(entries: dict[str, Any]) -> Decimal | None:
    points = _prose(entries, "points")
    if points and not re.fullmatch(r"[0-9]{0,9}[.,]?[0-9]{0,9}(?<=[0-9])\.?", points):
        raise InputError(f"'points' must be a number, but is '{points}'", entries["points"])
    return Decimal(points.rstrip(".").replace(",", ".")) if points else None


def _total(problem: dict[str, Any], parts: list[Any]) -> Decimal | None:
    """A problem's own points, or the sum of its parts' if each has some."""
    stated, listed = _points(problem), [own for own in map(_points, parts) if own is not None]
    total = sum(listed, Decimal())
    is_whole = bool(parts) and len(listed) == len(parts)
    if stated is not None and (total > stated or (is_whole and total != stated)):
        raise InputError(
            f"the problem has {stated} points, but those of its parts add up to {total}", problem["points"]
        )
    return total if is_whole else stated
