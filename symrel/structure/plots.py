"""Plotting the answer to another question about a system."""

from collections.abc import Callable
from typing import Any

from symrel.derivation.plotting import add_plot, add_points, span
from symrel.derivation.say import say
from symrel.errors import InputError
from symrel.notation.tree import Name
from symrel.structure.s_shape import in_one_variable, shape_of
from symrel.structure.signatures import SEQUENCES, reference_counts
from symrel.structure.study import Study


def plot(study: Study, of: str, ends: object, answer: Callable[[Study], Any]) -> Any:
    """The result is that of the question plotted."""
    work = study.work
    if of in SEQUENCES:
        if ends is not None:
            raise InputError(f"a plot of {of} shows every entry, so it takes no 'range'", ends)
        listed, result = SEQUENCES[of], answer(study)

        def expected() -> dict[int, Any]:
            return dict(enumerate(listed.from_counts(reference_counts(study)), listed.first))

        work.say(say("plot.points"))
        add_points(
            work, Name(listed.index), Name(listed.letter, listed.index), dict(enumerate(result, listed.first)), expected
        )
        return result
    study, variable = in_one_variable(study, as_reliability=of == "s_shape")
    result = shape_of(study, variable) if of == "s_shape" else answer(study)
    add_plot(work, study.valued, variable, span(work, variable, ends), study.ending.concluded)
    return result
