"""`palletdsl list`."""

import click

from palletdsl._cli.process import SUCCESS, say
from palletdsl._cli.table import table


def _algorithms() -> str:
    from palletdsl._driver.registry import ALGORITHMS

    problems = {"layer": "layer, load", "stacking": "stacking"}
    rows = [
        (each.name, problems[each.family], each.summary, ", ".join(each.formulations)) for each in ALGORITHMS
    ]
    return table(("algorithm", "problem", "what runs", "formulations"), rows)


def _pallets() -> str:
    from palletdsl._semantics.pallets import STANDARD_PALLETS

    rows = [
        (
            name,
            f"{pallet.length.amount} x {pallet.width}",
            *(
                "-" if figure is None else str(figure)
                for figure in (pallet.height, pallet.tare, pallet.capacity)
            ),
            pallet.description,
        )
        for name, pallet in STANDARD_PALLETS.items()
    ]
    return table(("pallet", "deck", "height", "tare", "capacity", "description"), rows)


def _solvers() -> str:
    from cpmpy import SolverLookup

    rows = [(name, "yes" if solver.supported() else "no") for name, solver in SolverLookup.base_solvers()]
    return table(("solver", "installed"), sorted(rows, key=lambda row: row[1] == "no"))


_LISTS = {"algorithms": _algorithms, "pallets": _pallets, "solvers": _solvers}


@click.command("list", short_help="List algorithms, standard pallets or solvers.")
@click.argument("kind", type=click.Choice(tuple(_LISTS), case_sensitive=False))
def command(kind: str) -> int:
    """List the names that --algo, a `pallet` statement or --solver takes."""
    say(_LISTS[kind]())
    return SUCCESS
