# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsDiagnosticsStoppedByType0 = Literal[
    "agreement", "bound", "budget", "steps", "target", "time_limit"
]

PNS_DIAGNOSTICS_STOPPED_BY_TYPE_0_VALUES: set[PnsDiagnosticsStoppedByType0] = {
    "agreement",
    "bound",
    "budget",
    "steps",
    "target",
    "time_limit",
}


def check_pns_diagnostics_stopped_by_type_0(value: str) -> PnsDiagnosticsStoppedByType0:
    if value in PNS_DIAGNOSTICS_STOPPED_BY_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {PNS_DIAGNOSTICS_STOPPED_BY_TYPE_0_VALUES!r}"
    )
