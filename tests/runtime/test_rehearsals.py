import json
import subprocess
import sys

from tests.runtime.rehearsed import ROOT


def test_the_rehearsals_reach_every_kernel_and_every_signature_that_jobs_use():
    printed = subprocess.check_output([sys.executable, "-m", "tests.runtime.rehearsed"], cwd=ROOT)
    assert json.loads(printed) == {"unreached": [], "late": []}
