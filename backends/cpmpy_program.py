"""States an `IntegerProgram` in CPMpy."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

import cpmpy as cp
import numpy as np
from cpmpy.expressions.core import Operator

from palletdsl._ir.program import IntegerProgram, Integers


def variables_of(program: IntegerProgram) -> list[Any]:
    return [
        cp.boolvar(name=name) if (lower, upper) == (0, 1) else cp.intvar(lower, upper, name=name)
        for name, lower, upper in zip(
            program.names, program.lower.tolist(), program.upper.tolist(), strict=True
        )
    ]


def constraints_of(program: IntegerProgram, variables: Sequence[Any]) -> Iterator[Any]:
    for row in program.rows:
        if not len(row.columns):
            yield cp.BoolVal(row.lower <= 0 <= row.upper)
            continue
        total = _weighted_sum(row.coefficients, row.columns, variables)
        if row.lower == row.upper:
            yield total == int(row.lower)
            continue
        if row.lower > -inf:
            yield total >= int(row.lower)
        if row.upper < inf:
            yield total <= int(row.upper)


def objective_of(program: IntegerProgram, variables: Sequence[Any]) -> Any:
    columns = np.flatnonzero(program.objective)
    return _weighted_sum(program.objective[columns], columns, variables) if len(columns) else cp.intvar(0, 0)


def model_of(program: IntegerProgram, variables: Sequence[Any]) -> Any:
    model = cp.Model(list(constraints_of(program, variables)))
    model.objective(objective_of(program, variables), minimize=not program.maximize)
    return model


def _weighted_sum(coefficients: Integers, columns: Integers, variables: Sequence[Any]) -> Any:
    terms = [variables[column] for column in columns.tolist()]
    if (coefficients == 1).all():
        return Operator("sum", terms)
    return Operator("wsum", [coefficients.tolist(), terms])
