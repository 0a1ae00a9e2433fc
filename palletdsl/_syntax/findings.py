"""Collecting every error of a model, and wording them."""

from collections.abc import Iterable
from types import TracebackType

from palletdsl._ir.diagnostics import Diagnostic, ModelError, Span

MOST_ERRORS = 100


def already_reported() -> ModelError:
    """Raised where a value is missing through an earlier error, so that one fault gives one message."""
    return ModelError(())


class Findings:
    """The errors and warnings so far. `with findings:` records a ModelError and goes on after the block."""

    def __init__(self) -> None:
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> bool:
        if not isinstance(error, ModelError):
            return False
        self._add(error.diagnostics)
        return True

    def error(self, code: str, message: str, *spans: Span, hint: str) -> None:
        self._add([Diagnostic(code, message, spans, hint)])

    def warn(self, code: str, message: str, *spans: Span, hint: str) -> None:
        if len(self.warnings) < MOST_ERRORS:
            self.warnings.append(Diagnostic(code, message, spans, hint, "warning"))

    def _add(self, diagnostics: Iterable[Diagnostic]) -> None:
        """Past `MOST_ERRORS` the input is not a model at all, so checking stops."""
        for diagnostic in diagnostics:
            if diagnostic not in self.errors:
                self.errors.append(diagnostic)
            if len(self.errors) >= MOST_ERRORS:
                hint = "fix these and check again"
                raise TooManyErrors([*self.errors, Diagnostic("E109", "too many errors to go on", (), hint)])


class TooManyErrors(Exception):
    """Not a ModelError, so that it passes every `with findings:` on its way out."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        self.diagnostics = diagnostics


def closest(word: str, choices: Iterable[str], likeness: float = 0.6) -> str | None:
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    if word.lower() in by_lower:
        return by_lower[word.lower()]
    matches = get_close_matches(word.lower()[:50], list(by_lower)[:1000], 1, likeness)
    return by_lower[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str], otherwise: str | None = None) -> str:
    """The hint for a misspelt word."""
    choices = list(choices)
    match = closest(word, choices)
    return f"did you mean `{match}`?" if match else otherwise or f"use {one_of(choices)}"


def one_of(choices: Iterable[str]) -> str:
    return in_words([f"`{choice}`" for choice in choices])


def in_words(parts: list[str], joint: str = "or") -> str:
    return f"{', '.join(parts[:-1])} {joint} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def quote(text: str) -> str:
    """Users' text in a message: on one line, and short."""
    text = " ".join(text[:200].split())
    return f"`{text}`" if len(text) <= 60 else f"`{text[:57]}...`"
