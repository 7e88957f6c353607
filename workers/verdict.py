"""Whether a result can be trusted: the one rule, and the limits that the kinds' checks share.

A kind's `report/verdict.py` only warns. So `converged` is never false without a warning that says
why, and never true beside a failed check.
"""

from typing import get_args

from schemas.warnings import FailedCheck
from workers.context import Context

# With fewer effective draws than this, neither the ESS nor R-hat can be trusted.
LEAST_ESS = 100
# Vehtari et al. (2021) give this bound for a few long chains.
RHAT_LIMIT = 1.01
# For dozens of short chains, of which this still asks an ESS of about 20 each.
MANY_CHAINS_RHAT_LIMIT = 1.05

_FAILED_CHECKS = frozenset(get_args(FailedCheck))


def converged(context: Context) -> bool:
    """Call it after the last check."""
    return not any(notice.code in _FAILED_CHECKS for notice in context.warnings)
