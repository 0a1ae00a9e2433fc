"""Gives params their columns, and each row its values for them."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from palletdsl._batch.layout import KEPT_PREFIX, result_columns_in
from palletdsl._batch.roles import Role, box_sizes, roles_of
from palletdsl._ir.diagnostics import Diagnostic, refusal
from palletdsl._readers.cells import Row
from palletdsl._readers.columns import (
    match_names,
    match_sizes,
    missing_columns,
    resembling,
    unit_of,
    unit_warnings,
    usual_parts,
)
from palletdsl._readers.decimals import settle_decimals
from palletdsl._readers.fields import Field, require_whole, truth_of
from palletdsl._readers.headings import folded, split_heading
from palletdsl._readers.table import Table
from palletdsl._semantics.pallets import STANDARD_PALLETS
from palletdsl._semantics.scope import STACKINGS
from palletdsl._semantics.units import Quantity
from palletdsl._syntax.findings import in_words, quote, suggest
from palletdsl._syntax.program import Program

_WORDS = {*STANDARD_PALLETS, *STACKINGS, "any", "length", "width", "height"}


class Binding(NamedTuple):
    fields: Mapping[str, Field]
    roles: Mapping[str, Role]
    defaults: Collection[str]

    def params(self, row: Row) -> dict[str, str]:
        """As `-D` takes them. An empty cell leaves its param at the default. Raises `ModelError`."""
        require_whole(row)
        params = {}
        for name, field in self.fields.items():
            role = self.roles.get(name)
            if text := _as_param(field, role, row):
                params[name] = text
            elif name not in self.defaults and role == "label":
                params[name] = '""'
            elif name not in self.defaults:
                hint = f"fill it in, or give param {quote(name)} a default"
                raise refusal("E603", f"{quote(field.heading)} is empty", hint=hint)
        return params

    def renamed(self) -> str:
        """The columns whose headings are not simply their params' names, in words."""
        users: dict[str, list[str]] = {}
        for name, field in sorted(self.fields.items(), key=lambda pair: (pair[1].column, pair[1].part)):
            if folded(name) not in (folded(field.heading), folded(split_heading(field.heading)[0])):
                users.setdefault(field.heading, []).append(name)
        return ", ".join(f"{quote(heading)} as {' x '.join(names)}" for heading, names in users.items())


def bind(
    program: Program,
    table: Table,
    mapped: Mapping[str, str],
    set_elsewhere: Collection[str],
    preset: Collection[str],
) -> tuple[Binding, list[Diagnostic]]:
    """`mapped` names a column for a param, or for several with commas between. Also returns warnings."""
    spelt, roles = table.options.spelt_map, roles_of(program)
    remedy = f"name the column, as in {spelt('PARAM', 'COLUMN')}"
    fields = _mapped_fields(table, mapped)
    unmapped = [name for name in program.params if name not in fields]
    fields |= match_names(table, unmapped, _free_headings(table, fields), remedy)
    sizes = box_sizes(program)
    if sizes and not fields.keys() & sizes[:2] and not set(sizes) <= set(set_elsewhere):
        taken = set(range(len(table.columns))) - _free_headings(table, fields).keys()
        fields = match_sizes(table, sizes, taken, f"give {spelt(','.join(sizes), 'COLUMN')}") | fields
    free = list(_free_headings(table, fields).values())
    unbound = [name for name in program.params if name not in fields and name not in set_elsewhere]
    if missing := [name for name in unbound if name not in program.defaults and name not in preset]:
        raise missing_columns(table, missing, free, lambda name, heading: _remedy(table, name, heading))
    if not fields:
        if program.params:
            raise missing_columns(
                table, program.params, free, lambda name, heading: _remedy(table, name, heading)
            )
        hint = "declare one for each column to use, as in `param length; param width; box length x width mm`"
        raise refusal("E602", "the model has no params for the table to set", hint=hint)
    warnings = [*_near_misses(table, unbound, free), *unit_warnings(table, fields.values())]
    for name in [name for name in fields if name in set_elsewhere]:
        message = (
            f"the column {quote(fields.pop(name).heading)} is not used, as {quote(name)} is set for all rows"
        )
        warnings.append(Diagnostic("W620", message, (), "to use the column, set it nowhere else", "warning"))
    figures = {name: field for name, field in fields.items() if roles.get(name, "number") == "number"}
    figures, doubts = settle_decimals(table, figures)
    return Binding(fields | figures, roles, program.defaults), [
        *warnings,
        *doubts,
        *_gaps(table, fields, program.defaults),
    ]


