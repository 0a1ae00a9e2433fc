"""A diagnostic as the text that a user reads: the message, each source line with carets, and the hint."""

import unicodedata

from palletdsl._ir.diagnostics import Diagnostic, Span

_LINE_CHARACTERS = 100
_CONTEXT_CHARACTERS = 30
_MOST_SPANS = 10


def render(diagnostic: Diagnostic) -> str:
    spans = list(dict.fromkeys(diagnostic.spans))
    shown = spans[:_MOST_SPANS]
    margin = " " * max((len(str(span.line)) for span in shown), default=1)
    lines = [f"{diagnostic.severity}[{diagnostic.code}]: {harmless(diagnostic.message)}"]
    for span in shown:
        lines.append(f"{margin}--> {harmless(span.source.name)}:{span.line}:{span.column}")
        if span.end > 0:  # an empty span at the very start stands for the whole source
            text, carets = _excerpt(span)
            lines += [f"{margin} |", f"{span.line:>{len(margin)}} | {text}".rstrip(), f"{margin} | {carets}"]
    if len(spans) > len(shown):
        lines.append(f"{margin} = note: and {len(spans) - len(shown)} more places")
    if diagnostic.hint:
        lines.append(f"{margin} = help: {harmless(diagnostic.hint)}")
    return "\n".join(lines)


def harmless(text: str) -> str:
    """With nothing that a terminal would obey: escapes, line ends and marks of direction are spelt out."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if character == "\t":
        return "    "
    return " " if unicodedata.category(character) == "Zs" else ascii(character)[1:-1]


def _excerpt(span: Span) -> tuple[str, str]:
    """The span's first line, cut down to the part around it, and the carets that go under that."""
    text = span.source.text
    line_start = text.rfind("\n", 0, span.start) + 1
    line_end = text.find("\n", span.start)
    line_end = len(text) if line_end < 0 else line_end
    first, last = line_start, line_end
    if last - first > _LINE_CHARACTERS:
        first = max(first, span.start - _CONTEXT_CHARACTERS)
        last = min(last, first + _LINE_CHARACTERS)
    before = "..." * (first > line_start) + harmless(text[first : span.start])
    marked = harmless(text[span.start : min(span.end, last)])
    after = harmless(text[span.end : last]) + "..." * (last < line_end)
    return before + marked + after, " " * _width(before) + "^" * max(1, _width(marked))


def _width(text: str) -> int:
    """In terminal cells."""
    spacing = (character for character in text if unicodedata.category(character) not in ("Mn", "Me"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)
