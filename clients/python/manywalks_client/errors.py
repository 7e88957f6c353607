"""Every error of the client.

ManywalksError
    ConnectionFailed, WaitTimeout, JobCancelled
    ApiError: the service refused a call
        InvalidRequest, Unauthorized, NotFound, Conflict, LimitExceeded, QueueFull, Unavailable
    JobFailed: the job was accepted, and failed
        UnreadableFile, Infeasible, Unbounded, NotConvergent
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any


class ManywalksError(Exception):
    """`code` is a stable name to branch on; `detail` gives the cause, the place and what to do."""

    def __init__(
        self,
        detail: str,
        code: str = "",
        *,
        status: int | None = None,
        errors: Sequence[Mapping[str, str]] = (),
        job_id: str | None = None,
    ) -> None:
        super().__init__(detail)
        self.detail, self.code, self.status, self.job_id = detail, code, status, job_id
        self.errors = list(errors)
        """Each fault in a request, as its `pointer` and `detail`."""


class ConnectionFailed(ManywalksError):
    """The service could not be reached, even after retries."""


class WaitTimeout(ManywalksError, TimeoutError):
    """The job did not end within the time that you allowed. It goes on."""


class JobCancelled(ManywalksError):
    """The job was cancelled."""


class ApiError(ManywalksError):
    """The service refused a call."""

    retry_after: float = 0.0


class InvalidRequest(ApiError, ValueError):
    """The request is not valid."""


class Unauthorized(ApiError):
    """The API key is missing or wrong, or the service does not answer to this host name."""


class NotFound(ApiError):
    """There is no such job, file or array."""


class Conflict(ApiError):
    """The call does not suit the job's state, or its idempotency key belongs to another request."""


class LimitExceeded(ApiError):
    """The request passes one of the service's limits."""


class QueueFull(ApiError):
    """The queue stayed full through all retries."""


class Unavailable(ApiError):
    """The service stayed out of order through all retries."""


class JobFailed(ManywalksError):
    """The job was accepted, and failed."""


class UnreadableFile(JobFailed):
    """A file is not in the format that it seems or claims to be in."""


class Infeasible(JobFailed):
    """No point satisfies the constraints."""


class Unbounded(JobFailed):
    """The region has no finite mass under the density."""


class NotConvergent(JobFailed):
    """Random walks do not converge on this linear system."""


class ConvergenceWarning(UserWarning):
    """A job succeeded, but says that its result cannot be trusted."""


_REFUSALS: dict[str, type[ApiError]] = {
    "malformed_json": InvalidRequest,
    "invalid_request": InvalidRequest,
    "unauthorized": Unauthorized,
    "forbidden": Unauthorized,
    "not_found": NotFound,
    "conflict": Conflict,
    "idempotency_mismatch": Conflict,
    "limit_exceeded": LimitExceeded,
    "queue_full": QueueFull,
    "unavailable": Unavailable,
}
_FAILURES: dict[str, type[JobFailed]] = {
    "unreadable_file": UnreadableFile,
    "infeasible": Infeasible,
    "unbounded": Unbounded,
    "not_convergent": NotConvergent,
}


def refusal(problem: Mapping[str, Any], status: int) -> ApiError:
    kind = _REFUSALS.get(problem["code"], ApiError)
    return kind(problem["detail"], problem["code"], status=status, errors=problem.get("errors", ()))


def failure(problem: Mapping[str, Any], job_id: str) -> JobFailed:
    kind = _FAILURES.get(problem["code"], JobFailed)
    return kind(problem["detail"], problem["code"], errors=problem.get("errors", ()), job_id=job_id)


def invalid(pointer: str, detail: str) -> InvalidRequest:
    """For a value that cannot even be sent."""
    faults = [{"pointer": pointer, "detail": detail}]
    text = f"{pointer}: {detail}{'' if detail.endswith('?') else '.'}"
    return InvalidRequest(text, "invalid_request", errors=faults)


@contextmanager
def converting(pointer: str, value: object) -> Iterator[None]:
    """Turns whatever Python raises over a user's value into an error that names its place."""
    try:
        yield
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError) as error:
        if isinstance(error, ManywalksError):
            raise
        detail = f"cannot be made from this {type(value).__name__} ({error})"
        raise invalid(pointer or "The request", detail) from error
