"""Fills the templates beside this file. Every value is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path

import jinja2

from palletdsl._ir.rendering import harmless


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_finished,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def _finished(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").removesuffix(".")
    return harmless(value) if type(value) is str else value  # a macro's markup is a subclass
