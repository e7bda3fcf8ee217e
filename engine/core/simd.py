"""256-bit vectors for kernels whose rows are too short for the compiler's own vectoriser.

LLVM's loops pay for alias checks and a scalar tail on every row, which dominates at 100 entries.
Here rows are padded to whole vectors (`padded`) and kernels step through them explicitly:

    for j in range(0, matrix.shape[1], lanes(matrix)):
        store(matrix, (i, j), load(matrix, (i, j)) + splat(matrix, factor) * load(row, j))

Vectors support + - * / and the functions below; integer lanes wrap around. Nothing is
bounds-checked. LLVM maps the vectors to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike

from engine.core.arrays import Array

BYTES = 32
_Typed = tuple[Any, Callable[..., Any]]  # a numba signature and the code generator for it
_INDEX = ir.IntType(32)


def padded(values: Array, dtype: DTypeLike) -> Array:
    """An aligned copy of `values` whose last axis is filled with zeros to whole vectors."""
    size = np.dtype(dtype).itemsize
    width = -(-values.shape[-1] * size // BYTES) * BYTES // size
    shape = (*values.shape[:-1], width)
    length = int(np.prod(shape)) * size
    buffer = np.zeros(length + BYTES, np.uint8)
    start = -buffer.ctypes.data % BYTES
    copy = buffer[start : start + length].view(dtype).reshape(shape)
    copy[..., : values.shape[-1]] = values
    return copy


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.lanes = BYTES * 8 // dtype.bitwidth
        self.floating = isinstance(dtype, types.Float)
        super().__init__(f"Vector({dtype})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


register_model(_Vector)(_VectorModel)


def _intrinsic(definition: Callable[..., _Typed]) -> Callable[..., Any]:
    function: Callable[..., Any] = intrinsic(definition)
    return function


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True))
    else:
        pairs = [(arguments[1], index_type)]
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    array = context.make_array(array_type)(context, builder, arguments[0])
    element = cgutils.get_item_pointer(context, builder, array_type, array, indices)
    return builder.bitcast(element, context.get_value_type(_Vector(array_type.dtype)).as_pointer())


def _call(builder: Any, name: str, vector: _Vector, operands: Any) -> Any:
    suffix = f"v{vector.lanes}f{vector.dtype.bitwidth}"
    kind = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}")
    return builder.call(function, operands)


def _less(builder: Any, vector: _Vector, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if vector.floating else builder.icmp_signed)("<", left, right)


@_intrinsic
def lanes(_: Any, array: Any) -> _Typed:
    """How many of the array's entries one vector holds."""
    count = _Vector(array.dtype).lanes
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@_intrinsic
def load(_: Any, array: Any, index: Any) -> _Typed:
    """The vector that starts at `index`, an integer or a tuple."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _Vector(array.dtype)(array, index), generate


@_intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> _Typed:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    return types.void(array, index, _Vector(array.dtype)), generate


@_intrinsic
def splat(_: Any, like: Any, scalar: Any) -> _Typed:
    """The scalar in every lane, cast to the element type of the array or vector `like`."""
    vector = _Vector(like.dtype)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        blank = ir.Constant(context.get_value_type(vector), ir.Undefined)
        value = context.cast(builder, arguments[1], scalar, vector.dtype)
        first = builder.insert_element(blank, value, _INDEX(0))
        return builder.shuffle_vector(first, blank, ir.VectorType(_INDEX, vector.lanes)(None))

    return vector(like, scalar), generate


@_intrinsic
def fma(_: Any, left: Any, right: Any, addend: Any) -> _Typed:
    """left × right + addend, in one instruction where the processor has it."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        if left.floating:
            return _call(builder, "fmuladd", left, arguments)
        return builder.add(builder.mul(arguments[0], arguments[1]), arguments[2])

    return left(left, left, left), generate


@_intrinsic
def products(_: Any, left: Any, right: Any) -> _Typed:
    """left × right, for summing. 16-bit lanes give 32-bit sums of neighbouring products."""
    narrow = left.dtype == types.int16

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        if not narrow:
            return (builder.fmul if left.floating else builder.mul)(*arguments)
        # LLVM knows this pattern, and makes one instruction of it (vpmaddwd).
        wide = builder.mul(*(builder.sext(v, ir.VectorType(_INDEX, left.lanes)) for v in arguments))
        half = ir.VectorType(_INDEX, left.lanes // 2)
        picks = (half(list(range(first, left.lanes, 2))) for first in (0, 1))
        return builder.add(*(builder.shuffle_vector(wide, wide, pick) for pick in picks))

    return (_Vector(types.int32) if narrow else left)(left, left), generate


@_intrinsic
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> _Typed:
    """`then` in the lanes where left < right, `otherwise` in the rest."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.select(_less(builder, left, *arguments[:2]), *arguments[2:])

    return left(left, left, left, left), generate


@_intrinsic
def less_bits(_: Any, left: Any, right: Any) -> _Typed:
    """An integer whose bit k says that left < right in lane k."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        packed = builder.bitcast(_less(builder, left, *arguments), ir.IntType(left.lanes))
        return builder.zext(packed, ir.IntType(64))

    return types.int64(left, left), generate


@_intrinsic
def lowest_bit(_: Any, word: Any) -> _Typed:
    """The position of the lowest set bit of a non-zero integer."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@_intrinsic
def total(_: Any, vector: Any) -> _Typed:
    """The sum of the lanes, added pairwise in a fixed order."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        value, count = arguments[0], vector.lanes
        while count > 1:
            count //= 2
            low, high = (
                builder.shuffle_vector(
                    value, value, ir.VectorType(_INDEX, count)(list(range(start, start + count)))
                )
                for start in (0, count)
            )
            value = (builder.fadd if vector.floating else builder.add)(low, high)
        return builder.extract_element(value, _INDEX(0))

    return vector.dtype(vector), generate


@_intrinsic
def sqrt(_: Any, vector: Any) -> _Typed:
    return vector(vector), lambda _, builder, __, operand: _call(builder, "sqrt", vector, operand)


@_intrinsic
def transposed(_: Any, rows: Any) -> _Typed:
    """The columns of a square that is given as a tuple of as many vectors as each has lanes."""
    count = rows.count

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        square = cgutils.unpack_tuple(builder, arguments[0])
        # Exchange the off-diagonal quarters of every square of side 2, then 4, and so on.
        for half in (1 << bit for bit in range(count.bit_length() - 1)):
            upper = [k + count - half if k & half else k for k in range(count)]
            masks = [ir.VectorType(_INDEX, count)([k + by for k in upper]) for by in (0, half)]
            square = [
                builder.shuffle_vector(square[i & ~half], square[i | half], masks[bool(i & half)])
                for i in range(count)
            ]
        return context.make_tuple(builder, rows, square)

    return rows(rows), generate


def _define(operation: Callable[..., Any], for_integers: str, for_floats: str) -> None:
    @_intrinsic
    def apply(_: Any, left: Any, right: Any) -> _Typed:
        instruction = for_floats if left.floating else for_integers
        return left(left, left), lambda _, builder, __, pair: getattr(builder, instruction)(*pair)

    def select(left, right):  # type: ignore[no-untyped-def]  # numba compares the two signatures
        if isinstance(left, _Vector) and left == right:
            return lambda left, right: apply(left, right)
        return None

    overload(operation, jit_options={"forceinline": True})(select)


_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.truediv, "sdiv", "fdiv")
