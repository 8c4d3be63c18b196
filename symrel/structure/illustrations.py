"""Each theorem at work on a system."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr

from symrel.algebra.decimals import rounded
from symrel.derivation.checks import stated
from symrel.derivation.derivation import Derivation
from symrel.derivation.say import Say, say
from symrel.derivation.setting import Setting
from symrel.errors import InputError
from symrel.notation.tree import number
from symrel.structure.model import Model
from symrel.structure.sides import RELIABILITY
from symrel.structure.study import Study

_CHANCE = sympy.Rational(9, 10)
_OF_LIFETIMES = {"ifr_log_concave": "ageing", "ifr_implies_ifra": "ageing", "mttf_integral": "mttf"}


def _in_series(model: Model, setting: Setting) -> Derivation:
    study = Study(model, setting)
    structure = study.structure

    def sentence(h: Callable[[Expr], Expr]) -> Say:
        left, right = (number(rounded(own)) for own in (h(_CHANCE**2), h(_CHANCE) ** 2))
        return say("proof.series_example", chance=number(rounded(_CHANCE).normalize()), left=left, right=right)

    def by_engine(p: Expr) -> Expr:
        return study.computed(structure.function, RELIABILITY, dict.fromkeys(structure.index.values(), p))

    def by_reference(p: Expr) -> Expr:
        return structure.reference.route(structure.reference.function, [p] * len(structure.index), True).expression()

    study.work.add("example", sentence(by_engine), stated(lambda: sentence(by_reference), "numeric"))
    return study.ending.derivation("theorem", None, ())


def illustration(
    model: Model, setting: Setting, ask: Callable[[Model, str, dict[str, Any], Setting], Derivation], name: str
) -> Derivation | None:
    """None where the theorem does not apply to the model, or the question behind it has no answer."""
    structure, model = model.structure, replace(model, repair_rates=())
    first = structure.components[0]
    questions: dict[str, tuple[str, dict[str, Any]]] = {
        "pivotal_decomposition": ("reliability", {"via": "pivot"}),
        "birnbaum_derivative": ("birnbaum", {"component": first}),
        "critical_vector_count": ("critical_vectors", {"component": first}),
        "conditional_uniformity": ("path_fractions", {}),
        "path_cut_bounds": ("bounds", {}),
    }
    try:
        if name in _OF_LIFETIMES:
            return ask(model, _OF_LIFETIMES[name], {}, setting) if model.laws else None
        if model.is_alone or structure.is_constant or not structure.is_monotone:
            return None
        return ask(model, *questions[name], setting) if name in questions else _in_series(model, setting)
    except InputError:
        # A mistake in the setting is still one.
        Study(model, setting)
        return None
