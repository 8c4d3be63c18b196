"""The table of questions about a system, and asking one."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

from symrel import limits
from symrel.derivation.derivation import Derivation
from symrel.derivation.inputs import as_formula, as_text, is_list
from symrel.derivation.question import OptionReader, Question, one_of, positive_count, unread
from symrel.derivation.say import Say, say
from symrel.derivation.setting import Setting
from symrel.errors import InputError, LimitError, unknown
from symrel.structure import (
    bounds,
    describe,
    minimal_sets,
    pictures,
    plots,
    reliability,
    set_counts,
    signatures,
    structural,
)
from symrel.structure.coherence import coherence
from symrel.structure.importance import asking
from symrel.structure.model import Model
from symrel.structure.ranking import RANKED_BY, ranking
from symrel.structure.s_shape import s_shape
from symrel.structure.study import Study

_METHOD: dict[str, OptionReader] = {"via": one_of(*reliability.METHODS), "pivot": as_text}
_COMPONENT: dict[str, OptionReader] = {"component": as_text}
_DEFINITION = {"definition": one_of("cut_sets", "risk_reduction")}
_ORDER: dict[str, OptionReader] = {"max_order": positive_count}
_MEASURES = ("birnbaum", "criticality", "improvement_potential", "raw", "rrw")
CURVES = ("reliability", "unreliability", "bounds", "approximation", *_MEASURES, "fussell_vesely", "s_shape")
NEED_LIFETIMES = (
    *("density", "hazard", "hazard_limit", "mttf", "variance", "median", "quantile", "mean_residual_life"),
    *("ageing", "ageing_bound", "barlow_proschan"),
    *("point_unavailability", "average_unavailability", "average_availability", "optimal_interval"),
)
UNSUPPORTED = ("association", "simulate", "theorem")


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
    "reliability": Question(reliability.reliability, _METHOD),
    "unreliability": Question(reliability.unreliability, _METHOD),
    "approximation": Question(bounds.approximation, {"kind": one_of(*bounds.APPROXIMATIONS)}),
    "bounds": Question(bounds.bounds, {"kind": one_of(*bounds.BOUNDS), "via": one_of("cuts", "paths")}),
    **{key: Question(asking(key), _COMPONENT) for key in _MEASURES},
    "fussell_vesely": Question(asking("fussell_vesely"), _COMPONENT | _DEFINITION),
    "structural_importance": Question(structural.structural_importance, _COMPONENT),
    "critical_vectors": Question(structural.critical_vectors, _COMPONENT),
    "ranking": Question(ranking, {"by": one_of(*RANKED_BY)} | _DEFINITION),
    "path_counts": Question(signatures.path_counts),
    "path_fractions": Question(signatures.path_fractions),
    "signature": Question(signatures.signature),
    "survival_signature": Question(signatures.survival_signature, {"types": unread}),
    "s_shape": Question(s_shape),
    "plot": Question(plot, {"of": one_of(*CURVES, *signatures.SEQUENCES), "range": unread}),
}


def _question(ask: str, options: Mapping[str, Any]) -> Question:
    if ask in NEED_LIFETIMES:
        raise InputError(
            f"'{ask}' needs the components' lifetimes, and 'lifetime' is not supported by this version of symrel", ask
        )
    if ask in UNSUPPORTED:
        raise InputError(f"'{ask}' is not supported by this version of symrel", ask)
    if ask not in QUESTIONS:
        raise unknown("question", ask, QUESTIONS)
    question = QUESTIONS[ask]
    if ask == "plot":
        plotted = question.options["of"](options.get("of") or "reliability", "'of'")
        return Question(plot, {**QUESTIONS[plotted].options, **question.options})
    return question


def _wording(study: Study, ask: str, options: Mapping[str, Any]) -> tuple[Say, ...]:
    """The question in words, for a part that has no text."""
    component = options.get("component")
    target = say("target.each") if component is None else say("target.one", component=str(component))
    topic = (
        options.get("of", "reliability")
        if ask == "plot"
        else options.get("by", "birnbaum")
        if ask == "ranking"
        else ask
    )
    subject = say(f"topic.{topic}") if topic in (*CURVES, *signatures.SEQUENCES, *RANKED_BY) else None
    sentences = [say(f"ask.{ask}", target=target, topic=subject)]
    for key, entry in options.items():
        if key in ("via", "kind", "definition") and not (entry == "pivot" and "pivot" in options):
            sentences.append(say(f"option.{entry}"))
        elif key in ("pivot", "max_order") or (key == "component" and ask == "plot"):
            sentences.append(say(f"option.{key}_is", value=entry if key == "max_order" else str(entry)))
    sentences += describe.values_sentences(study, layer=0)
    claim = study.work.setting.claim
    if claim is not None and not (isinstance(claim, Mapping) or is_list(claim) or ask in ("ranking", "coherence")):
        sentences.append(say("ask.claim", claim=as_formula(claim, "the claim", study.work.vocabulary)))
    return tuple(sentences)


def _within_limits(write: Callable[[], Derivation]) -> Derivation:
    try:
        return write()
    except MemoryError:
        raise LimitError(f"the decision diagram passes the limit of {limits.DIAGRAM_NODES:,} nodes") from None
    except RecursionError:
        raise LimitError("the nesting of the system's modules passes the limit") from None


def ask(
    model: Model, name: object, options: Mapping[str, Any], setting: Setting, also_valid: tuple[str, ...] = ()
) -> Derivation:
    """Answer one question. `also_valid` are keys that the caller has taken out, for suggesting in an error."""
    asked = as_text(name, "'ask'")
    question = _question(asked, options)
    read = question.read_options(asked, options, also_valid)

    def write() -> Derivation:
        study = Study(model, setting)
        wording = _wording(study, str(asked), read)
        return study.ending.derivation(str(asked), question.answer(study, **read), wording)

    return _within_limits(write)


def statement(
    model: Model, setting: Setting, asked: Collection[str], sheet: bool, before: Model | None = None
) -> Derivation:
    """The system as a problem states it; after `before`, only what has changed."""

    def write() -> Derivation:
        study = Study(model, setting)
        if before is not None:
            study.work.say(say("model.changed"))
        if before is None or before.structure is not model.structure:
            describe.describe_structure(study, asked, sheet)
        if before is None or (before.works, before.chances) != (model.works, model.chances):
            describe.describe_values(study)
        if before is None:
            describe.describe_setting(study)
        return study.ending.derivation("statement", None, ())

    return _within_limits(write)
