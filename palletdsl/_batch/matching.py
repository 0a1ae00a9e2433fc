"""Gives params their columns, and warns of whatever that leaves in doubt."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import partial

from palletdsl._batch.binding import Binding
from palletdsl._batch.layout import KEPT_PREFIX, result_columns_in
from palletdsl._batch.roles import box_sizes, roles_of
from palletdsl._ir.diagnostics import Diagnostic, refusal
from palletdsl._readers.columns import (
    column_warnings,
    match_names,
    match_sizes,
    missing_columns,
    resembling,
    unit_of,
    usual_parts,
)
from palletdsl._readers.decimals import settle_decimals
from palletdsl._readers.fields import Field
from palletdsl._readers.table import Table, caution
from palletdsl._syntax.findings import in_words, quote, suggest
from palletdsl._syntax.program import Program


def bind(
    program: Program,
    table: Table,
    mapped: Mapping[str, str],
    set_elsewhere: Collection[str],
    preset: Collection[str],
) -> tuple[Binding, list[Diagnostic]]:
    """`mapped` names a column for a param, or for several with commas between. Also returns warnings."""
    fields = _matched_fields(program, table, mapped, set_elsewhere)
    free = list(_free_headings(table, fields).values())
    unbound = [name for name in program.params if name not in fields and name not in set_elsewhere]
    missing = [name for name in unbound if name not in program.defaults and name not in preset]
    if not program.params:
        hint = "declare one for each column to use, as in `param length; param width; box length x width mm`"
        raise refusal("E602", "the model has no params for the table to set", hint=hint)
    if missing or not fields:
        raise missing_columns(table, missing or program.params, free, partial(_remedy, table))
    warnings = [*_near_misses(table, unbound, free), *column_warnings(table, fields.values())]
    for name in [name for name in fields if name in set_elsewhere]:
        heading = fields.pop(name).heading
        message = f"the column {quote(heading)} is not used, as {quote(name)} is set for all rows"
        warnings.append(caution("W620", message, "to use the column, set it nowhere else"))
    roles = roles_of(program)
    figures = {name: field for name, field in fields.items() if roles.get(name, "number") == "number"}
    figures, doubts = settle_decimals(table, figures)
    warnings += [*doubts, *_gaps(table, fields, program.defaults)]
    return Binding(fields | figures, roles, program.defaults), warnings


def _matched_fields(
    program: Program, table: Table, mapped: Mapping[str, str], set_elsewhere: Collection[str]
) -> dict[str, Field]:
    spelt = table.options.spelt_map
    fields = _mapped_fields(table, mapped)
    unmapped = [name for name in program.params if name not in fields]
    remedy = f"name the column, as in {spelt('PARAM', 'COLUMN')}"
    fields |= match_names(table, unmapped, _free_headings(table, fields), remedy)
    sizes = box_sizes(program)
    if not sizes or fields.keys() & sizes[:2] or set(sizes) <= set(set_elsewhere):
        return fields
    taken = set(range(len(table.columns))) - _free_headings(table, fields).keys()
    return match_sizes(table, sizes, taken, f"give {spelt(','.join(sizes), 'COLUMN')}") | fields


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
            warnings.append(caution("W620", message, f"to use it, {_remedy(table, name, heading)}"))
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
        warnings.append(caution("W621", message, "to make such rows fail, remove the default"))
    return warnings
