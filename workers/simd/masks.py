"""A word of 32 bits as a mask of 32 lanes: the reverse of `mask_bits`."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from workers.simd.vectors import Vector

WORD_BITS = 32


@intrinsic
def mask_of(_: Any, word: Any) -> Any:
    """Lane i holds where bit i of `word` is set."""
    mask = Vector(types.boolean, WORD_BITS)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = context.cast(builder, values[0], signature.args[0], types.uint32)
        return builder.bitcast(bits, ir.VectorType(ir.IntType(1), WORD_BITS))

    return mask(word), generate
