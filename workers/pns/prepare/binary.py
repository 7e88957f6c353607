"""A binary model's coefficients in the narrowest type that serves, so that lanes are quick."""

from dataclasses import replace

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.problem.binary import FLOAT32_RANGE, SCALES, BinaryModel, is_whole


def narrowed(model: BinaryModel, options: PnsOptions, context: Context) -> BinaryModel:
    bits = model.target
    unit = _common_unit(np.concatenate([bits.base, bits.couplings, bits.slopes]))
    dtype: type = np.int16
    if unit is None or model.largest_gain / unit > np.iinfo(np.int16).max:
        unit, beta = model.largest_gain or 1.0, options.beta
        if options.goal == "optimize":
            sizes = np.abs(np.concatenate([model.form.linear, model.form.pairs, bits.slopes]))
            beta = 0.1 / np.quantile(sizes[sizes > 0], 0.1) if sizes.any() else 0.0
        dtype = np.float32 if beta * model.typical_gains.max() <= FLOAT32_RANGE else np.float64

    def scaled(array: Array) -> Array:
        # A coefficient may wrap around in int16; the fields, which fit, still come out right.
        ratio = array / unit
        return (np.rint(ratio).astype(np.int64) if dtype is np.int16 else ratio).astype(dtype)

    base, couplings, slopes = scaled(bits.base), scaled(bits.couplings), scaled(bits.slopes)
    narrow = bits._replace(base=base, couplings=couplings, slopes=slopes, dense=np.empty((0, 0)))
    return replace(model, narrow=narrow, unit=unit)


def _common_unit(numbers: Array) -> float | None:
    """The largest number of which all are whole multiples, if a plain guess finds one."""
    sizes = np.abs(numbers[numbers != 0])
    if not len(sizes):
        return 1.0
    least, most = float(sizes.min()), float(sizes.max())
    for unit in [least / scale for scale in SCALES[:3]] + [1 / scale for scale in SCALES]:
        if most < 2**40 * unit and is_whole(sizes[:16] / unit) and is_whole(sizes / unit):
            return unit * int(np.gcd.reduce(np.rint(sizes / unit).astype(np.int64)))
    return None
