"""The `items from` statement: each row of a table as the figures of an item."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from palletdsl._ir.diagnostics import Diagnostic, ModelError, Span, refusal
from palletdsl._ir.limits import ITEMS
from palletdsl._readers.cells import Row
from palletdsl._readers.columns import column_warnings, match_names, match_sizes, missing_columns, resembling
from palletdsl._readers.decimals import settle_decimals
from palletdsl._readers.fields import Field, require_whole, truth_of
from palletdsl._readers.headings import folded, split_heading
from palletdsl._readers.table import Table, TableOptions, caution
from palletdsl._readers.table_file import read_table
from palletdsl._semantics.figures import SIZES, Figures
from palletdsl._semantics.scope import Scope
from palletdsl._semantics.units import UNITS, Quantity
from palletdsl._semantics.values import Known, amount_of, wrong_sort
from palletdsl._syntax.findings import already_reported, quote
from palletdsl._syntax.program import Program
from palletdsl._syntax.tree import Statement

_NUMBERS = (*SIZES, "weight", "quantity")
_NEEDED = ("length", "width", "quantity")  # a cell of these may not be empty
_OPTIONAL = {
    "quantity": ("quantity", "qty", "count", "pcs", "pieces"),
    "height": ("height",),
    "weight": ("weight",),
    "rotate": ("rotate",),
}
_OTHER_NAMES = {"qty": "quantity"}


def read_item_table(scope: Scope, statement: Statement, wanted: set[str]) -> list[Figures]:
    """Columns that are not `wanted` stay text, so that a remark such as `2 m` cannot upset the units."""
    units = _column_units(statement)
    file = Figures(scope, statement)
    file.read_label()
    file.read_attributes()
    if file.label is None or file.misspelt:
        raise already_reported()
    settings = _settings(file)
    with _placed(statement.span):
        options = TableOptions(**settings, spelling='{{ {} = "{}" }}')
        path = table_path(scope.program, statement, file.label)
        scope.tables.append(str(path))
        table = read_table(path, {*wanted, "name", *_OTHER_NAMES}, options)
        if table.size > ITEMS:
            raise refusal("E310", f"{table.name} has more than {ITEMS:,} rows", hint="split the order")
        fields = _fields(table, wanted - {"name"}, units)
        figures, doubts = settle_decimals(table, {name: fields[name] for name in fields if name != "name"})
    doubts += [*column_warnings(table, fields.values()), *_near_misses(table, fields)]
    for warning in (*table.warnings, *doubts):
        scope.findings.warn(warning.code, warning.message, statement.span, hint=warning.hint or "")
    remarks = _remarks(table, fields)
    items = []
    for row in table.rows():
        item = Figures(scope, statement, row=f"{table.name}, row {row.number}")
        with scope.findings, _placed(statement.span, f"{item.row}: "):
            require_whole(row)
            item.label = fields["name"].text(row) or None if "name" in fields else None
            item.values = {
                name: value
                for name, field in figures.items()
                if (value := _value(name, field, row)) is not None
            }
            item.values |= {
                name: str(row.cells[column]) for name, column in remarks.items() if row.cells[column]
            }
            items.append(item)
    return items


def table_path(program: Program, statement: Statement, name: str) -> Path:
    return program.folders[statement.span.source.name] / name.replace("\\", "/")


@contextmanager
def _placed(span: Span, prefix: str = "") -> Iterator[None]:
    """Points the errors of a table at the statement that named it."""
    try:
        yield
    except ModelError as error:
        placed = (replace(each, message=prefix + each.message, spans=(span,)) for each in error.diagnostics)
        raise ModelError(placed) from None


def _settings(file: Figures) -> dict[str, str]:
    settings = {}
    for name, value in file.values.items():
        if not isinstance(value, str):
            raise wrong_sort(file.nodes[name].span, value, "a text", "put it in double quotes")
        settings[name] = value
    return settings


def _column_units(statement: Statement) -> dict[str, str]:
    units: dict[str, str] = {}
    for node in statement.values:
        names = SIZES if UNITS[node.text].kind == "length" else ("weight",)
        if names[0] in units:
            hint = "give at most one unit of length and one of weight"
            message = f"the table is given two units of {UNITS[node.text].kind}"
            raise refusal("E202", message, node.span, hint=hint)
        units.update(dict.fromkeys(names, node.text))
    return units


def _fields(table: Table, wanted: set[str], units: Mapping[str, str]) -> dict[str, Field]:
    headings = dict(enumerate(table.columns))
    for column, heading in headings.items():  # here, unlike among params, `Length` and `length` are rivals
        headings[column] = _OTHER_NAMES.get(folded(split_heading(heading)[0]), heading).upper()
    fields = match_names(table, sorted({*wanted, "name"}), headings, "rename or remove one")
    taken = {field.column for field in fields.values()}
    if not fields.keys() & SIZES[:2]:
        fields = match_sizes(table, SIZES, taken, "keep one, and head it `L x W x H` or `L x W`") | fields
    if missing := [name for name in SIZES[:2] if name not in fields]:
        free = (heading for column, heading in enumerate(table.columns) if column not in taken)
        raise missing_columns(table, missing, free, _renaming)
    return {name: field._replace(unit=field.unit or units.get(name)) for name, field in fields.items()}


def _near_misses(table: Table, fields: Mapping[str, Field]) -> Iterator[Diagnostic]:
    """A misspelt `quantity` must not make one of everything in silence."""
    taken = {field.column for field in fields.values()}
    free = [heading for column, heading in enumerate(table.columns) if heading and column not in taken]
    for name, spellings in _OPTIONAL.items():
        heading = next(filter(None, (resembling(spelling, free) for spelling in spellings)), None)
        if heading and name not in fields:
            message = f"the column {quote(heading)} of {table.name} is not taken as `{name}`"
            yield caution("W605", message, f"if it should be, {_renaming(name, heading)}")


def _renaming(name: str, heading: str | None) -> str:
    return f"rename {quote(heading) if heading else 'a column'} to `{name}`"


def _remarks(table: Table, fields: Mapping[str, Field]) -> dict[str, int]:
    """The other columns, by the name of the attribute that each becomes."""
    taken = {field.column for field in fields.values()}
    names = (re.sub(r"\s+", "_", split_heading(heading)[0].lower()) for heading in table.columns)
    return {
        name: column
        for column, name in enumerate(names)
        if name and column not in taken and name not in fields
    }


def _value(name: str, field: Field, row: Row) -> Known | None:
    if name == "rotate":
        return field.flag(row)
    value = field.number(row) if name in _NUMBERS else field.value(row)
    if isinstance(value, Quantity):
        return amount_of(value)
    if not value and name in _NEEDED:
        raise refusal("E603", f"{quote(field.heading)} is empty", hint="fill it in")
    return truth_of(value) if value and value.lower() in ("true", "false") else value or None
