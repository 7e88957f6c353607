"""What the search for the tight rows needs of a sparse elimination."""

import numpy as np
from scipy.sparse import csr_array, hstack

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.face import GAP, Face
from workers.mhar.prepare.sparse.elimination import reduce_rows


def sparse_disagreements(face: Face, context: Context) -> Array:
    rows, slack, suspects = face.system.only(face.tight).sparse(), face.slack, face.suspects
    (count, width), places = rows.shape, np.cumsum(face.tight)[suspects] - 1
    carried = (slack[suspects], (places, np.arange(len(suspects))))
    parts = [rows, csr_array(slack[face.tight, None]), csr_array(carried, (count, len(suspects)))]
    weights = np.repeat([1.0, 0.0], [width, 1 + len(suspects)])
    reduction = reduce_rows(hstack(parts, format="csr"), weights, context, face.noise[face.tight])
    dependent = (reduction.pivots < 0) & (np.diff(reduction.rows.indptr) > 0)
    left = reduction.rows[dependent][:, width:].toarray()
    return left[np.abs(left[:, 0]) > GAP * reduction.noise[dependent], 1:]
