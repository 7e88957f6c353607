# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsOptionsSetsType0 = Literal["random", "systematic"]

PNS_OPTIONS_SETS_TYPE_0_VALUES: set[PnsOptionsSetsType0] = {
    "random",
    "systematic",
}


def check_pns_options_sets_type_0(value: str) -> PnsOptionsSetsType0:
    if value in PNS_OPTIONS_SETS_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {PNS_OPTIONS_SETS_TYPE_0_VALUES!r}"
    )
