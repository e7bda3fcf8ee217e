"""Packs: one number for each of 64 cuts, which kernels treat as a single value.

A pack of bytes fills a cache line, and one of wider numbers fills several; `engine.core.simd`
instead fixes the bits and lets the count vary. A pack of *sides* holds bytes with all bits set or
none, so that it can mask a pack of any width. LLVM maps all this to whatever the processor has.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

WIDTH = 64


class _Pack(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.floating = dtype, isinstance(dtype, types.Float)
        super().__init__(f"Pack({dtype})")


class _PackModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, pack: _Pack) -> None:
        entry = manager.lookup(pack.dtype).get_value_type()
        super().__init__(manager, pack, ir.VectorType(entry, WIDTH))


register_model(_Pack)(_PackModel)
_intrinsic: Callable[[Any], Callable[..., Any]] = intrinsic


def _pointer(context: Any, builder: Any, array: Any, values: Any) -> Any:
    data = context.make_array(array)(context, builder, values[0]).data
    kind = context.get_value_type(_Pack(array.dtype)).as_pointer()
    return builder.bitcast(builder.gep(data, [values[1]]), kind)


def _masked(builder: Any, pack: _Pack, sides: Any, values: Any) -> Any:
    bits = ir.VectorType(ir.IntType(pack.dtype.bitwidth), WIDTH)
    kept = builder.and_(builder.sext(sides, bits), builder.bitcast(values, bits))
    return builder.bitcast(kept, values.type)


@_intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The 64 entries from `start` on, counted through a contiguous array of any shape."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, array, values), align=1)

    return _Pack(array.dtype)(array, types.intp), generate


@_intrinsic
def store(_: Any, array: Any, start: Any, pack: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, array, values), align=1)

    return types.void(array, types.intp, _Pack(array.dtype)), generate


@_intrinsic
def filled(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        blank = ir.Constant(context.get_value_type(_Pack(number)), ir.Undefined)
        index = ir.IntType(32)
        first = builder.insert_element(blank, values[0], index(0))
        return builder.shuffle_vector(first, blank, ir.VectorType(index, WIDTH)(None))

    return _Pack(number)(number), generate


@_intrinsic
def add_where(_: Any, sides: Any, terms: Any, sums: Any) -> Any:
    """`sums`, plus `terms` where the side is set. Integers wrap around."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        add = builder.fadd if sums.floating else builder.add
        return add(values[2], _masked(builder, sums, *values[:2]))

    return sums(sides, sums, sums), generate


@_intrinsic
def negate_where(_: Any, sides: Any, pack: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        subtract, twice = (
            builder.fsub if pack.floating else builder.sub,
            _masked(builder, pack, *values),
        )
        return subtract(subtract(values[1], twice), twice)

    return pack(sides, pack), generate


@_intrinsic
def flip_where_less(_: Any, sides: Any, left: Any, right: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        less = (builder.fcmp_ordered if left.floating else builder.icmp_signed)("<", *values[1:])
        return builder.xor(values[0], builder.sext(less, values[0].type))

    return sides(sides, left, left), generate


@_intrinsic
def add_product(_: Any, left: Any, right: Any, sums: Any) -> Any:
    """Of floats, in one instruction a vector where the processor has it."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        product = builder.fmul(values[0], values[1], flags=["contract"])
        return builder.fadd(product, values[2], flags=["contract"])

    return sums(sums, sums, sums), generate


@_intrinsic
def add_widened(_: Any, pack: Any, sums: Any) -> Any:
    """`sums` is of a type that holds every value of the pack's."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        if not sums.floating:
            return builder.add(values[1], builder.sext(values[0], values[1].type))
        widen = builder.fpext if pack.floating else builder.sitofp
        return builder.fadd(values[1], widen(values[0], values[1].type))

    return sums(pack, sums), generate
