"""The OpenAPI document: complete, true, and the source of the committed client."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

from app.openapi.requests import AFTER_UPLOAD, REQUESTS

ROOT = Path(__file__).parents[2]
DOCUMENT = json.loads((ROOT / "schemas/openapi.json").read_bytes())
SCHEMAS = DOCUMENT["components"]["schemas"]
OPERATIONS = {
    operation["operationId"]: (f"{method.upper()} {path}", operation)
    for path, methods in DOCUMENT["paths"].items()
    for method, operation in methods.items()
}
# Generated clients name their functions after these, so none may change.
RELEASED = {
    "upload_file": "POST /v1/files",
    "get_file": "GET /v1/files/{id}",
    "delete_file": "DELETE /v1/files/{id}",
    "submit_job": "POST /v1/jobs",
    "list_jobs": "GET /v1/jobs",
    "get_job": "GET /v1/jobs/{id}",
    "delete_job": "DELETE /v1/jobs/{id}",
    "follow_job": "GET /v1/jobs/{id}/events",
    "cancel_job": "POST /v1/jobs/{id}/cancel",
    "get_result": "GET /v1/jobs/{id}/result",
    "get_plots": "GET /v1/jobs/{id}/plots",
    "get_array": "GET /v1/jobs/{id}/arrays/{name}",
    "list_workers": "GET /v1/workers",
    "check_health": "GET /healthz",
    "check_readiness": "GET /readyz",
    "get_metrics": "GET /metrics",
}


def assert_valid(examples, schema):
    assert examples, f"no example for {schema}"
    validator = jsonschema.Draft202012Validator(schema | {"components": DOCUMENT["components"]})
    for example in examples:
        validator.validate(example)


def test_operation_ids_are_stable():
    assert RELEASED.items() <= {name: route for name, (route, _) in OPERATIONS.items()}.items()


def test_no_reference_dangles():
    assert set(re.findall(r'"#/components/schemas/([^"]*)"', json.dumps(DOCUMENT))) == set(SCHEMAS)


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_part_of_an_operation_has_a_description_and_a_valid_example(name):
    _, operation = OPERATIONS[name]
    assert operation["description"]
    for parameter in operation.get("parameters", ()):
        assert parameter["description"]
        assert_valid(parameter["schema"].get("examples"), parameter["schema"])
    for body in filter(None, [operation.get("requestBody"), *operation["responses"].values()]):
        assert body["description"] not in ("", "Successful Response", "Validation Error")
        for media in filter(None, body.get("content", {}).values()):
            named = [example["value"] for example in media.get("examples", {}).values()]
            assert_valid([media["example"]] if "example" in media else named, media["schema"])


def test_every_schema_has_descriptions_and_a_valid_example():
    """If a result's example fails here, run `scripts/generate-client --record`."""
    for name, schema in SCHEMAS.items():
        assert schema.get("description"), name
        for key, field in schema["properties"].items():
            assert field.get("description") or "$ref" in field, (name, key)
        assert_valid(schema.get("examples"), schema)


def test_the_service_serves_the_committed_document(service):
    assert service.http.get("/openapi.json").json() == DOCUMENT


@pytest.mark.parametrize("name", REQUESTS)
def test_every_example_request_gives_a_trustworthy_result_of_the_declared_shape(service, name):
    media = OPERATIONS["submit_job"][1]["requestBody"]["content"]["application/json"]
    done = service.run(media["examples"][name]["value"])
    assert done.result["converged"], done.result["warnings"]
    declared = OPERATIONS["get_result"][1]["responses"]["200"]["content"]["application/json"]
    assert_valid([done.result], declared["schema"])


def test_the_examples_that_need_an_upload_run_after_one(service):
    upload = OPERATIONS["upload_file"][1]["requestBody"]["content"]["application/octet-stream"]
    contents = {
        "mhar": upload["example"],
        "multiway": "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 1\n2 2 2\n",
        "pns": "p qubo 0 2 2 1\n0 0 -1\n1 1 -1\n0 1 3\n",
    }
    for request in AFTER_UPLOAD:
        stored = service.upload(contents[request["kind"]].encode())["file"]
        body = json.loads(re.sub("file_[0-9a-f]{32}", stored, json.dumps(request)))
        assert service.run(body).result["converged"]


def test_the_check_names_exactly_the_files_that_are_stale(tmp_path):
    """So it also fails if anything else in the committed client is stale."""
    for folder in ("scripts", "schemas", "clients/python"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    spoilt = ["schemas/openapi.json", "clients/python/manywalks_client/generated/models/job.py"]
    for name in spoilt:
        with (tmp_path / name).open("a") as file:
            file.write("\n")
    command = [sys.executable, tmp_path / "scripts/generate-client", "--check"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert re.findall(r"^  (\S+)$", done.stderr, re.MULTILINE) == spoilt, done.stderr
