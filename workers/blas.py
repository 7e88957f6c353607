"""Keeps BLAS from starting threads of its own."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


def one_blas_thread() -> AbstractContextManager[Any]:
    return _libraries().limit(limits=1, user_api="blas")


@cache
def _libraries() -> Any:
    """Finding them takes milliseconds."""
    return ThreadpoolController()
