"""How many minimal cut sets there are, and the failed states as fundamental products."""

import sympy

from symrel.algebra.counting import count_by_size
from symrel.algebra.route import Route
from symrel.derivation.chain import Chain
from symrel.derivation.checks import tabulated, verified
from symrel.derivation.claims import Cell, Table
from symrel.derivation.ending import Answer
from symrel.derivation.say import say
from symrel.notation.tree import Name, Node, add, complement, integer, mul
from symrel.structure.minimal_sets import SHOWN_SETS, refer_to_sets
from symrel.structure.multiplying import introduce
from symrel.structure.sides import STATE
from symrel.structure.study import Study


def cut_count(study: Study, max_order: int | None = None) -> Answer:
    structure, work, reference = study.structure, study.work, study.structure.reference
    size = len(structure.components)
    orders = range(min(size, size if max_order is None else max_order) + 1)
    counts = count_by_size(structure.logic, structure.family(False), size)
    if sum(counts) <= SHOWN_SETS:
        work.say(say("count.by_order", source=refer_to_sets(study, False)[1]))
    else:
        work.say(say("count.by_diagram"))
    # The reference counts working components, and a cut set is made of the others.
    expected = count_by_size(reference.logic, reference.minimal(paths=False), size, by_odds=True)[::-1]

    def rows(numbers: list[int]) -> list[tuple[Cell, ...]]:
        return [(integer(order), integer(numbers[order])) for order in orders if numbers[order]]

    header = (say("header.order"), say("header.cut_sets"))
    work.add("count_by_order", Table(header, tuple(rows(counts))), tabulated(study.general, lambda: rows(expected)))
    name = Name("N", "cut")
    study.general.define(name, Route.of(sympy.Integer(sum(expected[order] for order in orders))))
    work.say(say("count.total") if max_order is None else say("count.total_up_to", order=max_order))
    chain = Chain(work, name, study.general)
    chain.equals(add(integer(counts[order]) for order in orders if counts[order]), "count")
    chain.simplify()
    return study.ending.conclude(chain)


def failed_states(study: Study) -> list[frozenset[str]]:
    structure, work, reference = study.structure, study.work, study.structure.reference
    failed = structure.logic.mirrored(~structure.function)
    sets = structure.listed(failed, "failed states", "ask for minimal_cuts, path_counts or unreliability")

    def product(members: frozenset[str]) -> Node:
        return mul(complement(STATE.leaf(n)) if n in members else STATE.leaf(n) for n in structure.components)

    def holds(table: Table) -> bool:
        listed = [members for members, _ in table.rows if isinstance(members, frozenset)]
        return [row[1] for row in table.rows] == list(map(product, listed)) and reference.are_states(
            listed, reference.event(reference.function, False), working=False
        )

    if structure.is_monotone and structure.set_count(False) <= SHOWN_SETS:
        work.say(say("failed.by_cuts", source=refer_to_sets(study, False)[1]))
    introduce(study, STATE)
    work.say(say("failed.products", count=len(sets), total=2 ** len(structure.components)))
    header = (say("header.failed"), say("header.product"))
    work.add("fundamental_products", Table(header, tuple((s, product(s)) for s in sets)), verified(Table, holds))
    work.note(say("failed.disjoint"))
    return list(sets)
