"""Public instances, which are kept outside the project."""

import os
from pathlib import Path

import pytest


def data_file(relative):
    """The path of an instance. Skips if no folder is named; fails if the file is not in it."""
    folder = os.environ.get("MANYWALKS_TEST_DATA")
    if not folder:
        pytest.skip("MANYWALKS_TEST_DATA does not name the folder of public instances")
    path = Path(folder) / relative
    assert path.is_file(), f"{path} is missing"
    return path
