"""How our processes start one another."""

import ctypes
import signal
import sys

_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def python_module(module: str) -> list[str]:
    """The command for one of our modules. -P keeps a user's own `app.py` off the path."""
    return [sys.executable, "-P", "-m", module]


def die_with_parent() -> None:
    """Has Linux kill this process when the thread that started it ends, even by `kill -9`."""
    if _prctl is not None:
        _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
