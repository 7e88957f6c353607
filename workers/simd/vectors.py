"""A vector of lanes as a numba value, with arithmetic. It exists only inside kernels.

Operators work lane by lane: `+ - * /`, unary `-`, `abs`, `& | ^ ~ << >>`, and the comparisons,
which give a mask. A scalar operand is converted to the vector's element type. `v[i]` is one lane.

An argument called `lanes` is a constant known at compile time, or a vector whose width to copy.
Any width works: LLVM splits a wide vector over several registers, on any processor.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

_I32 = ir.IntType(32)
# Not strict, or numba would want the annotations of an overload repeated on its lambda.
_OVERLOAD = {"strict": False, "jit_options": {"forceinline": True}}


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype = dtype
        self.lanes = lanes
        super().__init__(name=f"vector({dtype}, {lanes})")

    @property
    def is_float(self) -> bool:
        return isinstance(self.dtype, types.Float)

    @property
    def is_signed(self) -> bool:
        return bool(getattr(self.dtype, "signed", False))


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def _width(lanes: Any) -> int | None:
    if isinstance(lanes, Vector):
        return lanes.lanes
    return lanes.literal_value if isinstance(lanes, types.IntegerLiteral) else None


def _first_vector(*operands: Any) -> Vector | None:
    """The type of the vectors among `operands`, if they agree and the rest are scalars."""
    vectors = {one for one in operands if not isinstance(one, types.Number | types.Boolean)}
    vector = vectors.pop() if len(vectors) == 1 else None
    return vector if isinstance(vector, Vector) else None


def _spread(context: Any, builder: Any, value: Any, given: Any, wanted: Vector) -> Any:
    if isinstance(given, Vector):
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, wanted.dtype), _I32(0)
    )
    return builder.shuffle_vector(first, empty, ir.VectorType(_I32, wanted.lanes)(None))


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Calls the LLVM intrinsic `name`, overloaded on the vector type of its last argument."""
    vector = arguments[-1].type
    function = cgutils.get_or_insert_function(
        builder.module,
        ir.FunctionType(result, [argument.type for argument in arguments]),
        f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}",
    )
    return builder.call(function, arguments)


def _lanewise(emit: Callable[..., Any], *operands: Any, mask: bool = False) -> Any:
    """The signature and code of `emit(builder, type, *values)`, with scalars spread out."""
    if (vector := _first_vector(*operands)) is None:
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, vector, *(_spread(context, builder, *pair, vector) for pair in pairs))

    return (Vector(types.boolean, vector.lanes) if mask else vector)(*operands), generate


def _address(context: Any, builder: Any, signature: Any, values: Any, vector: Vector) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    if isinstance(index_type, types.BaseTuple):
        pairs = zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True)
        indices = [context.cast(builder, *pair, types.intp) for pair in pairs]
        pointer = cgutils.get_item_pointer(context, builder, array_type, array, indices)
    else:
        pointer = builder.gep(
            array.data, [context.cast(builder, values[1], index_type, types.intp)]
        )
    return builder.bitcast(pointer, context.get_value_type(vector).as_pointer())


