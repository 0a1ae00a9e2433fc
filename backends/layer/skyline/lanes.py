"""A vector of 16-bit lanes for kernels, one lane to a budget, and two other things that numba lacks.

The compiler maps the vector to whatever the processor has.
"""

from collections.abc import Callable
from typing import Any, NewType

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

LANES = 32
Lanes = NewType("Lanes", object)
LaneRows = NDArray[np.int16]  # C-ordered, with LANES entries to a row

_VECTOR = ir.VectorType(ir.IntType(16), LANES)


class _LanesType(numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()


def new_rows(count: int) -> LaneRows:
    """Rows of zeros, none of which straddles two cache lines."""
    spare = np.zeros((count + 1) * LANES, dtype=np.int16)
    skip = -spare.ctypes.data % (2 * LANES) // 2
    return spare[skip : skip + count * LANES].reshape(count, LANES)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], numba.int64)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [index])


def _load(_context: Any, rows: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=2, typ=_VECTOR)

    return _LANES(rows, index), emit


def _store(_context: Any, rows: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=2)
        return context.get_dummy_value()

    return numba.void(rows, index, value), emit


def _lanewise(operation: str) -> Callable[[Lanes, Lanes], Lanes]:
    def typed(_context: Any, first: Any, second: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            shape, name = ir.FunctionType(_VECTOR, [_VECTOR] * 2), f"llvm.{operation}.v{LANES}i16"
            return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), arguments)

        return _LANES(first, second), emit

    function: Callable[[Lanes, Lanes], Lanes] = intrinsic(typed)
    return function


def _covers(_context: Any, budget: Any, cost: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        short = builder.bitcast(builder.icmp_signed("<", *arguments), ir.IntType(LANES))
        return builder.icmp_unsigned("==", short, short.type(0))

    return numba.boolean(budget, cost), emit


def _lane(_context: Any, lanes: Any, index: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.extract_element(*arguments), ir.IntType(64))

    return numba.int64(lanes, numba.int64), emit


load: Callable[[LaneRows, int], Lanes] = intrinsic(_load)
store: Callable[[LaneRows, int, Lanes], None] = intrinsic(_store)
covers: Callable[[Lanes, Lanes], bool] = intrinsic(_covers)  # in every lane
lane: Callable[[Lanes, int], int] = intrinsic(_lane)
plus = _lanewise("sadd.sat")  # these two stop at the ends of the range, and never wrap round
minus = _lanewise("ssub.sat")
least = _lanewise("smin")
