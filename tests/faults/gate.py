"""Holds a real job between two steps, so that a fault meets it there on a machine of any speed.

The gate stands around `mhar`'s `advance` in every compute process, for jobs with its seed. While it
holds a job, that job's steps do no work: it still reports, saves checkpoints and can be paused.
The test and the compute processes talk through files in one folder.
"""

import dataclasses
import os
import signal
import time
from pathlib import Path

SEED = 7_000_007
IDLE_SECONDS = 0.02
_VARIABLE = "FAULT_GATE_FOLDER"


class Gate:
    def __init__(self, folder):
        self.folder = Path(folder)
        self._steps = self.folder / "steps"
        self._held = self.folder / "held"
        self._crash = self.folder / "crash"

    @classmethod
    def from_environment(cls):
        return cls(os.environ[_VARIABLE])

    def environment(self):
        """The variables with which a service has this gate."""
        here = Path(__file__).parent
        paths = [here / "startup", here.parents[1], os.environ.get("PYTHONPATH")]
        return {
            _VARIABLE: str(self.folder),
            "PYTHONPATH": os.pathsep.join(str(path) for path in paths if path),
        }

    def reset(self):
        for path in self.folder.iterdir():
            path.unlink()

    def hold_after(self, steps):
        (self.folder / f"hold-{steps}").touch()

    def release(self):
        for path in self.folder.glob("hold-*"):
            path.unlink()

    def crash_at_each_step(self):
        self._crash.touch()

    def has_held(self):
        return self._held.exists()

    def steps(self):
        """The fraction reached by each step that did work, over all attempts."""
        if not self._steps.exists():
            return []
        return [float(line) for line in self._steps.read_text().split()]

    def install(self):
        from workers.mhar import sampler
        from workers.sampler import Step

        advance = sampler.SAMPLER.advance

        def gated(plan, state, context):
            if context.seed != SEED:
                return advance(plan, state, context)
            if self._crash.exists():
                signal.raise_signal(signal.SIGSEGV)
            taken = self.steps()
            if (self.folder / f"hold-{len(taken)}").exists():
                self._held.touch()
                time.sleep(IDLE_SECONDS)
                return Step(state, fraction=taken[-1], done=False)
            step = advance(plan, state, context)
            with self._steps.open("a") as file:
                print(step.fraction, file=file)
            return step

        sampler.SAMPLER = dataclasses.replace(sampler.SAMPLER, advance=gated)
