"""A sparse linear program over bounded whole numbers, and the builder that makes one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from palletdsl._ir.diagnostics import refusal
from palletdsl._ir.limits import FORMULATION_NONZEROS, FORMULATION_VARIABLES

Integers: TypeAlias = NDArray[np.int64]


class Row(NamedTuple):
    name: str
    columns: Integers
    coefficients: Integers
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r has the entries `starts[r]` to `starts[r + 1] - 1`. A limit is a whole number or infinite."""

    names: Sequence[str]
    starts: Integers
    columns: Integers
    coefficients: Integers
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[Row]:
        limits = zip(self.names, self.lower.tolist(), self.upper.tolist(), strict=True)
        for row, (name, lower, upper) in enumerate(limits):
            entries = slice(self.starts[row], self.starts[row + 1])
            yield Row(name, self.columns[entries], self.coefficients[entries], lower, upper)

    def activities(self, values: Integers) -> Integers:
        totals = np.concatenate([[0], np.cumsum(self.coefficients * values[self.columns])])
        return np.diff(totals[self.starts])


@dataclass(frozen=True, eq=False)
class IntegerProgram:
    """Exports use the names as they are: each is unique, made of `a-z0-9_`, and holds no user's text.

    `decode` turns values into a solution: blocks of the instance for a layer, else a `Solution`.
    One unit of the objective is worth `objective_unit` in the user's terms.
    """

    names: Sequence[str]
    lower: Integers
    upper: Integers
    objective: Integers
    maximize: bool
    rows: Rows
    decode: Callable[[Integers], Any]
    objective_unit: Fraction = Fraction(1)

    def __len__(self) -> int:
        return len(self.objective)

    def violation(self, values: Integers) -> str | None:
        """The name of a variable or a row whose limits the values break."""
        for column in np.flatnonzero((values < self.lower) | (values > self.upper)):
            return self.names[int(column)]
        activities = self.rows.activities(values)
        for row in np.flatnonzero((activities < self.rows.lower) | (activities > self.rows.upper)):
            return self.rows.names[int(row)]
        return None


class ProgramBuilder:
    """Collects variables and rows, and refuses a program that passes the limits."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.row_names: list[str] = []
        self._variables: list[tuple[int, int, int]] = []
        self._limits: list[tuple[float, float]] = []
        self._lengths: list[Integers] = []
        self._columns: list[Integers] = []
        self._coefficients: list[Integers] = []
        self._nonzeros = 0

    def variable(self, name: str, lower: int = 0, upper: int = 1, *, objective: int = 0) -> int:
        return self.variables([name], lower, upper, objective=objective)[0]

    def variables(self, names: Sequence[str], lower: int = 0, upper: int = 1, *, objective: int = 0) -> range:
        first = len(self.names)
        require_size(variables=first + len(names))
        self.names += names
        self._variables += [(lower, upper, objective)] * len(names)
        return range(first, len(self.names))

    def row(self, name: str, terms: Mapping[int, int], lower: float = -inf, upper: float = inf) -> None:
        """Add `lower <= sum(coefficient * variable) <= upper`. `terms` maps variables to coefficients."""
        kept = {column: coefficient for column, coefficient in terms.items() if coefficient}
        self.rows([name], [len(kept)], list(kept), list(kept.values()), lower, upper)

    def rows(
        self,
        names: Sequence[str],
        lengths: ArrayLike,
        columns: ArrayLike,
        coefficients: ArrayLike = 1,
        lower: float = -inf,
        upper: float = inf,
    ) -> None:
        """Add many rows with the same limits. `columns` has each row's variables, one row after another."""
        entries = np.asarray(columns, dtype=np.int64).ravel()
        self._nonzeros += len(entries)
        require_size(nonzeros=self._nonzeros)
        self.row_names += names
        self._limits += [(lower, upper)] * len(names)
        self._lengths.append(np.broadcast_to(np.asarray(lengths, dtype=np.int64), len(names)))
        self._columns.append(entries)
        self._coefficients.append(np.broadcast_to(np.asarray(coefficients, dtype=np.int64), len(entries)))

    def build(
        self, decode: Callable[[Integers], Any], *, maximize: bool, objective_unit: Fraction = Fraction(1)
    ) -> IntegerProgram:
        lower, upper, objective = np.array(self._variables, dtype=np.int64).reshape(-1, 3).T.copy()
        least, most = np.array(self._limits, dtype=np.float64).reshape(-1, 2).T.copy()
        lengths, columns, coefficients = (
            np.concatenate([np.zeros(0, dtype=np.int64), *parts])
            for parts in (self._lengths, self._columns, self._coefficients)
        )
        starts = np.concatenate([[0], np.cumsum(lengths)])
        rows = Rows(self.row_names, starts, columns, coefficients, least, most)
        return IntegerProgram(self.names, lower, upper, objective, maximize, rows, decode, objective_unit)


def require_size(*, variables: int = 0, nonzeros: int = 0) -> None:
    """Call this with an estimate before building anything that large."""
    sizes = (variables, FORMULATION_VARIABLES, "variables"), (nonzeros, FORMULATION_NONZEROS, "non-zeros")
    for size, limit, noun in sizes:
        if size > limit:
            hint = "choose a more compact formulation, or an algorithm that needs none"
            raise refusal("E440", f"this formulation has more than {limit:,} {noun}", hint=hint)
