"""The one way that kernels are compiled: without the GIL, and cached on disk."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast, overload

import numba

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (workers[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imported(path: Path) -> list[Path]:
    found = []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        place = _ROOT.joinpath(*module.split("."))
        found += [place.with_suffix(".py"), place / "__init__.py"]
        found += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [candidate for candidate in found if candidate.is_file()]


@cache
def _fingerprint(path: Path) -> str:
    """A hash of a module and of every module of `workers` that it imports, however indirectly."""
    seen, waiting = set(), [path]
    while waiting:
        if (module := waiting.pop()) not in seen:
            seen.add(module)
            waiting += _imported(module)
    return hashlib.sha256(b"".join(module.read_bytes() for module in sorted(seen))).hexdigest()


@overload
def kernel(function: Callable[Arguments, Result], /) -> Callable[Arguments, Result]: ...
@overload
def kernel(
    **options: Any,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """`numba.njit` with our defaults, which `options` override. Division by zero gives inf."""
    if function is None:
        return lambda later: _compile(later, options)
    return _compile(function, options)


def _compile(function: Any, options: dict[str, Any]) -> Any:
    options = {"nogil": True, "cache": True, "error_model": "numpy"} | options
    compiled = numba.njit(**options)(function)
    if options["cache"] and not numba.config.DISABLE_JIT:
        # numba watches only the kernel's own file, and would run stale code after an upgrade
        # that changed a kernel which this one calls.
        index = compiled._cache._cache_file
        index._source_stamp = _fingerprint(Path(function.__code__.co_filename))
    return compiled


def inlined(function: Callable[Arguments, Result], /) -> Callable[Arguments, Result]:
    """A small part of a kernel. Only kernels can call it, and LLVM always inlines it."""
    compiled = numba.njit(
        error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)
    return cast(Callable[Arguments, Result], compiled)
