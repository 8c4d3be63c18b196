"""symrel's own solutions, checked as if a person had written them: as they are, and with slips planted."""

import random
import re
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

import pytest

from symrel import check
from symrel.checking.edits import places
from symrel.notation import tree
from symrel.notation.latex import SIGNS, latex
from tests.samples import WORKED, paper, solved

every_exam = pytest.mark.parametrize("path", WORKED, ids=lambda path: path.stem)


@cache
def report(path, with_model):
    return check(solved(path).latex(), path if with_model else None)


@every_exam
@pytest.mark.parametrize("with_model", [False, True], ids=["alone", "with the model"])
def test_a_worked_exam_has_no_wrong_step(path, with_model):
    found = report(path, with_model)
    assert [step for step in found.steps if step.verdict in ("wrong", "unread")] == []
    assert found.counts["proved"] + found.counts["numeric"] > 10 * found.counts["undecided"]


def slips(formula):
    names = sorted({own for own in formula.walk() if isinstance(own, tree.Name) and own.sub.isalnum()}, key=repr)
    exponents = {id(own.exponent) for own in formula.walk() if isinstance(own, tree.Pow)}
    for node, rebuild in places(formula):
        for place in range(1, len(node.terms)) if isinstance(node, tree.Add) else ():
            yield (
                "sign",
                rebuild(tree.Add((*node.terms[:place], tree.negative(node.terms[place]), *node.terms[place + 1 :]))),
            )
        if isinstance(node, tree.Num):
            larger = tree.Num(node.value + Decimal(1).scaleb(node.value.adjusted() - (node.value % 1 != 0)))
            yield "exponent" if id(node) in exponents else "coefficient", rebuild(larger)
        if node in names:
            yield from (("index", rebuild(own)) for own in names if own.base == node.base and own != node)


@dataclass
class Planted:
    kind: str
    start: int
    end: int
    text: str
    line: int


def has_equal_values(source, place, formula):
    """Where components may share a value, another index need not change anything."""
    problem = source[source.rfind(r"\section*", 0, place) : place]
    is_binary = all(own.base in "XY" for own in formula.walk() if isinstance(own, tree.Name))
    return not is_binary and bool(
        re.search(r"[pq]_\S+ = |reliability~?\s?\$|failure probability|lifetime|symmetry", problem)
    )


@cache
def planted(path):
    """One slip in each chain of the printed solution, in a step that the checker judges.

    That it changes the value is seen by the solution's own check of that step, which knows nothing of the checker.
    """
    source, chance, position, chains = solved(path).latex(), random.Random(path.stem), 0, []
    judged = {(step.line, step.column) for step in report(path, True).steps if step.verdict in ("proved", "numeric")}
    for step in (own for own in paper(path).steps() if isinstance(own.claim, tree.Relation)):
        claim = step.claim
        pattern = rf"(?<=[& ])({re.escape(SIGNS[claim.signs[-1]])}) (?:\\boxed\{{)?({re.escape(latex(claim.terms[-1]))})(?=\}}|\\\\|\n| )"
        found = re.compile(pattern).search(source, position, position + 6000)
        if not found or claim.signs[-1] not in ("=", "~"):
            continue
        position, line = found.end(), source.count("\n", 0, found.start()) + 1
        chains += [] if step.continues and chains else [[]]
        if (line, found.start() - source.rfind("\n", 0, found.start())) in judged:
            chains[-1].append((step, found, line))
    result = []
    for step, found, line in (chance.choice(chain) for chain in chains if chain):
        options = [
            own
            for own in slips(step.claim.terms[-1])
            if own[0] != "index" or not has_equal_values(source, found.start(), own[1])
        ]
        kind = chance.choice(sorted({kind for kind, _ in options})) if options else None
        formula = chance.choice([own for each, own in options if each == kind]) if kind else None
        if (
            kind
            and step.check(replace(step, claim=replace(step.claim, terms=(*step.claim.terms[:-1], formula)))) is None
        ):
            result.append(Planted(kind, *found.span(2), latex(formula), line))
    return result


@every_exam
def test_every_planted_slip_is_found_on_its_line(path):
    source = solved(path).latex()
    for slip in reversed(planted(path)):
        source = source[: slip.start] + slip.text + source[slip.end :]
    steps = check(source, path).steps
    wrong = {step.line for step in steps if step.verdict == "wrong"}
    assert [
        (slip, [own for own in steps if own.line == slip.line]) for slip in planted(path) if slip.line not in wrong
    ] == []


def test_enough_slips_of_every_kind_are_planted():
    counts = Counter(slip.kind for path in WORKED for slip in planted(path))
    print(counts, counts.total())
    assert counts.total() >= 300
    assert min(counts[kind] for kind in ("sign", "coefficient", "exponent", "index")) >= 10
