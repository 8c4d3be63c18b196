"""Values that differ between the versions of an exam: `choice(0.9, 0.95)` and `range(0.8, 0.95, 0.05)`."""

import random
import re
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from math import prod
from typing import Any

from symrel import limits
from symrel.derivation.inputs import as_formula, split_arguments
from symrel.errors import InputError
from symrel.exam.source import Text
from symrel.notation.latex import latex
from symrel.notation.names import Vocabulary
from symrel.notation.plain import plain
from symrel.notation.tree import Neg, Node, Num
from symrel.notation.value import value

_DRAWN = re.compile(r"\s*(choice|range)\s*\((.*)\)\s*", re.DOTALL | re.IGNORECASE)


@dataclass(frozen=True)
class Variable:
    """An entry of a problem's `values` (if `part` is None) or of a part's `at`; both are counted from 0."""

    problem: int
    part: int | None
    key: str
    options: tuple[str, ...]


Draw = dict[Variable, str]


def is_drawn(raw: object) -> bool:
    return isinstance(raw, str) and bool(_DRAWN.fullmatch(raw))


def _mappings(raw: Any, key: str) -> Iterator[tuple[int, Any]]:
    """Whatever has another shape is reported when the exam is answered."""
    listed = raw.get(key) if isinstance(raw, Mapping) else None
    return ((n, own) for n, own in enumerate(listed if isinstance(listed, list) else []) if isinstance(own, Mapping))


def variables(exam: Any) -> list[Variable]:
    found = []
    for number, problem in _mappings(exam, "problems"):
        places = [(None, problem.get("values")), *((n, part.get("at")) for n, part in _mappings(problem, "parts"))]
        for part, entries in places:
            for key, entry in entries.items() if isinstance(entries, Mapping) else ():
                if is_drawn(entry):
                    found.append(Variable(number, part, key, _options(entry)))
    return found


def _options(raw: str) -> tuple[str, ...]:
    found = _DRAWN.fullmatch(raw)
    assert found is not None
    texts = [own.strip() for own in split_arguments(found[2])]
    try:
        if not texts or (";" not in found[2] and re.search(r", .*[0-9],[0-9]|[0-9],[0-9].*, |\b0,[0-9]+,0,", found[2])):
            raise InputError("list its values with points in decimals, as in choice(0.9, 0.95), or with ; between them")
        formulas = [as_formula(own, f"a value of {found[1]}", Vocabulary()) for own in texts]
        if found[1].lower() == "range":
            return _range(formulas)
    except InputError as error:
        raise type(error)(f"in {raw}: {error}", raw) from None
    values = list(map(value, formulas))
    return tuple(text for place, text in enumerate(texts) if values[place] not in values[:place])


def _range(formulas: list[Node]) -> tuple[str, ...]:
    """Both ends belong to it. The default step is one in the last digit written."""
    signed = [(own.operand, -1) if isinstance(own, Neg) else (own, 1) for own in formulas]
    numbers = [sign * own.value for own, sign in signed if isinstance(own, Num)]
    if len(numbers) != len(formulas) or len(numbers) not in (2, 3):
        raise InputError("a range has two decimals or whole numbers and perhaps a step, as in range(0.8, 0.95, 0.05)")
    first, last = numbers[:2]
    step = numbers[2] if numbers[2:] else Decimal(1).scaleb(min(int(own.as_tuple().exponent) for own in numbers))
    if step <= 0 or last < first:
        raise InputError("a range goes from its smaller end to its larger, in positive steps")
    limits.require(float((last - first) / step), limits.RANGE_VALUES, "the number of values in a range")
    return tuple(f"{first + step * n:f}" for n in range(int((last - first) / step) + 1))


def combinations(drawn: list[Variable]) -> int:
    return prod(len(own.options) for own in drawn)


def draws(drawn: list[Variable], seed: int | None) -> Iterator[Draw]:
    """Every combination once, in the order that the seed gives. Without a seed, the first values come first."""
    # Of the methods of Random, only random() is promised to give the same numbers in every version of Python.
    chance = random.Random(seed or 0).random
    seen: set[tuple[str, ...]] = set()
    picked = tuple(own.options[0] for own in drawn)
    while len(seen) < combinations(drawn):
        if seed is not None or seen:
            picked = tuple(own.options[int(chance() * len(own.options))] for own in drawn)
        if picked not in seen:
            seen.add(picked)
            yield dict(zip(drawn, picked, strict=True))


def with_values(exam: Any, draw: Draw) -> Any:
    """A copy of the exam with the drawn values in their places, and for {{symbol}} in its prose."""
    if not draw:
        return exam
    exam = _copied(exam)
    # A part's own value wins over the problem's.
    for variable, text in sorted(draw.items(), key=lambda own: own[0].part is None):
        problem = exam["problems"][variable.problem]
        owner = problem if variable.part is None else problem["parts"][variable.part]
        entries = owner["values" if variable.part is None else "at"]
        entries[variable.key] = entries[variable.key].changed(text)
        for prose in [owner, *(part for _, part in _mappings(owner, "parts"))]:
            for key in ("title", "text"):
                if isinstance(prose.get(key), Text):
                    prose[key] = prose[key].changed(_filled(prose[key], variable.key, text))
    return exam


def _copied(raw: Any) -> Any:
    if not isinstance(raw, dict | list):
        return raw
    result = copy(raw)
    for key in raw if isinstance(raw, dict) else range(len(raw)):
        result[key] = _copied(raw[key])
    return result


def _filled(prose: str, key: str, text: str) -> str:
    written = latex(as_formula(text, "a value", Vocabulary()), small=True)

    def filled(gap: re.Match[str]) -> str:
        is_mathematics = len(re.findall(r"(?<!\\)\$+", prose[: gap.start()])) % 2
        return f"{{{written}}}" if is_mathematics else f"${written}$"

    return re.sub(rf"\{{\{{\s*{re.escape(key)}\s*\}}\}}", filled, prose)


def shown(draw: Draw, names: Mapping[tuple[int, int | None], str]) -> tuple[tuple[str, str], ...]:
    """Each value with its name in the table of answers; `names` are those of the problems and parts."""
    return tuple(
        (f"{names[own.problem, own.part]}: {own.key}", plain(as_formula(text, "a value", Vocabulary())))
        for own, text in draw.items()
    )