def _free_headings(table: Table, fields: Mapping[str, Field]) -> dict[int, str]:
    """In an earlier batch's output, `height` is a result and `input_height` is the box's."""
    results = result_columns_in(table.columns)
    taken = {*results, *(field.column for field in fields.values())}
    free = {index: heading for index, heading in enumerate(table.columns) if index not in taken}
    return {index: heading.removeprefix(KEPT_PREFIX) for index, heading in free.items()} if results else free


def _mapped_fields(table: Table, mapped: Mapping[str, str]) -> dict[str, Field]:
    sharing: dict[int, list[str]] = {}
    for names, heading in mapped.items():
        found = match_names(table, [heading], dict(enumerate(table.columns)), "give its whole heading")
        if heading not in found:
            message = f"{table.name} has no column {quote(heading)}"
            raise refusal("E602", message, hint=suggest(heading, filter(None, table.columns[:50])))
        sharing.setdefault(found[heading].column, []).extend(name.strip() for name in names.split(","))
    fields = {}
    for column, params in sharing.items():
        field = Field(column, table.columns[column], unit_of(table, column))
        parts = usual_parts(table).get(column) if len(params) > 1 else None
        if parts and len(params) > parts:
            message = (
                f"{quote(field.heading)} has {parts} sizes, for {in_words(list(map(quote, params)), 'and')}"
            )
            raise refusal("E602", message, hint="name one param for each size")
        for part, name in enumerate(params):
            fields[name] = field._replace(part=part, parts=parts) if parts else field
    return fields


def _remedy(table: Table, name: str, heading: str | None) -> str:
    option = table.options.spelt_map(name, heading or "COLUMN")
    return f"give {option}" if heading else f"name its column with {option}, or give the param a value"


def _near_misses(table: Table, unbound: list[str], free: list[str]) -> list[Diagnostic]:
    """A misspelt heading must not leave every row at the default in silence."""
    warnings = []
    for name in unbound:
        if heading := resembling(name, filter(None, free)):
            message = f"param {quote(name)} keeps its default, and the column {quote(heading)} is not used"
            warnings.append(
                Diagnostic("W620", message, (), f"to use it, {_remedy(table, name, heading)}", "warning")
            )
    return warnings


def _gaps(table: Table, fields: Mapping[str, Field], defaults: Collection[str]) -> list[Diagnostic]:
    """An empty cell may be meant as the default, or may be a figure that nobody filled in."""
    optional = {name: field for name, field in fields.items() if name in defaults}
    counts = Counter[str]()
    first_rows: dict[str, int] = {}
    for row in table.rows() if optional else ():
        for name in (name for name, field in optional.items() if not row.cells[field.column]):
            counts[name] += 1
            first_rows.setdefault(name, row.number)
    warnings = []
    for name, count in counts.items():
        rows = f"row {first_rows[name]}" + f" and {count - 1:,} more" * (count > 1)
        message = f"{quote(optional[name].heading)} is empty in {rows}, which takes the default"
        warnings.append(
            Diagnostic("W621", message, (), "to make such rows fail, remove the default", "warning")
        )
    return warnings


def _as_param(field: Field, role: Role | None, row: Row) -> str:
    """A cell is data and never an expression, so `10-12` is not -2."""
    if role in ("label", "file"):
        return f'"{text}"' if (text := field.text(row)) and '"' not in text else text
    if role == "flag":
        flag = field.flag(row)
        return "" if flag is None else str(flag).lower()
    value = field.number(row) if role == "number" else field.value(row)
    if not isinstance(value, str) or not value:
        return str(value) if isinstance(value, Quantity) else ""
    if role == "word" and (folded(value) in _WORDS or set(value.lower().split()) <= {*_WORDS, "or"}):
        return folded(value) if folded(value) in _WORDS else value.lower()
    if role is None and value.lower() in ("true", "false", "yes", "no"):
        return str(truth_of(value)).lower()
    if '"' in value or "\n" in value:
        raise field.wrong(row, "a text with a quote or a line end in it", "leave those out")
    return f'"{value}"'
