"""Turns `--option KEY=VALUE` into the frozen `Options` dataclass of an algorithm or a formulation."""

import dataclasses
import math
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin, get_type_hints

from palletdsl._ir.diagnostics import refusal

_SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
_LARGEST = 2**62  # kernels hold options in 64 bits


@dataclasses.dataclass(frozen=True)
class NoOptions:
    pass


def read_options(given: Mapping[str, object], owner: str, *classes: type) -> list[Any]:
    """One instance of each class. A key goes to every class that has a field of that name.

    A field is a bool, an int, a float or a Literal of words; a number may also default to None. Its
    metadata may give `least` and `most`; numbers are otherwise at least 0.
    """
    known = [field.name for cls in classes for field in dataclasses.fields(cls)]
    values = {key.lower().replace("-", "_"): value for key, value in given.items()}
    for key in values.keys() - set(known):
        close = get_close_matches(key, known, n=1)
        listing = f"its options are {', '.join(known)}" if known else "it takes none"
        hint = f"did you mean `{close[0]}`?" if close else listing
        raise refusal("E403", f"`{key}` is not an option of {owner}", hint=hint)
    return [_instantiate(cls, values) for cls in classes]


def _instantiate(cls: type, values: Mapping[str, object]) -> object:
    chosen = [field for field in dataclasses.fields(cls) if field.name in values]
    hints = get_type_hints(cls) if chosen else {}
    return cls(**{field.name: _convert(field, hints[field.name], values[field.name]) for field in chosen})


def _convert(field: "dataclasses.Field[Any]", kind: Any, value: object) -> object:
    text = str(value).strip().lower()
    if kind is bool:
        converted, wanted = _SWITCHES.get({"1": "on", "0": "off"}.get(text, text)), "`true` or `false`"
        return _accepted(converted, field.name, value, wanted)
    if get_origin(kind) is Literal:
        words = get_args(kind)
        return _accepted(text if text in words else None, field.name, value, f"one of {', '.join(words)}")
    whole = int in (kind, *get_args(kind))
    least, most = field.metadata.get("least", 0), field.metadata.get("most", _LARGEST)
    wanted = f"a {'whole ' if whole else ''}number from {least}" + (
        f" to {most}" if most < _LARGEST else " up"
    )
    try:
        number = int(text) if whole else float(text)
    except ValueError:
        number = math.nan
    return _accepted(number if least <= number <= most else None, field.name, value, wanted)


def _accepted(converted: object, key: str, value: object, wanted: str) -> object:
    if converted is None:
        raise refusal("E404", f"option `{key}` cannot be `{value}`", hint=f"give {wanted}")
    return converted
