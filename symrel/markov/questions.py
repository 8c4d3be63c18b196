"""The table of questions about a chain."""

from functools import partial
from typing import Any

from symrel.derivation.inputs import as_text
from symrel.derivation.question import OptionReader, Question, one_of, unread
from symrel.markov import describe, in_time, long_run, matrices, names, plots
from symrel.markov.mean_times import mttf
from symrel.markov.sampling import next_transition
from symrel.markov.sheet import Sheet
from symrel.markov.steady_state import steady_state

_STATE: dict[str, OptionReader] = {"state": as_text}
_TIMED = {
    "reliability": Question(in_time.asking(names.RELIABILITY)),
    "unreliability": Question(in_time.asking(names.UNRELIABILITY)),
    "point_availability": Question(in_time.asking(names.POINT_AVAILABILITY)),
    "point_unavailability": Question(in_time.asking(names.POINT_UNAVAILABILITY)),
    "state_probabilities": Question(in_time.state_probabilities, _STATE),
}
_CONSTANT = {
    "steady_state": Question(steady_state, _STATE),
    "availability": Question(long_run.asking(names.AVAILABILITY)),
    "unavailability": Question(long_run.asking(names.UNAVAILABILITY)),
    "failure_intensity": Question(long_run.asking(names.FAILURES)),
    "repair_intensity": Question(long_run.asking(names.REPAIRS)),
    "mean_up_time": Question(long_run.asking_period(names.UP_TIME, names.AVAILABILITY)),
    "mean_down_time": Question(long_run.asking_period(names.DOWN_TIME, names.UNAVAILABILITY)),
    "mttf": Question(mttf),
}


def plot(sheet: Sheet, of: str = "reliability", range: object = None, **options: Any) -> Any:
    QUESTIONS[of].read_options(of, options)
    return plots.plot(sheet, of in _TIMED, range, partial(QUESTIONS[of].answer, **options))


QUESTIONS = {
    "diagram": Question(describe.diagram),
    "generator": Question(matrices.generator),
    "equations": Question(matrices.equations),
    **_CONSTANT,
    **_TIMED,
    "next_transition": Question(next_transition, {**_STATE, "random": unread}),
    "plot": Question(plot, {"of": one_of(*_TIMED, *_CONSTANT), "range": unread, **_STATE}),
}
