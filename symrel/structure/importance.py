"""Deriving an importance measure for some components."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from math import comb

import sympy
from sympy import Expr

from symrel.algebra.logic import all_of
from symrel.algebra.route import Route
from symrel.derivation.chain import Chain
from symrel.derivation.checks import tabulated, verified
from symrel.derivation.claims import Cell, Table
from symrel.derivation.ending import Column
from symrel.derivation.say import Say, say
from symrel.derivation.scope import weakest
from symrel.derivation.step import Status, Step
from symrel.errors import InputError
from symrel.notation import tree
from symrel.notation.names import as_subscript
from symrel.notation.plain import plain
from symrel.notation.rewrite import derivative, reindexed, substitute
from symrel.notation.tree import Name, Node, Relation, complement, integer, mul, power, size
from symrel.notation.value import value
from symrel.structure.measures import BIRNBAUM, MEASURES, Measure, Terms, cut_failure_name, define
from symrel.structure.minimal_sets import SHOWN_SETS, refer_to_sets
from symrel.structure.multiplying import introduce
from symrel.structure.reliability import general_formula, refer_to_probability
from symrel.structure.sides import UNRELIABILITY
from symrel.structure.study import Study
from symrel.structure.symmetry import add_symmetry, classes

Answer = Expr | Column
# Components that get lines of their own; and the longest formula to differentiate when all values are numbers.
SHOWN_COMPONENTS, _NUMERIC_SIZE = 12, 100


def asking(key: str) -> Callable[..., Answer | dict[str, Answer]]:
    """The question for a measure."""

    def answer(study: Study, component: str | None = None, definition: str = "cut_sets") -> Answer | dict[str, Answer]:
        measure = MEASURES["risk_reduction" if definition == "risk_reduction" else key]
        names = study.structure.components if component is None else [study.structure.component(component)]
        results = Importance(study, measure, names).answers(keyed=component is None)
        if component is not None:
            return results[names[0]]
        remark_on_largest(study, results)
        return results

    return answer


def remark_on_largest(study: Study, results: dict[str, Answer]) -> None:
    numbers = {name: result for name, result in results.items() if isinstance(result, Expr) and result.is_number}
    if len(numbers) == len(results) and len(set(numbers.values())) > 1:
        largest = max(numbers.values())
        study.work.note(say("importance.most", components=[name for name in numbers if numbers[name] == largest]))


class Importance:
    """The steps: the definition, the system's formula, each ingredient of the definition, then the measure."""

    def __init__(self, study: Study, measure: Measure, components: Sequence[str]) -> None:
        self.study, self.measure, self.work = study, measure, study.work
        self.side = study.side_for(UNRELIABILITY if measure.key not in ("birnbaum", "improvement_potential") else None)
        self.groups = classes(study, components, study.chances.__getitem__)
        self.firsts = [group[0] for group in self.groups]
        self.components = components
        self.known: dict[Node, Node] = {}
        for name in components:
            define(study, measure, self.side, name)

    def answers(self, keyed: bool = True, boxed: bool = True) -> dict[str, Answer]:
        """The measure of each component. If `keyed`, a claim names components."""
        ending = self.study.ending
        found = self.derive(lambda name, chain: ending.conclude(chain, name if keyed else None, boxed))
        return self._spread(found)

    def recalled(self) -> dict[str, Answer] | None:
        """The measure of each component, without repeating it, if earlier parts have it."""
        sources = self._earlier([self.measure.name(name) for name in self.firsts], self.measure.key)
        if not sources:
            return None
        self.work.say(say("importance.found_in", sources=sources))
        return self._spread({name: value(self.known[self.measure.name(name)]) for name in self.firsts})

    def _spread(self, found: dict[str, Answer]) -> dict[str, Answer]:
        first_of = {name: group[0] for group in self.groups for name in group}
        return {name: found[first_of[name]] for name in self.components}

    def derive(self, finish: Callable[[str, Chain], Answer]) -> dict[str, Answer]:
        """Write the measure of the first component in each group; `finish` ends each chain."""
        study, work, measure = self.study, self.work, self.measure
        if sources := self._earlier([measure.name(name) for name in self.firsts], measure.key):
            work.say(say("recall.formula", source=sources[0]))
            add_symmetry(study, self.groups, measure.name, study.valued)
            return self._each(lambda name: finish(name, self._restated(measure.name(name))))
        self._add_definition()
        add_symmetry(study, self.groups, measure.name, study.valued)
        is_tabled = study.is_numeric and len(self.firsts) > 2 and not self._is_plain_vote and self._formula is None
        if is_tabled:
            return self._table()
        if measure is BIRNBAUM:
            self._prepare_birnbaum()
            return self._each(lambda name: finish(name, self._birnbaum(name)))
        self._add_ingredients()
        return self._each(lambda name: finish(name, self._measure(name)))

    def _each(self, write: Callable[[str], Answer]) -> dict[str, Answer]:
        results = {}
        with ExitStack() as stack:
            for count, name in enumerate(self.firsts):
                if count == SHOWN_COMPONENTS < len(self.firsts) - 1:
                    left = len(self.firsts) - count
                    claim = say("importance.others", count=left)
                    self.work.add("other_components", claim, verified(Say, lambda c, left=left: c["count"] == left))  # type: ignore[misc]
                    stack.enter_context(self.work.aside())
                results[name] = write(name)
        return results

    def _earlier(self, names: list[Name], kind: str) -> list[Say]:
        """Where earlier lines have all of these quantities, if they do; their values are then known."""
        found = [self.work.recall(self.study.key(kind, name)) for name in names]
        facts = [fact for fact in found if fact]
        if len(facts) < len(found):
            return []
        self.known |= {name: fact.content for name, fact in zip(names, facts, strict=True)}
        return list(dict.fromkeys(map(self.work.source, facts)))

    def _keep(self, kind: str, chain: Chain) -> Chain:
        self.known[chain.name] = chain.formula
        self.work.remember(self.study.key(kind, chain.name), chain.formula)
        return chain

    def _restated(self, name: Node) -> Chain:
        chain = Chain(self.work, name, self.study.valued)
        chain.formula = self.known[name]
        if self.work.is_readable(chain.formula, chain.value):
            chain.equals(chain.formula, "recall")
        return chain

    def _add_definition(self) -> None:
        study, measure, index = self.study, self.measure, self.study.index_letter
        if measure.key == "fussell_vesely":
            study.structure.require_monotone("Fussell-Vesely importance by cut sets")
        terms = Terms(self.side, index)
        forms = measure.forms(terms)
        claim = Relation((measure.name(index), *forms), ("=",) * len(forms))
        if self.work.recall(claim):
            return

        def check(step: Step) -> Status | None:
            if not isinstance(step.claim, Relation):
                return None
            sides, signs = step.claim.terms, step.claim.signs
            cases = (
                Relation(tuple(reindexed(t, index, as_subscript(name)) for t in sides), signs)
                for name in self.firsts[:3]
            )
            return weakest(map(study.general.holds, cases)) and "given"

        introduce(study, self.side)
        self.work.say(
            say(
                f"definition.{measure.key}",
                index=index,
                cuts=cut_failure_name(index),
                birnbaum=terms.birnbaum,
                slope=terms.slope,
            )
        )
        self.work.add("definition", claim, check)
        self.work.remember(claim)
        if any(isinstance(node, tree.Apply) and len(node.arguments) > 1 for form in forms for node in form.walk()):
            one = self.side.given(((index, self.side.works),))
            self.work.say_once(say("notation.fixed", one=one, leaf=self.side.leaf(index)))

    @cached_property
    def _is_plain_vote(self) -> bool:
        top, names = self.study.structure.modules, self.study.structure.components
        is_vote = top.kind == "vote" and len(top.parts) == len(names) > 3
        return is_vote and len(set(self.study.chances.values())) == 1 and self.measure is BIRNBAUM

    @cached_property
    def _formula(self) -> Node | None:
        """The system's general formula, written down on first use, unless numbers are quicker than it."""
        if self.study.is_numeric and len(self.firsts) > 2:
            trial = general_formula(self.study.scratch(), self.side)
            if trial is None or size(trial) > _NUMERIC_SIZE:
                return None
        return general_formula(self.study, self.side)

    def _computed(self, name: str, works: bool) -> Expr:
        structure = self.study.structure
        return self.study.computed(
            structure.logic.restrict(structure.function, structure.index[name], works), self.side
        )

    def _prepare_birnbaum(self) -> None:
        study, work = self.study, self.work
        if self._is_plain_vote:
            top = study.structure.modules
            work.say(say("birnbaum.vote", others=len(top.parts) - 1, working=top.needed - 1))
        elif self._formula is None:
            work.say(say("importance.conditioned", source=refer_to_probability(study, self.side)[1]))
        elif study.is_general(self.side):
            work.say(say("birnbaum.differentiate"))
        else:
            reason = study.values_reason(self.side)
            work.say(
                say("birnbaum.differentiate_then_set", values=reason)
                if reason.arguments
                else say("birnbaum.differentiate_then")
            )

    def _birnbaum(self, name: str) -> Chain:
        study, terms = self.study, Terms(self.side, name)
        chain = Chain(self.work, terms.birnbaum, study.valued)
        if self._is_plain_vote:
            top, chance = study.structure.modules, self.work.written(study.chances[name])
            others, working = len(top.parts) - 1, top.needed - 1
            powers = [power(chance, working), power(complement(chance), others - working)]
            chain.equals(mul([tree.Call("binomial", (integer(others), integer(working))), *powers]), "critical_states")
            chain.equals(mul([integer(comb(others, working)), *powers]), "simplify", routine=True)
        elif self._formula is None:
            chain.equals(terms.swing, "definition")
            chain.put({terms.given(s): self.work.written(self._computed(name, s)) for s in (True, False)}, study.valued)
        else:
            chain.scope = study.general
            chain.equals(terms.slope, "definition")
            chain.equals(derivative(self._formula, self.side.leaf(name)), "differentiate", routine=True)
            if size(shorter := self.work.tidier.tidy(chain.value, chain.formula)) < 0.75 * size(chain.formula):
                chain.equals(shorter, "simplify", routine=True)
            study.put(chain)
        chain.simplify()
        return self._keep(BIRNBAUM.key, chain)

    def _needs(self, name: str) -> list[Node]:
        """The quantities in the formula for one component, other than the system's own probability."""
        terms = Terms(self.side, name)
        used = set(self.measure.forms(terms)[-1].walk())
        return [n for n in (terms.birnbaum, cut_failure_name(name), terms.given(True), terms.given(False)) if n in used]

    def _add_ingredients(self) -> None:
        study, work, side = self.study, self.work, self.side
        (needed,) = self._needs(self.firsts[0])
        is_birnbaum = needed == Terms(side, self.firsts[0]).birnbaum
        kind = BIRNBAUM.key if is_birnbaum else "ingredient"
        sources = self._earlier([name for first in self.firsts for name in self._needs(first)], kind)  # type: ignore[misc]
        write: Callable[[str], Chain]
        if sources:
            pass
        elif is_birnbaum:
            self._prepare_birnbaum()
            write = self._birnbaum
        elif self.measure.key == "fussell_vesely":
            if study.structure.set_count(False) <= SHOWN_SETS:
                work.say(say("importance.cuts", source=refer_to_sets(study, False)[1]))
            else:
                work.say(say("importance.cuts_by_diagram"))
            write = self._cut_failure
        else:
            works = needed == Terms(side, self.firsts[0]).given(True)
            if self._formula is None:
                work.say(say("importance.conditioned", source=refer_to_probability(study, side)[1]))
            else:
                work.say(
                    say(
                        "importance.fix",
                        value=tree.relation(side.leaf(study.index_letter), "=", integer(works == side.works)),
                    )
                )
            write = lambda name: self._conditioned(name, works)  # noqa: E731
        if not sources:
            self._each(lambda name: write(name).round())
        if side.whole in self.measure.forms(Terms(side, self.firsts[0]))[-1].walk():
            self.known[side.whole], source = refer_to_probability(study, side)
            sources = [*sources, source]
            self._require_risk(value(self.known[side.whole]))
        earlier = [source for source in dict.fromkeys(sources) if source != say("source.above")]
        work.say(say("importance.with", sources=earlier) if earlier else say("importance.hence"))

    def _require_risk(self, whole: Expr) -> None:
        if whole == int(self.side.works):
            raise InputError(f"{self.measure.key} is a share of the system's failure probability, which is 0 here")

    def _conditioned(self, name: str, works: bool) -> Chain:
        chain = Chain(self.work, Terms(self.side, name).given(works), self.study.general)
        if self._formula is None:
            chain.scope = self.study.valued
            chain.simplify(self._computed(name, works), "decision_diagram")
        else:
            fixed = value(self._formula).xreplace(
                {value(self.side.leaf(name)): sympy.Integer(works == self.side.works)}
            )
            chain.equals(self.work.tidier.tidy(fixed, self.work.tidier.as_is(fixed)), "fix_component")
            self.study.put(chain)
            chain.simplify()
        return self._keep("ingredient", chain)

    def _cut_risk(self, name: str, study: Study) -> Expr:
        """The chance that a minimal cut set with this component has failed, at the values of `study`."""
        structure, logic = study.structure, study.structure.logic
        cuts = logic.upward_closure(structure.family(False) & all_of(logic, [structure.state[name]]))
        return study.computed(~logic.mirrored(cuts), UNRELIABILITY)

    def _cut_failure(self, name: str) -> Chain:
        study, side = self.study, self.side
        chain = Chain(self.work, cut_failure_name(name), study.general)
        cuts = [cut for cut in study.structure.minimal_sets(False) if name in cut]
        if len(cuts) <= 3:
            general = self._cut_risk(name, study.in_general(UNRELIABILITY))
            failing = {
                UNRELIABILITY.leaf(other): side.of_failing(side.leaf(other)) for other in study.structure.components
            }
            formula = substitute(self.work.tidier.expanded(general), failing)  # type: ignore[arg-type]
            chain.equals(
                formula, "inclusion_exclusion", say("reason.cuts", sets=cuts) if cuts else say("reason.no_cuts")
            )
            study.put(chain)
            chain.simplify()
        else:
            chain.scope = study.valued
            chain.simplify(self._cut_risk(name, study), "decision_diagram", say("reason.many_cuts", count=len(cuts)))
        return self._keep("ingredient", chain)

    def _measure(self, name: str) -> Chain:
        formula = self.measure.forms(Terms(self.side, name))[-1]
        chain = Chain(self.work, self.measure.name(name), self.study.valued)
        if self._value(name, formula) == sympy.oo:
            chain.equals(tree.INFINITY, "definition", say("reason.no_risk_left"))
        else:
            # The component's own symbol has its value in the scope of this line, so the line is checked in general.
            chain.equals(formula, "definition", check=self.study.general, routine=True)
            self.study.put(chain, self.known)
            chain.simplify()
        return self._keep(self.measure.key, chain)

    def _value(self, name: str, formula: Node) -> Expr:
        filled = substitute(formula, self.study.written | self.known)
        if isinstance(filled, tree.Frac) and self.work.written(value(filled.denominator)) == tree.ZERO:
            if value(filled.numerator) == 0:
                raise InputError(f"{plain(self.measure.name(name))} is 0/0 for these values")
            return sympy.oo
        return value(filled)

    def _table(self) -> dict[str, Answer]:
        """With numbers and no short formula, a table reads better than a line for each quantity."""
        study, work, side, measure = self.study, self.work, self.side, self.measure
        self.known[side.whole], source = refer_to_probability(study, side)
        if measure.key not in ("birnbaum", "improvement_potential"):
            self._require_risk(value(self.known[side.whole]))

        def columns(name: str) -> list[Node]:
            terms = Terms(side, name)
            pair = [terms.given(side.works), terms.given(not side.works)]
            needs = self._needs(name)
            return [
                *(pair if terms.birnbaum in needs or measure is BIRNBAUM else []),
                *(n for n in needs if measure is not BIRNBAUM),
                measure.name(name),
            ]

        results: dict[str, Answer] = {}
        rows: list[tuple[Cell, ...]] = []
        for name in self.firsts:
            terms = Terms(side, name)
            found = {terms.given(state): self._computed(name, state) for state in (True, False)}
            found[terms.birnbaum] = found[terms.given(side.works)] - found[terms.given(not side.works)]
            if measure.key == "fussell_vesely":
                found[cut_failure_name(name)] = self._cut_risk(name, study)
            self.known |= {quantity: work.written(number) for quantity, number in found.items()}
            results[name] = found[measure.name(name)] = self._value(name, measure.forms(terms)[-1])
            work.remember(study.key(measure.key, measure.name(name)), work.written(found[measure.name(name)]))
            study.ending.concluded[measure.name(name)] = found[measure.name(name)]
            rows.append((name, *(work.cell(found[quantity]) for quantity in columns(name))))

        def expected() -> list[list[Route | Cell]]:
            return [[name, *map(study.valued.route, columns(name))] for name in self.firsts]

        work.say(
            say("importance.cuts_by_diagram")
            if measure.key == "fussell_vesely"
            else say("importance.conditioned", source=source)
        )
        header = (say("header.component", index=study.index_letter), *columns(study.index_letter))
        work.add("table", Table(header, tuple(rows)), tabulated(study.valued, expected))
        return results
