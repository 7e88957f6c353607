"""What the service's commands say about mistaken settings."""

import os
import subprocess

import pytest

from workers.broker.processes import python_module


def complaints(**variables):
    """Without a Redis URL, `api` reads its settings and then exits."""
    clean = {name: value for name, value in os.environ.items() if "MANYWALKS_" not in name}
    given = {f"MANYWALKS_{name}": value for name, value in variables.items()}
    command = [*python_module("app.cli.main"), "api"]
    return subprocess.run(command, env=clean | given, capture_output=True, text=True).stderr


def test_variables_that_have_no_effect_are_named_without_their_values():
    said = complaints(RETENTION="5", API_KEY="hunter2", URL="http://127.0.0.1:1")
    assert "did you mean MANYWALKS_RETENTION_SECONDS?" in said
    assert "set MANYWALKS_API_KEYS" in said
    assert "hunter2" not in said and "MANYWALKS_URL" not in said


def test_a_clients_key_beside_the_services_keys_is_no_mistake():
    said = complaints(API_KEY="a", API_KEYS="a,b")
    assert "Set MANYWALKS_REDIS_URL" in said and "API_KEY" not in said


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [("MAX_UPLOAD_BYTES", "2GB", "bytes without a unit"), ("DEVICE", "gpu", "cuda or cuda:N")],
)
def test_a_bad_value_is_told_the_right_form(name, value, advice):
    said = complaints(**{name: value})
    assert f"MANYWALKS_{name}: should be" in said and advice in said
