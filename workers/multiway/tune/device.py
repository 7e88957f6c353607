"""What walks cost on a GPU, and whether one on offer would finish them sooner than the cores."""

from dataclasses import replace
from math import inf, log

from workers.context import Context, Speed
from workers.multiway.kernels import costs, lanes
from workers.multiway.kernels.backends import TORCH_ON_GPU, Backend
from workers.multiway.methods.walks import LEAST_WALKS, WalkRunner, WalkSetup
from workers.multiway.tune.goal import Goal
from workers.multiway.tune.pilot import Pilot
from workers.placement import gpu_on_offer, gpu_speed, gpu_wins

# One thread of the host draws each walk's start, copies it, and takes the moments of its sum.
HOST_WALK = 40e-9
# The lanes' turns for a batch, in mean lengths of a walk: those in the queue, and then the longest.
BATCH_LENGTHS = 2 * lanes.WALKS_PER_LANE + log(lanes.GPU_WIDTH)
# A full batch lasts at least so many times what launching its kernels does.
WORTH_LAUNCHING = 4
# Each stage of a run has about so many times the walks of the one before.
STAGE_GROWTH = 4


def placed(pilot: Pilot, goal: Goal, context: Context) -> Pilot:
    """The pilot, with the back end for a run to this goal."""
    # A shaky pilot cannot tell how many walks it takes, so the CPU gets the benefit of the doubt.
    likely = LEAST_WALKS if pilot.shaky and pilot.prediction.variance is None else pilot.needed
    walks = min(goal.walks or inf, inf if goal.fixed else likely) / context.shards
    stages = 1 + log(max(1.0, walks / LEAST_WALKS), STAGE_GROWTH)
    setup = placed_setup(pilot.setup, pilot.length, pilot.seconds, walks, stages, context)
    if setup is pilot.setup:
        return pilot
    return replace(pilot, runner=WalkRunner(setup, context, pilot.runner))


def placed_setup(
    setup: WalkSetup, length: float, seconds: float, walks: float, stages: float, context: Context
) -> WalkSetup:
    """`seconds` is what numba takes for one walk of this mean length for every output."""
    speed, asked = gpu_speed(context), setup.backend.name == "torch"
    possible = setup.tables and "torch" in setup.method.kernels
    if speed is None or not (asked or (possible and gpu_on_offer(context))):
        return setup
    launching = BATCH_LENGTHS * (1 + length) * lanes.STEP_LAUNCHES * speed.launch
    backend = _on_gpu(setup.groups, length, seconds, launching, speed)
    on_gpu = walks * seconds * backend.slowdown + stages * launching
    if asked or gpu_wins(context, walks * seconds / context.threads, on_gpu):
        return replace(setup, backend=backend)
    return setup


def walking_budget(backend: Backend, context: Context) -> float:
    """In the back end's own seconds. The job's threads do not multiply those of a device."""
    return costs.budget(context) / (1 if backend.threaded else context.threads)


def _on_gpu(groups: int, length: float, seconds: float, launching: float, speed: Speed) -> Backend:
    each = HOST_WALK + (1 + length) * lanes.STEP_BYTES / speed.bandwidth
    moving = max(TORCH_ON_GPU.batch_seconds, WORTH_LAUNCHING * launching)
    batch = min(moving / each, TORCH_ON_GPU.most_walks)
    slowdown = groups * (each + launching / batch) / seconds
    return TORCH_ON_GPU._replace(slowdown=slowdown, batch_seconds=moving + launching)
