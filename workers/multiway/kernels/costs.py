"""Rough seconds per operation on one core. Choices rest on these and counts, never on a clock."""

from scipy.sparse import csr_array

from workers.context import Context
from workers.multiway.kernels.cpu.alias import table_bytes
from workers.multiway.kernels.cpu.sparse import visits

WALK = 20e-9
SCANNED_ENTRY = 1e-9
VISIT = 1.5e-9
TABLE_ENTRY = 20e-9
TRANSPOSED_ENTRY = 15e-9
PUSHED_ENTRY = 5e-9
CALL = 10e-6
# A step, by the bytes of tables that it ranges over: the second-level cache, the third, memory.
STEPS = ((2**20, 5e-9), (2**24, 8e-9), (float("inf"), 25e-9))
# A step without tables over one with them, apart from the entries that it scans.
WITHOUT_TABLES = 2.0
# Products with the matrix that solving a system usually takes, and seconds that nobody minds.
SOLVING_PRODUCTS, PATIENCE = 60, 0.5
# The share of the timeout to plan for; the rest covers a slower machine.
TIMEOUT_SHARE = 0.4


def budget(context: Context) -> float:
    """Seconds of one core that the job may plan to spend."""
    return TIMEOUT_SHARE * context.limits.timeout_seconds * context.threads


def product(matrix: csr_array) -> float:
    return CALL + 2 * VISIT * visits(matrix)


def tables(matrix: csr_array, phases: int = 1) -> float:
    return TABLE_ENTRY * phases * visits(matrix)


def step(matrix: csr_array, phases: int = 1) -> float:
    size = table_bytes(matrix, phases)
    return next(seconds for most, seconds in STEPS if size <= most)


def solving(matrix: csr_array) -> float:
    return SOLVING_PRODUCTS * product(matrix)


def patience(matrix: csr_array) -> float:
    """The longest that walks may take before solving the system is the better way."""
    return max(PATIENCE, solving(matrix))
