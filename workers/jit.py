"""The one way that kernels are compiled: without the GIL, and cached on disk."""

import contextlib
import hashlib
import re
import secrets
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast, overload

import numba
from numba.core.caching import IndexDataCacheFile

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ROOT = Path(__file__).parent.parent
_FROM_IMPORT = re.compile(r"^ *from (workers[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^ *import (workers[\w.]*)()", re.MULTILINE)
_cache_folders: set[Path] = set()


@cache
def _imported(path: Path) -> list[Path]:
    """The files of `workers` that a module imports. ruff forbids relative imports."""
    source, found = path.read_text(encoding="utf-8"), []
    for module, names in _FROM_IMPORT.findall(source) + _PLAIN_IMPORT.findall(source):
        place = _ROOT.joinpath(*module.split("."))
        found += [place.with_suffix(".py"), place / "__init__.py"]
        found += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [candidate for candidate in found if candidate.is_file()]


@cache
def _fingerprint(path: Path) -> str:
    """A hash of a module and of every module of `workers` that it imports, however indirectly.

    numba watches only a kernel's own file, so it would run stale code after an upgrade that
    changed a kernel which that one calls.
    """
    seen, waiting = set(), [path]
    while waiting:
        if (module := waiting.pop()) not in seen:
            seen.add(module)
            waiting += _imported(module)
    source = b"".join(module.read_bytes() for module in sorted(seen))
    return hashlib.sha256(source + numba.__version__.encode()).hexdigest()[:20]


def remove_stale_code() -> None:
    """Deletes the machine code of other releases, which numba would keep for ever."""
    sources = _ROOT / "workers"
    current = {_fingerprint(path) for path in sources.rglob("*.py")}
    for folder in _cache_folders.union(sources.rglob("__pycache__")):
        for path in folder.glob("*.nb[ic]"):
            if current.isdisjoint(path.name.split(".")):
                with contextlib.suppress(OSError):
                    path.unlink()


class _CacheFile(IndexDataCacheFile):
    """numba numbers its files in turn, and lists one before writing it. Two workers compiling at
    once, or one killed midway, could leave a signature listed with another's code."""

    def save(self, key: Any, data: Any) -> None:
        name = self._data_name(secrets.randbits(48))
        self._save_data(name, data)
        self._save_index(self._load_index() | {key: name})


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
        cached = compiled._cache
        source = Path(function.__code__.co_filename)
        stamp = _fingerprint(source)
        name = f"{cached._impl.filename_base}.{stamp}"
        cached._cache_file = _CacheFile(cached._cache_path, name, stamp)
        if source.is_relative_to(_ROOT / "workers"):
            _cache_folders.add(Path(cached._cache_path))
    return compiled


def inlined(function: Callable[Arguments, Result], /) -> Callable[Arguments, Result]:
    """A small part of a kernel. Only kernels can call it, and LLVM always inlines it."""
    compiled = numba.njit(
        error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)
    return cast(Callable[Arguments, Result], compiled)
