"""The error for a fault in a request that shows only once its data are loaded."""

from schemas.errors import Fault, Refusal


def fault(pointer: str, detail: str) -> Refusal:
    faults = [Fault(pointer=pointer, detail=detail)]
    return Refusal("invalid_request", f"{pointer}: {detail}.", faults=faults)
