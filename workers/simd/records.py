"""Four scattered records as one vector per field, without the slow gather instructions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from workers.simd.vectors import Vector

RECORDS = 4


@intrinsic
def load_fields(_: Any, records: Any, places: Any, first: Any) -> Any:
    """The words of records[places[first + k]] for k < 4, as four uint64 vectors. Unchecked.

    A record is four words of 32 or of 64 bits. In an array of numbers, it is the four that begin
    at the place.
    """
    kind = records.dtype
    bits = 8 * kind.size // RECORDS if isinstance(kind, types.Record) else kind.bitwidth
    if bits not in (32, 64) or not records.layout == places.layout == "C":
        return None
    result = types.UniTuple(Vector(types.uint64, RECORDS), RECORDS)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table = context.make_array(records)(context, builder, values[0]).data
        index = context.make_array(places)(context, builder, values[1]).data
        index = builder.gep(index, [context.cast(builder, values[2], first, types.intp)])
        row = ir.VectorType(ir.IntType(bits), RECORDS)

        def record(k: int) -> Any:
            place = builder.load(builder.gep(index, [ir.IntType(64)(k)]))
            address = builder.bitcast(builder.gep(table, [place]), row.as_pointer())
            return builder.load(address, align=1)

        def mix(x: Any, y: Any, *order: int) -> Any:
            return builder.shuffle_vector(x, y, ir.VectorType(ir.IntType(32), RECORDS)(order))

        a, b, c, d = map(record, range(RECORDS))
        even, odd = ((mix(a, b, *k), mix(c, d, *k)) for k in ((0, 4, 2, 6), (1, 5, 3, 7)))
        fields = [mix(*pair, *k) for k in ((0, 1, 4, 5), (2, 3, 6, 7)) for pair in (even, odd)]
        wide = ir.VectorType(ir.IntType(64), RECORDS)
        return context.make_tuple(builder, result, [builder.zext(x, wide) for x in fields])

    return result(records, places, first), emit
