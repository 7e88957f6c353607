"""The option `initial_states`, as states of a model."""

import numpy as np

from schemas.arrays import Vector
from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.formats.inline import load_vector
from workers.pns.problem.constraints import names_of
from workers.pns.problem.discrete import DiscreteModel
from workers.pns.problem.model import Model


def read_starts(model: Model, given: list[Vector], context: Context) -> Array:
    n = len(model.names)
    context.limits.require_memory(8 * n * len(given), "Holding the initial states")
    names = names_of(model)
    states: Array = np.empty((len(given), n), model.dtype)
    for place, vector in enumerate(given):
        pointer = f"/options/initial_states/{place}"
        shown = load_vector(vector, pointer, context, names)
        states[place] = _state(model, shown, pointer)
    for faulty, fault in [
        (~model.allows(states), "breaks a constraint of the model"),
        (~np.isfinite(model.values(states)), "has no probability under the model"),
    ]:
        if faulty.any():
            raise invalid_at(f"/options/initial_states/{faulty.argmax()}", fault)
    return states


def _state(model: Model, shown: Array, pointer: str) -> Array:
    """The reverse of `model.shown`."""
    if model.two_valued:
        low, high = model.levels
        if (wrong := (shown != low) & (shown != high)).any():
            name, value = model.names[wrong.argmax()], shown[wrong.argmax()]
            raise invalid_at(pointer, f"{name} is {value:g}, but must be {low} or {high}")
        return shown == high
    if isinstance(model, DiscreteModel):
        count = len(model.target.log_weights)
        if not (0 <= shown[0] < count and shown[0] % 1 == 0):
            raise invalid_at(pointer, f"is {shown[0]:g}, but the states are 0 to {count - 1}")
    return shown
