"""Picks the writer for a kind of problem and a file's extension.

Each kind has a module of its own name here, with `summary(result)`, `drawing(result, screen)`, and
`FORMATS`, which maps an extension to a function from a result to text.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol, TypeAlias, cast

from palletdsl._ir.diagnostics import refusal
from palletdsl._ir.model import Model
from palletdsl._ir.problems import ProblemKind
from palletdsl._results.result import Result
from palletdsl._syntax.findings import in_words
from palletdsl._writers.screen import Screen

Formats: TypeAlias = Mapping[str, Callable[[Result], str]]


class Writers(Protocol):
    FORMATS: Formats

    def summary(self, result: Result) -> str: ...

    def drawing(self, result: Result, screen: Screen) -> str: ...


class Output(NamedTuple):
    """A file that has been found writable."""

    name: str
    render: Callable[[Result], str]

    def write(self, result: Result) -> None:
        from palletdsl._writers.files import write_text

        write_text(self.name, self.render(result))


def writers_for(kind: ProblemKind) -> Writers:
    return cast(Writers, import_module(f"palletdsl._writers.{kind}"))


def plan_output(name: str, model: Model) -> Output:
    return _plan(name, model, writers_for(model.problem).FORMATS, f"a {model.problem} result")


def plan_trace(name: str, model: Model) -> Output:
    from palletdsl._writers.trace import FORMATS

    return _plan(name, model, FORMATS, "a trace")


def _plan(name: str, model: Model, formats: Formats, noun: str) -> Output:
    from palletdsl._writers.files import check_writable

    extension = Path(name).suffix.lower()
    if extension not in formats:
        hint = f"end the name in {in_words(list(formats))}"
        if extension == ".pdf" and ".html" in formats:
            hint += "; for a PDF, print the .html report from a browser"
        raise refusal("E421", f"the name `{name}` gives no format that {noun} can be written in", hint=hint)
    check_writable(name, model._inputs)
    return Output(name, formats[extension])
