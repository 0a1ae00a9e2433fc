"""A diagnostic as the text that a user reads."""

from palletdsl._ir.diagnostics import Diagnostic


def render(diagnostic: Diagnostic) -> str:
    lines = [f"{diagnostic.severity}[{diagnostic.code}]: {diagnostic.message}"]
    lines += [f" --> {span.source.name}:{span.line}:{span.column}" for span in diagnostic.spans]
    if diagnostic.hint:
        lines.append(f"  = help: {diagnostic.hint}")
    return "\n".join(lines)
