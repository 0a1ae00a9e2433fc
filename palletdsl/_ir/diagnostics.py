"""What the compiler has to say about a model or a call, as data."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True)
class Source:
    """A named text: a model file, a table, or a value from the command line."""

    name: str
    text: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class Span:
    """The characters `start` to `end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One finding: a documented code, what is wrong, where, and the remedy."""

    code: str
    message: str
    spans: tuple[Span, ...] = ()
    hint: str | None = None
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        from palletdsl._ir.rendering import render

        return render(self)


class ModelError(ValueError):
    """A model, or a call about one, is wrong. `diagnostics` holds every finding."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class InternalError(RuntimeError):
    """A solver's answer failed the independent check. This is a bug, and never a result."""


def refusal(code: str, message: str, *spans: Span, hint: str) -> ModelError:
    """The error for a single finding."""
    return ModelError([Diagnostic(code, message, spans, hint)])
