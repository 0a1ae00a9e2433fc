"""The `items from` statement: each row of a table as the figures of an item."""

from palletdsl._ir.diagnostics import refusal
from palletdsl._ir.limits import ITEMS
from palletdsl._readers.table import Table, read_table
from palletdsl._semantics.figures import SIZES, Figures
from palletdsl._semantics.scope import Scope
from palletdsl._semantics.units import UNITS, Quantity, read_quantity
from palletdsl._semantics.values import Known, amount_of
from palletdsl._syntax.findings import already_reported, closest, quote
from palletdsl._syntax.tree import Statement


def read_item_table(scope: Scope, statement: Statement, wanted: set[str]) -> list[Figures]:
    """Columns that are not `wanted` stay text, so that a remark such as `2 m` cannot upset the units."""
    units = _column_units(statement)
    file = Figures(scope, statement)
    file.read_label()
    if file.label is None:
        raise already_reported()
    path = scope.program.folders[statement.span.source.name] / file.label.replace("\\", "/")
    table = read_table(path, statement.span)
    columns = _column_names(table, statement)
    if len(table.rows) > ITEMS:
        message = f"{table.name} has more than {ITEMS:,} rows"
        raise refusal("E310", message, statement.span, hint="split the order")
    items = []
    for number, cells in table.rows:
        item = Figures(scope, statement, row=f"{table.name}, row {number}")
        for column, cell in zip(columns, cells, strict=True):
            if column == "name":
                item.label = cell or None
            elif column and cell:
                item.values[column] = _cell_value(cell, units.get(column)) if column in wanted else cell
            elif column in ("length", "width", "quantity"):
                scope.findings.error(
                    "E603", f"{item.row}: `{column}` is empty", statement.span, hint="fill it in"
                )
        items.append(item)
    return items


def _column_units(statement: Statement) -> dict[str, str]:
    units: dict[str, str] = {}
    for node in statement.values:
        kind = UNITS[node.text].kind
        if kind in units:
            hint = "give at most one unit of length and one of weight"
            raise refusal("E202", f"the table is given two units of {kind}", node.span, hint=hint)
        units.update(dict.fromkeys(SIZES if kind == "length" else ["weight"], node.text))
    return units


def _column_names(table: Table, statement: Statement) -> list[str]:
    columns = ["_".join(column.lower().split()) for column in table.columns]
    columns = ["quantity" if column == "qty" else column for column in columns]
    for needed in ("length", "width"):
        if needed not in columns:
            near = closest(needed, table.columns)
            hint = f"rename the column {quote(near)}" if near else "name the columns in the first row"
            raise refusal("E602", f"{table.name} has no column `{needed}`", statement.span, hint=hint)
    seen: set[str] = set()
    for column in filter(None, columns):
        if column in seen:
            message = f"{table.name} has two columns {quote(column)}"
            raise refusal("E602", message, statement.span, hint="rename one")
        seen.add(column)
    return columns


def _cell_value(cell: str, unit: str | None) -> Known:
    if quantity := read_quantity(cell):
        return amount_of(Quantity(quantity.amount, quantity.unit or unit))
    return {"true": True, "false": False}.get(cell.lower(), cell)
