"""Translates conditions to CPMpy, whose numbers are whole, with no rounding."""

import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.expressions.utils import get_bounds

from palletdsl._ir.diagnostics import refusal
from palletdsl._ir.expressions import (
    OPERATORS,
    Constant,
    Expression,
    Operation,
    Variable,
    evaluate,
    variables,
)
from palletdsl._ir.problems import Condition

_LARGEST = 2**53  # engines add in 64 bits, or in doubles
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class Scaled(NamedTuple):
    """The number `whole * unit`, where `whole` is an int or a CPMpy expression and `unit` is positive."""

    whole: Any
    unit: Fraction = Fraction(1)


def to_constraint(condition: Condition, measures: Mapping[str, Scaled]) -> Any:
    """A CPMpy constraint that holds exactly when the condition does. Divisors must be constants."""
    try:
        return _truth(condition.expression, measures)
    except OverflowError:
        message = "the numbers in this condition have too many digits for a solver"
        raise refusal("E442", message, condition.span, hint="round them, and the sizes and weights") from None


def _truth(expression: Expression, measures: Mapping[str, Scaled]) -> Any:
    if not variables(expression):
        return cp.BoolVal(bool(evaluate(expression, {})))
    assert isinstance(expression, Operation)
    if expression.operator in _COMPARISONS:
        (left, right), _ = _in_one_unit([_number(part, measures) for part in expression.operands])
        compared = OPERATORS[expression.operator](left, right)
        return cp.BoolVal(compared) if isinstance(compared, bool) else compared
    parts = [_truth(part, measures) for part in expression.operands]
    return (
        ~parts[0]
        if expression.operator == "not"
        else {"and": cp.all, "or": cp.any}[expression.operator](parts)
    )


def _number(expression: Expression, measures: Mapping[str, Scaled]) -> Scaled:
    if isinstance(expression, Variable):
        return measures[expression.name]
    if isinstance(expression, Constant):
        value = Fraction(expression.value)
        return Scaled((value > 0) - (value < 0), abs(value) or Fraction(1))
    name, parts = expression.operator, [_number(part, measures) for part in expression.operands]
    if name == "*":
        return Scaled(_checked(parts[0].whole * parts[1].whole), parts[0].unit * parts[1].unit)
    if name == "/":
        divisor = parts[1].whole * parts[1].unit
        return Scaled(parts[0].whole if divisor > 0 else -parts[0].whole, parts[0].unit / abs(divisor))
    wholes, unit = _in_one_unit(parts)
    if all(isinstance(whole, int) for whole in wholes):
        return Scaled(OPERATORS[name](*wholes), unit)
    if name in ("min", "max"):
        return Scaled((cp.min if name == "min" else cp.max)(wholes), unit)
    operation = {"+": operator.add, "-": operator.sub, "neg": operator.neg, "abs": cp.abs, "mod": _modulo}[
        name
    ]
    return Scaled(_checked(operation(*wholes)), unit)


def _modulo(dividend: Any, divisor: int) -> Any:
    """With the sign of the divisor. CPMpy's has the dividend's, so that is first made positive."""
    if divisor < 0:
        return -_modulo(-dividend, -divisor)
    least = min(int(get_bounds(dividend)[0]), 0)
    return _checked(dividend - least // divisor * divisor) % divisor


def _in_one_unit(numbers: Sequence[Scaled]) -> tuple[list[Any], Fraction]:
    units = [number.unit for number in numbers]
    unit = Fraction(gcd(*(each.numerator for each in units)), lcm(*(each.denominator for each in units)))
    return [_checked(number.whole * _checked(int(number.unit / unit))) for number in numbers], unit


def _checked(whole: Any) -> Any:
    if max(abs(int(bound)) for bound in get_bounds(whole)) > _LARGEST:
        raise OverflowError
    return whole