def _addressable(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C" and array.dtype != types.boolean


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Consecutive elements of a C-ordered array, from a flat offset or a tuple. Unchecked."""
    if (width := _width(lanes)) is None or not _addressable(array):
        return None
    vector = Vector(array.dtype, width)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, vector), align=1)

    return vector(array, index, lanes), generate


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """The reverse of `load`."""
    if not (_addressable(array) and isinstance(vector, Vector) and vector.dtype == array.dtype):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values, vector), align=1)
        return context.get_dummy_value()

    return types.none(array, index, vector), generate


@intrinsic(prefer_literal=True)
def splat(_: Any, scalar: Any, lanes: Any) -> Any:
    """`scalar` in every lane. Given a vector for `lanes`, it takes that element type too."""
    if (width := _width(lanes)) is None:
        return None
    vector = lanes if isinstance(lanes, Vector) else Vector(types.unliteral(scalar), width)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _spread(context, builder, values[0], signature.args[0], vector)

    return vector(scalar, lanes), generate


@intrinsic
def select(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    """`yes` where `mask` holds, else `no`. One of them may be a scalar."""
    if (vector := _first_vector(yes, no)) is None:
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(
            values[0], *(_spread(context, builder, *pair, vector) for pair in pairs)
        )

    return vector(mask, yes, no), generate


def _compare(builder: Any, vector: Vector, symbol: str, a: Any, b: Any) -> Any:
    if vector.is_float:
        return (builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered)(symbol, a, b)
    return (builder.icmp_signed if vector.is_signed else builder.icmp_unsigned)(symbol, a, b)


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """`a if a < b else b`: a NaN in `a` is passed over."""
    return _lanewise(lambda o, t, a, b: o.select(_compare(o, t, "<", a, b), a, b), a, b)


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """`a if a > b else b`: a NaN in `a` is passed over."""
    return _lanewise(lambda o, t, a, b: o.select(_compare(o, t, ">", a, b), a, b), a, b)


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in one instruction where there is one."""
    return _lanewise(lambda o, t, a, b, c: call_llvm(o, "fmuladd", a.type, a, b, c), a, b, c)


@intrinsic
def sqrt(_: Any, a: Any) -> Any:
    return _lanewise(lambda o, t, a: call_llvm(o, "sqrt", a.type, a), a)


@intrinsic
def floor(_: Any, a: Any) -> Any:
    return _lanewise(lambda o, t, a: call_llvm(o, "floor", a.type, a), a)


def _element(dtype: Any) -> Any:
    return dtype.instance_type if isinstance(dtype, types.NumberClass) else dtype.dtype


@intrinsic
def convert(_: Any, vector: Any, dtype: Any) -> Any:
    """The same values as another element type: `np.float32`, an array's `dtype`, or a vector's."""
    wanted = Vector(_element(dtype), vector.lanes)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        growth = wanted.dtype.bitwidth - getattr(vector.dtype, "bitwidth", 1)
        if vector.is_float and not wanted.is_float:
            name = "fptosi" if wanted.is_signed else "fptoui"
        elif wanted.is_float and not vector.is_float:
            name = "sitofp" if vector.is_signed else "uitofp"
        elif growth == 0:
            return values[0]
        elif vector.is_float:
            name = "fpext" if growth > 0 else "fptrunc"
        else:
            name = "trunc" if growth < 0 else "sext" if vector.is_signed else "zext"
        return getattr(builder, name)(values[0], context.get_value_type(wanted))

    return wanted(vector, dtype), generate


@intrinsic
def reinterpret(_: Any, vector: Any, dtype: Any) -> Any:
    """The same bits as another element type, like `ndarray.view`: the width may change."""
    element = _element(dtype)
    wanted = Vector(element, vector.lanes * vector.dtype.bitwidth // element.bitwidth)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(wanted))

    return wanted(vector, dtype), generate


@intrinsic
def mask_bits(_: Any, mask: Any) -> Any:
    """A mask of up to 64 lanes as a uint64 whose bit i is lane i. Zero means none."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(mask.lanes)), ir.IntType(64))

    return types.uint64(mask), generate


def _reduction(vector: Any, name: str) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element = values[0].type.element
        sign = "f" if vector.is_float else "" if name == "add" else "s" if vector.is_signed else "u"
        start = [element(-0.0)] if sign + name == "fadd" else []
        call = call_llvm(builder, f"vector.reduce.{sign}{name}", element, *start, values[0])
        if vector.is_float:
            call.fastmath.add("reassoc")  # a tree in place of a chain; still deterministic
            call.fastmath.add("nnan")
        return call

    return vector.dtype(vector), generate


@intrinsic
def lane_sum(_: Any, vector: Any) -> Any:
    """The sum over the lanes. Like `lane_min` and `lane_max`, it must not be given a NaN."""
    return _reduction(vector, "add")


@intrinsic
def lane_min(_: Any, vector: Any) -> Any:
    return _reduction(vector, "min")


@intrinsic
def lane_max(_: Any, vector: Any) -> Any:
    return _reduction(vector, "max")


@intrinsic
def _lane(_: Any, vector: Any, index: Any) -> Any:
    return vector.dtype(vector, types.intp), lambda c, builder, s, v: builder.extract_element(*v)


@overload(operator.getitem, **_OVERLOAD)
def _getitem(vector: Any, index: Any) -> Any:
    return (lambda vector, index: _lane(vector, index)) if isinstance(vector, Vector) else None


def _define_binary(name: str, emit: Callable[..., Any], mask: bool = False) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return _lanewise(emit, a, b, mask=mask)

    def choose(a: Any, b: Any) -> Any:
        return (lambda a, b: apply(a, b)) if _first_vector(a, b) else None

    for spelling in [name] if mask else [name, "i" + name.rstrip("_")]:
        overload(getattr(operator, spelling), **_OVERLOAD)(choose)


def _define_unary(function: Any, emit: Callable[..., Any]) -> None:
    @intrinsic
    def apply(_: Any, a: Any) -> Any:
        return _lanewise(emit, a)

    @overload(function, **_OVERLOAD)
    def choose(a: Any) -> Any:
        return (lambda a: apply(a)) if isinstance(a, Vector) else None


_define_binary("add", lambda o, t, a, b: o.fadd(a, b) if t.is_float else o.add(a, b))
_define_binary("sub", lambda o, t, a, b: o.fsub(a, b) if t.is_float else o.sub(a, b))
_define_binary("mul", lambda o, t, a, b: o.fmul(a, b) if t.is_float else o.mul(a, b))
_define_binary("truediv", lambda o, t, a, b: o.fdiv(a, b))
_define_binary("and_", lambda o, t, a, b: o.and_(a, b))
_define_binary("or_", lambda o, t, a, b: o.or_(a, b))
_define_binary("xor", lambda o, t, a, b: o.xor(a, b))
_define_binary("lshift", lambda o, t, a, b: o.shl(a, b))
_define_binary("rshift", lambda o, t, a, b: o.ashr(a, b) if t.is_signed else o.lshr(a, b))
for _name, _symbol in dict(lt="<", le="<=", gt=">", ge=">=", eq="==", ne="!=").items():  # noqa: C408
    _define_binary(_name, lambda o, t, a, b, s=_symbol: _compare(o, t, s, a, b), mask=True)
_define_unary(operator.neg, lambda o, t, a: o.fneg(a) if t.is_float else o.sub(a.type(None), a))
_define_unary(operator.invert, lambda o, t, a: o.not_(a))
_define_unary(abs, lambda o, t, a: call_llvm(o, "fabs", a.type, a))
