"""Every error code, the exception that carries one, and its RFC 9457 form."""

from typing import Literal

from pydantic import BaseModel, Field

ErrorCode = Literal[
    "malformed_json",
    "invalid_request",
    "unauthorized",
    "forbidden",
    "not_found",
    "method_not_allowed",
    "conflict",
    "newer_format",
    "range_not_satisfiable",
    "idempotency_mismatch",
    "limit_exceeded",
    "queue_full",
    "unavailable",
    "storage_full",
    "unreadable_file",
    "infeasible",
    "unbounded",
    "not_convergent",
    "zero_diagonal",
    "numerical_failure",
    "timeout",
    "out_of_memory",
    "worker_crashed",
    "internal_error",
]

# The HTTP status and the title of each code.
CODES: dict[ErrorCode, tuple[int, str]] = {
    "malformed_json": (400, "The body is not valid JSON"),
    "invalid_request": (422, "The request is not valid"),
    "unauthorized": (401, "An API key is needed"),
    "forbidden": (403, "This origin or host may not use the service"),
    "not_found": (404, "Not found"),
    "method_not_allowed": (405, "Method not allowed"),
    "conflict": (409, "Not possible in the present state"),
    "newer_format": (409, "A newer release stored this"),
    "range_not_satisfiable": (416, "The range lies outside the array"),
    "idempotency_mismatch": (422, "The idempotency key belongs to another request"),
    "limit_exceeded": (422, "A limit was exceeded"),
    "queue_full": (429, "The queue is full"),
    "unavailable": (503, "The service is not available"),
    "storage_full": (507, "The storage is full"),
    "unreadable_file": (422, "The file cannot be read"),
    "infeasible": (422, "No point satisfies the constraints"),
    "unbounded": (422, "The region is unbounded"),
    "not_convergent": (422, "Random walks do not converge on this system"),
    "zero_diagonal": (422, "The matrix has a zero on its diagonal"),
    "numerical_failure": (422, "The problem is beyond double precision"),
    "timeout": (504, "The job ran out of time"),
    "out_of_memory": (507, "The job ran out of memory"),
    "worker_crashed": (500, "The job crashed its worker"),
    "internal_error": (500, "Internal error"),
}


class Fault(BaseModel):
    """One fault in a request."""

    pointer: str = Field(description="JSON pointer into the body, or the name of a parameter.")
    detail: str = Field(description="What is wrong there.")


class Problem(BaseModel):
    """An error, as RFC 9457 describes it."""

    type: str = Field(description="A URI that stands for the code.")
    title: str = Field(description="The same short text for every error with this code.")
    status: int = Field(description="The HTTP status that goes with the error.")
    code: str = Field(description="A stable name to branch on, such as `infeasible`.")
    detail: str = Field(description="The cause, the place and what to do.")
    errors: list[Fault] = Field(default_factory=list, description="Each fault in a request.")


class Refusal(Exception):
    """An expected failure, told to the user in full: the cause, the place and what to do."""

    def __init__(
        self,
        code: ErrorCode,
        detail: str,
        status: int | None = None,
        faults: list[Fault] | None = None,
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.status = status or CODES[code][0]
        self.faults = faults or []

    def problem(self) -> Problem:
        return Problem(
            type=f"urn:manywalks:error:{self.code}",
            title=CODES[self.code][1],
            status=self.status,
            code=self.code,
            # Text quoted from a user's file may hold lone surrogates, which JSON cannot carry.
            detail=self.detail.encode(errors="replace").decode(),
            errors=self.faults,
        )


def invalid_at(pointer: str, detail: str) -> Refusal:
    """The refusal of one value of a request, for what validation alone cannot see."""
    faults = [Fault(pointer=pointer, detail=detail)]
    return Refusal("invalid_request", f"{pointer}: {detail}.", faults=faults)
