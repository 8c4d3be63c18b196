"""The kinds of model that a problem can have."""

from collections.abc import Mapping
from typing import Any

from symrel.derivation.topic import Topic
from symrel.errors import InputError
from symrel.markov.asking import MARKOV, REPAIRABLE
from symrel.structure.asking import LIFETIME, SYSTEM

TOPICS = {"system": SYSTEM, "lifetime": LIFETIME, "markov": MARKOV, "repairable": REPAIRABLE}
UNSUPPORTED = ("life_test", "event_tree")


def topic_of(problem: Mapping[str, Any], culprit: object) -> tuple[Topic, Any]:
    """The problem's one kind of model, and the keys that describe it."""
    for key in problem:
        if key in UNSUPPORTED:
            raise InputError(f"the model '{key}' is not supported by this version of symrel", key)
    kinds = [key for key in problem if key in TOPICS]
    if len(kinds) != 1:
        hint = "; a system's 'lifetime' goes inside it" if set(kinds) == {"system", "lifetime"} else ""
        raise InputError(f"a problem needs one model: one of {', '.join(TOPICS)}{hint}", culprit)
    return TOPICS[kinds[0]], problem[kinds[0]]
