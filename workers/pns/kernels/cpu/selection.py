"""Selection among the lanes of a vector, as in population annealing."""

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.cpu.lanes import Lanes
from workers.pns.kernels.cpu.replica import random
from workers.pns.problem.targets import WIDTH


@inlined
def replace_worst(lanes: Lanes, stream: Array) -> None:
    """The worst lane becomes a copy of the better of two random ones."""
    signs, fields, values, loads = lanes
    one, other = int(random(stream) * WIDTH), int(random(stream) * WIDTH)
    donor, worst = one if values[one] > values[other] else other, 0
    for lane in range(WIDTH):
        worst = lane if values[lane] < values[worst] else worst
    values[worst], loads[worst] = values[donor], loads[donor]
    for i in range(len(signs)):
        signs[i, worst], fields[i, worst] = signs[i, donor], fields[i, donor]
