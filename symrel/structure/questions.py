"""The table of questions about a system."""

from functools import partial
from typing import Any

from symrel.derivation.inputs import as_count, as_list, as_text
from symrel.derivation.question import OptionReader, Question, one_of, positive_count, unread
from symrel.lifetime import ageing, functions, moments, quantiles
from symrel.structure import (
    bounds,
    minimal_sets,
    pictures,
    plots,
    reliability,
    set_counts,
    signatures,
    structural,
    timed,
)
from symrel.structure.ageing_bounds import ageing_bound
from symrel.structure.association import association
from symrel.structure.barlow_proschan import barlow_proschan
from symrel.structure.coherence import coherence
from symrel.structure.importance import asking
from symrel.structure.ranking import RANKED_BY, ranking
from symrel.structure.s_shape import s_shape
from symrel.structure.simulation import simulate
from symrel.structure.study import Study

_METHOD: dict[str, OptionReader] = {"via": one_of(*reliability.METHODS), "pivot": as_text}
_COMPONENT: dict[str, OptionReader] = {"component": as_text}
_DEFINITION = {"definition": one_of("cut_sets", "risk_reduction")}
_ORDER: dict[str, OptionReader] = {"max_order": positive_count}
_MEASURES = ("birnbaum", "criticality", "improvement_potential", "raw", "rrw")
_TIME_CURVES = ("density", "hazard", "mean_residual_life")
CURVES = (
    "reliability",
    "unreliability",
    "bounds",
    "approximation",
    *_MEASURES,
    "fussell_vesely",
    "s_shape",
    *_TIME_CURVES,
)
_OF_LIFE = {
    "density": functions.density,
    "hazard": functions.hazard,
    "hazard_limit": functions.hazard_limit,
    "mttf": moments.mttf,
    "variance": moments.variance,
    "median": quantiles.median,
    "mean_residual_life": moments.mean_residual_life,
    "ageing": ageing.ageing,
}
# What a lifetime alone can be asked.
ALONE = ("reliability", "unreliability", *_OF_LIFE, "quantile", "plot")


def plot(study: Study, of: str = "reliability", range: object = None, **options: Any) -> Any:
    return plots.plot(study, of, range, partial(QUESTIONS[of].answer, **options))


QUESTIONS = {
    "diagram": Question(pictures.diagram),
    "fault_tree": Question(pictures.fault_tree),
    "minimal_paths": Question(minimal_sets.minimal_paths, _ORDER),
    "minimal_cuts": Question(minimal_sets.minimal_cuts, _ORDER),
    "cut_count": Question(set_counts.cut_count, _ORDER),
    "failed_states": Question(set_counts.failed_states),
    "coherence": Question(coherence),
    "structure_function": Question(reliability.structure_function, _METHOD),
    "reliability": Question(timed.reliability, _METHOD, "probabilities"),
    "unreliability": Question(timed.unreliability, _METHOD, "probabilities"),
    "approximation": Question(bounds.approximation, {"kind": one_of(*bounds.APPROXIMATIONS)}, "probabilities"),
    "bounds": Question(
        bounds.bounds, {"kind": one_of(*bounds.BOUNDS), "via": one_of("cuts", "paths")}, "probabilities"
    ),
    **{key: Question(asking(key), _COMPONENT, "probabilities") for key in _MEASURES},
    "fussell_vesely": Question(asking("fussell_vesely"), _COMPONENT | _DEFINITION, "probabilities"),
    "structural_importance": Question(structural.structural_importance, _COMPONENT),
    "critical_vectors": Question(structural.critical_vectors, _COMPONENT),
    "ranking": Question(ranking, {"by": one_of(*RANKED_BY)} | _DEFINITION, "probabilities"),
    "path_counts": Question(signatures.path_counts),
    "path_fractions": Question(signatures.path_fractions),
    "signature": Question(signatures.signature),
    "survival_signature": Question(signatures.survival_signature, {"types": unread}),
    "simulate": Question(simulate, {"runs": positive_count, "seed": as_count}),
    "association": Question(association, {"associated": as_list}),
    "s_shape": Question(s_shape),
    **{key: Question(timed.of_life(answer), needs="lifetimes") for key, answer in _OF_LIFE.items()},
    "quantile": Question(timed.of_life(quantiles.quantile), {"probability": unread}, "lifetimes"),
    "barlow_proschan": Question(barlow_proschan, _COMPONENT, "lifetimes"),
    "ageing_bound": Question(ageing_bound, {"of": one_of("reliability", "mttf")}, "lifetimes"),
    "plot": Question(plot, {"of": one_of(*CURVES, *signatures.SEQUENCES), "range": unread}),
}
