"""Availability when each component has its own crew: h of the components' availabilities, with no chain to solve."""

from dataclasses import replace

from symrel.algebra.route import Route
from symrel.derivation.ending import Answer
from symrel.derivation.say import say
from symrel.derivation.scope import Scope
from symrel.derivation.setting import Setting
from symrel.markov import names
from symrel.markov.generator import Generator
from symrel.markov.process import Process, Transition
from symrel.markov.quantities import Quantities
from symrel.markov.valuation import valuation
from symrel.notation.names import as_subscript
from symrel.notation.rewrite import reindexed
from symrel.notation.tree import Apply, Call, Frac, Name, Neg, Node, add, mul, relation
from symrel.structure.model import Model
from symrel.structure.reliability import probability
from symrel.structure.repair import parameters, rates
from symrel.structure.sides import RELIABILITY, UNRELIABILITY
from symrel.structure.study import Study

BY_STRUCTURE = ("availability", "unavailability", "point_availability")
_SHOWN = 6


def has_independent_repair(model: Model) -> bool:
    return bool(model.repair_rates) and not model.causes and (model.crews is None or model.crews >= len(model.laws))


def _formula(failure: Node, repair: Node, is_timed: bool) -> Node:
    total = add([failure, repair])
    if not is_timed:
        return Frac(repair, total)
    return add([Frac(repair, total), mul([Frac(failure, total), Call("exp", (Neg(mul([total, names.T])),))])])


def study_of(model: Model, setting: Setting, asked: str) -> Study:
    """The system with each component's availability in place of its reliability."""
    (failure, repair), is_timed = rates(model), asked == "point_availability"
    # This refuses a negative rate by its name.
    valuation(
        Process(("0",), (), parameters(model), None, indices=tuple(map(as_subscript, failure)), sizes=model.sizes),
        setting,
    )
    chances = tuple((name, _formula(failure[name], repair[name], is_timed)) for name in failure)
    study = Study(replace(model, works=True, chances=chances, laws=()), setting)
    whole: dict[Node, Node] = {RELIABILITY.whole: names.AVAILABILITY, UNRELIABILITY.whole: names.UNAVAILABILITY}
    timed = {own: Apply(name, (names.T,)) for own, name in whole.items() if isinstance(name, Name)}
    study.valued.rename = lambda name: (timed if is_timed else whole).get(name, name)
    return study


def availability(study: Study, model: Model, asked: str) -> Answer:
    work, index, is_timed = study.work, study.index_letter, asked == "point_availability"
    failure, repair = rates(model)
    pairs = {name: (failure[name], repair[name]) for name in failure}
    patterns = {tuple(reindexed(own, as_subscript(name), index) for own in pair) for name, pair in pairs.items()}
    shown = {index: patterns.pop()} if len(patterns) == 1 else dict(pairs)
    if not work.recall(study.key("availabilities")):
        work.remember(study.key("availabilities"))
        work.say(
            say(
                "repair.alternates_in_time" if is_timed else "repair.alternates",
                leaf=RELIABILITY.leaf(index),
                index=index,
            )
        )
        for name, (down, up) in list(shown.items())[:_SHOWN]:
            alone = Process(("up", "down"), (Transition(0, 1, down), Transition(1, 0, up)), (), frozenset({0}))
            meaning = Quantities(Generator(alone, {}), work.domain).expression(
                names.POINT_AVAILABILITY if is_timed else names.AVAILABILITY
            )
            scope = Scope(work.domain)
            scope.define(RELIABILITY.leaf(name), Route.of(meaning))
            work.add("two_states", relation(RELIABILITY.leaf(name), "=", _formula(down, up, is_timed)), scope)
        work.say(*[say("repair.others_alike")] * (len(shown) > _SHOWN), say("repair.independent"))
    return study.ending.conclude(probability(study, UNRELIABILITY if asked == "unavailability" else RELIABILITY))
