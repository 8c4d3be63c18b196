"""The `symrel` command."""

import os
import sys
from importlib.resources import files
from pathlib import Path

import click

import symrel
from symrel.cli.output import REPORTS, SUFFIXES, destinations, report_format, write
from symrel.errors import CheckError, InputError

TOPICS = ("system", "network", "fault_tree", "lifetime", "markov", "testing", "life_test", "event_tree")


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(symrel.__version__, prog_name="symrel")
def main() -> None:
    """Exact reliability derivations, checked line by line.

    \b
    Exit status: 0 success; 1 a claim or a checked line is wrong; 2 bad input or a limit passed;
    3 nothing is wrong, but something stayed undecided or unread.
    """


@main.command()
@click.argument("exams", metavar="EXAM...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--format", "form", type=click.Choice(list(SUFFIXES)), help="Default: by the suffix of -o, else latex.")
@click.option("-o", "--output", metavar="PATH", help="A file, or a folder for several exams. Default: standard output.")
@click.option("--questions", is_flag=True, help="Write the question sheet, without solutions.")
@click.option("--detail", type=click.Choice(["brief", "normal", "full"]), default="normal", show_default=True)
def solve(exams: tuple[Path, ...], form: str | None, output: str | None, questions: bool, detail: str) -> None:
    """Write worked solutions to exam files."""
    try:
        form, targets = destinations(exams, form, output)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    statuses = [_solve_one(exam, target, form, detail, questions) for exam, target in zip(exams, targets, strict=True)]
    sys.exit(_worst(statuses))


def _solve_one(exam: Path, target: Path | None, form: str, detail: str, questions: bool) -> int:
    try:
        solution = symrel.solve(exam)
    except InputError as error:
        click.echo(error, err=True)
        return 2
    except CheckError as error:
        click.echo(
            f"{exam}: {error}. This is a fault in symrel, so no solution was written; please report it.", err=True
        )
        return 3
    for message in solution.messages:
        click.echo(message, err=True)
    try:
        write(getattr(solution, form)(detail, questions), target)
    except InputError as error:
        click.echo(f"{exam}: {error}", err=True)
        return 2
    return solution.status


@main.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--model", metavar="EXAM[#PROBLEM]", help="The exam file whose model gives the usual names their meaning."
)
@click.option(
    "--format", "form", type=click.Choice(list(REPORTS.values())), help="Default: by the suffix of -o, else text."
)
@click.option("-o", "--output", metavar="PATH", type=click.Path(path_type=Path), help="Default: standard output.")
def check(paths: tuple[Path, ...], model: str | None, form: str | None, output: Path | None) -> None:
    """Check hand derivations in LaTeX, Markdown or plain text. The file - is standard input."""
    from symrel.checking import batch
    from symrel.checking.report import subjects_of

    try:
        form = report_format(form, output, [*paths, *[Path((model or "").partition("#")[0])] * bool(model)])
        subjects = subjects_of(model)
        with click.progressbar(
            paths, label="Checking", file=sys.stderr, hidden=len(paths) == 1 or not sys.stderr.isatty(), show_pos=True
        ) as listed:
            results = [
                batch.check_text("", sys.stdin.buffer.read().decode("utf-8", "replace"), subjects)
                if str(own) == "-"
                else batch.check_file(own, subjects)
                for own in listed
            ]
        for own in results:
            click.echo(own.error, err=True, nl=bool(own.error))
        if form in ("csv", "json") or any(own.report for own in results):
            colour = output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
            write(batch.written(results, form, colour), output)
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(2)
    sys.exit(_worst([own.status for own in results]))


def _worst(statuses: list[int]) -> int:
    return next((status for status in (2, 1, 3) if status in statuses), 0)


@main.command()
@click.argument("exam", metavar="[EXAM[#PROBLEM]]", required=False)
def shell(exam: str | None) -> None:
    """Define a model, ask questions, and check a derivation line by line. It also reads from a pipe."""
    from symrel.cli.shell import run

    sys.exit(run(exam))


@main.command()
@click.argument("topic", type=click.Choice(TOPICS), default="system")
def new(topic: str) -> None:
    """Print a commented exam file to start from."""
    write(files("symrel.cli").joinpath("templates", f"{topic}.yaml").read_text("utf-8"), None)
