"""Python runs this as it starts, in each process that has this folder on its path."""

import sys

if "workers.runtime.compute" in sys.orig_argv:
    from tests.faults.gate import Gate

    Gate.from_environment().install()
