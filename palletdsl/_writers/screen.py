"""What the place that text goes to can show."""

import os
from typing import NamedTuple, TextIO


class Screen(NamedTuple):
    columns: int = 80
    unicode: bool = True
    colour: bool = False


def screen_of(stream: TextIO | None) -> Screen:
    if stream is None:  # the process was started with it closed
        return Screen()
    is_terminal = stream.isatty()
    try:
        columns = os.get_terminal_size(stream.fileno()).columns if is_terminal else 0
    except OSError:
        columns = 0
    # Python writes UTF-8 even in the C locale, where the terminal may well not show it.
    is_ascii_locale = os.environ.get("LC_ALL") in ("C", "POSIX")
    unicode = (stream.encoding or "").lower().startswith("utf") and not is_ascii_locale
    colour = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Screen(columns or 80, unicode, colour)
