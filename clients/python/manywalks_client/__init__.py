"""The Python client of the manywalks sampling service."""

from manywalks_client.client import Client
from manywalks_client.comparison import Comparison
from manywalks_client.errors import (
    ApiError,
    Conflict,
    ConnectionFailed,
    ConvergenceWarning,
    Infeasible,
    InvalidRequest,
    JobCancelled,
    JobFailed,
    LimitExceeded,
    ManywalksError,
    NotConvergent,
    NotFound,
    QueueFull,
    Unauthorized,
    Unavailable,
    Unbounded,
    UnreadableFile,
    WaitTimeout,
)
from manywalks_client.job import Job
from manywalks_client.result import Result

__all__ = [
    "ApiError",
    "Client",
    "Comparison",
    "Conflict",
    "ConnectionFailed",
    "ConvergenceWarning",
    "Infeasible",
    "InvalidRequest",
    "Job",
    "JobCancelled",
    "JobFailed",
    "LimitExceeded",
    "ManywalksError",
    "NotConvergent",
    "NotFound",
    "QueueFull",
    "Result",
    "Unauthorized",
    "Unavailable",
    "Unbounded",
    "UnreadableFile",
    "WaitTimeout",
]
