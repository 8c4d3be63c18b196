"""Putting a question to a model, and stating the model."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from symrel import limits
from symrel.derivation.derivation import Derivation
from symrel.derivation.inputs import as_formula, as_text, is_list
from symrel.derivation.question import Question
from symrel.derivation.say import Say, say
from symrel.derivation.setting import NeedsValuesError, Setting
from symrel.errors import InputError, LimitError, unknown
from symrel.structure import (
    any_size,
    describe,
    signatures,
    timed,
)
from symrel.structure.model import AnySize, Model
from symrel.structure.questions import ALONE, CURVES, QUESTIONS
from symrel.structure.ranking import RANKED_BY
from symrel.structure.study import Study

UNSUPPORTED = (
    *("association", "simulate", "theorem"),
    *("point_unavailability", "average_unavailability", "average_availability", "optimal_interval"),
)


def _question(ask: str, options: Mapping[str, Any], model: Model) -> Question:
    if ask in UNSUPPORTED:
        raise InputError(f"'{ask}' is not supported by this version of symrel", ask)
    if ask not in QUESTIONS:
        raise unknown("question", ask, ALONE if model.is_alone else QUESTIONS)
    question, topic = QUESTIONS[ask], ask
    if ask == "plot":
        topic = question.options["of"](options.get("of") or "reliability", "'of'")
        question = replace(
            QUESTIONS[topic], answer=question.answer, options={**QUESTIONS[topic].options, **question.options}
        )
    if model.is_alone and topic not in ALONE:
        raise InputError(f"'{topic}' is a question about a system, but the model is one lifetime", ask)
    if question.needs == "lifetimes" and not model.laws:
        raise InputError(
            f"'{topic}' needs the components' lifetimes; add one, such as lifetime: exponential(lambda)", ask
        )
    if model.is_alone:
        return replace(
            question, options={key: own for key, own in question.options.items() if key not in ("via", "pivot")}
        )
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
    whose = say("whose.lifetime" if study.model.is_alone else "whose.system")
    subject = subject and say(subject.key, whose=whose)
    bounded = say(f"bounded.{options.get('of', 'reliability')}") if ask == "ageing_bound" else None
    sentences = [say(f"ask.{ask}", target=target, topic=subject, whose=whose, bounded=bounded)]
    if "probability" in options:
        sentences.append(
            say(
                "option.probability_is",
                value=as_formula(options["probability"], "'probability'", study.work.vocabulary),
            )
        )
    for key, entry in options.items():
        if key in ("via", "kind", "definition") and not (entry == "pivot" and "pivot" in options):
            sentences.append(say(f"option.{entry}"))
        elif key in ("pivot", "max_order") or (key == "component" and ask == "plot"):
            sentences.append(say(f"option.{key}_is", value=entry if key == "max_order" else str(entry)))
    sentences += describe.values_sentences(study, layer=0)
    claim = study.work.setting.claim
    if claim is not None and not (
        isinstance(claim, Mapping) or is_list(claim) or ask in ("ranking", "coherence", "ageing")
    ):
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
    model: Model | AnySize, name: object, options: Mapping[str, Any], setting: Setting, also_valid: tuple[str, ...] = ()
) -> Derivation:
    """Answer one question. `also_valid` are keys that the caller has taken out, for suggesting in an error."""
    asked = as_text(name, "'ask'")
    sized = model.with_values(setting) if isinstance(model, AnySize) else model
    sample = _sample(sized)
    question = _question(asked, options, sample)
    read = question.read_options(asked, options, also_valid)
    if isinstance(sized, AnySize):
        return _within_limits(lambda: _ask_for_any_size(sized, asked, read, setting))

    def write(eager: bool) -> Derivation:
        study = Study(sample, replace(setting, eager=eager), over_time=asked == "plot" and bool(sample.laws))
        wording = _wording(study, str(asked), read)
        if question.needs == "probabilities":
            timed.introduce_laws(study)
        return study.ending.derivation(str(asked), question.answer(study, **read), wording)

    try:
        return _within_limits(lambda: write(eager=False))
    except NeedsValuesError:
        return _within_limits(lambda: write(eager=True))


def _ask_for_any_size(model: AnySize, asked: str, options: dict[str, Any], setting: Setting) -> Derivation:
    size = model.count.base
    if asked not in any_size.ANSWERS or options not in ({}, {"component": "i"}):
        cause = (
            "asks about component i, and takes no other option" if asked in any_size.ANSWERS else "cannot be answered"
        )
        raise InputError(
            f"with {size} a symbol, '{asked}' {cause}; give {size} a value, as in at: {{{size}: 4}}", asked
        )
    sheet = any_size.Sheet(model, setting)
    any_size.ANSWERS[asked](sheet)
    wording = _wording(sheet.study, str(asked), {"component": "i"})
    return sheet.study.ending.derivation(str(asked), sheet.conclude(), wording)


def _sample(model: Model | AnySize) -> Model:
    return model.samples()[0][1] if isinstance(model, AnySize) else model


def _stated(model: Model | AnySize, setting: Setting, write: Callable[[Study], None]) -> Derivation:
    def derive() -> Derivation:
        study = Study(_sample(model), replace(setting, claim=None))
        write(study)
        return study.ending.derivation("statement", None, ())

    return _within_limits(derive)


def statement(model: Model | AnySize, setting: Setting, asked: Collection[str], sheet: bool) -> Derivation:
    """The model as a problem states it."""

    def write(study: Study) -> None:
        describe.describe_model(study, model, None, asked, sheet)
        describe.describe_setting(study)

    return _stated(model, setting, write)


def preface(
    model: Model | AnySize,
    setting: Setting,
    asked: Collection[str],
    sheet: bool,
    original: Model | AnySize,
    is_restored: bool,
    assumed: int,
) -> Derivation:
    """What holds in one part alone: its changes to the `original`, and its last `assumed` assumptions."""

    def write(study: Study) -> None:
        if model != original:
            study.work.say(say("model.changed"))
            describe.describe_model(study, model, _sample(original), asked, sheet)
        elif is_restored:
            describe.state(study, "structure", say("model.restored"))
        describe.describe_assumptions(study, study.given.assumptions[len(study.given.assumptions) - assumed :])

    return _stated(model, setting, write)
