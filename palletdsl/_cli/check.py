"""`palletdsl check`."""

import click

from palletdsl._cli.model_input import FILE, define_option, inline_option, read_model, read_pairs
from palletdsl._cli.process import SUCCESS, WRONG_INPUT, say, tell
from palletdsl._ir.diagnostics import ModelError
from palletdsl._ir.rendering import harmless


@click.command("check", short_help="Report every error in some models.")
@click.argument("paths", metavar="MODEL...", nargs=-1, type=FILE)
@inline_option
@define_option
def command(paths: tuple[str, ...], inline: str | None, defines: tuple[str, ...]) -> int:
    """Check each MODEL's syntax, names and units. Nothing is solved."""
    params = read_pairs(defines, "-D")
    status = SUCCESS
    for path in paths or [None]:
        try:
            model = read_model(path, inline, params)
        except ModelError as error:
            tell(f"{error}\n")
            status = WRONG_INPUT
        else:
            say(f"{harmless(model.name)}: ok, a {model.problem} problem")
    return status
