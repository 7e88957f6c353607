"""Schemathesis makes requests from the OpenAPI document, and holds the answers to it."""

import subprocess
import sys
from pathlib import Path

from tests.support import jobs
from tests.support.service import Service

CHECKS = (
    "not_a_server_error,status_code_conformance,"
    "content_type_conformance,response_schema_conformance"
)


def test_no_generated_request_gets_a_5xx_or_an_undeclared_answer(tmp_path):
    with Service(tmp_path, threads=1, max_timeout_seconds=2, max_result_bytes=10**7) as service:
        job = service.run(jobs.tiny("mhar")).job
        # Reading routes get a job that exists, so that more than their 404 is checked.
        (tmp_path / "schemathesis.toml").write_text(
            '[[operations]]\ninclude-method = "GET"\n'
            'include-path-regex = "^/v1/jobs/.*/(result|plots|arrays)"\n'
            f'parameters = {{ id = "{job["id"]}", name = "samples" }}\n'
        )
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{service.url}/openapi.json",
        ]
        command += ["--checks", CHECKS, "--phases", "examples,fuzzing", "--max-examples", "20"]
        command += ["--seed", "1", "--suppress-health-check", "all", "--exclude-path", "/readyz"]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stdout[-6000:] + ran.stderr
        assert "internal_error" not in service.output()
