"""Whether a job on a GPU worker uses the GPU or the worker's cores, and why.

With `backend: auto` a kind prepares as it would on a CPU worker. Where it has a torch kernel, it
counts the work both ways and asks `gpu_wins`. The runtime then follows the answer, and stores it.
"""

from schemas.results import Backend
from workers.context import Context, Placement, Speed

# For a GPU that has not been measured: figures of a mid-range card with slow float64.
USUAL_SPEED = Speed(launch=2**-18, bandwidth=2**38, flops=2**38)
# Copying a problem to the GPU, and capturing its graphs.
SETUP_SECONDS = 0.25
# Counts are rough, so the GPU must promise to be this many times as fast.
MARGIN = 2.0


def gpu_speed(context: Context) -> Speed | None:
    """None if the job's device is the CPU."""
    return context.placement.speed or (None if context.device == "cpu" else USUAL_SPEED)


def gpu_on_offer(context: Context) -> Speed | None:
    """The speed of the GPU that the kind may choose, if there is one."""
    return gpu_speed(context) if context.placement.open else None


def gpu_wins(context: Context, cpu_seconds: float, gpu_seconds: float) -> bool:
    """Decides the job's device from the counted seconds of its sampling on each."""
    gpu_seconds += SETUP_SECONDS
    wins = MARGIN * gpu_seconds < cpu_seconds
    cores = "1 core" if context.threads == 1 else f"{context.threads} cores"
    context.placement.on_gpu = wins
    context.placement.reason = (
        f"By the counted work, sampling takes {_rounded(gpu_seconds)} s on the GPU and "
        f"{_rounded(cpu_seconds)} s on {cores}. The GPU is used if it is {MARGIN:g} times as fast."
    )
    return wins


def place_job(asked: str, worker: Context) -> Placement:
    """A job's placement before it is prepared, from its `backend`."""
    speed = gpu_speed(worker)
    if asked != "auto":
        return Placement(speed, reason=f"The request asked for `backend: {asked}`.")
    if speed is None:
        return Placement(reason="The worker has no GPU.")
    return Placement(speed, open=True, reason="No torch kernel would speed up this job.")


def backend_for(asked: str, placement: Placement) -> Backend:
    return "torch" if asked == "torch" or placement.on_gpu else "numba"


def device_reason(context: Context, used: Backend) -> str:
    """For the result of a job whose kernels were those of `used`."""
    if used != context.backend:
        return "No torch kernel applies to this job."
    return context.placement.reason


def _rounded(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 10 else f"{seconds:.2g}"
