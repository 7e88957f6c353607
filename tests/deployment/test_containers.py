"""What the container files promise. scripts/check-docker lints them and replays their steps."""

import re

import pytest

from schemas.settings import Settings
from tests.deployment.images import COMPOSE, compose, instructions, services

needs_compose = pytest.mark.skipif(not COMPOSE, reason="needs the extra `lint`")


@pytest.mark.parametrize("target", ["api", "worker-cpu", "worker-cuda"])
def test_images_are_pinned_checked_and_not_root(target):
    steps = instructions(target)
    assert re.fullmatch(r"[1-9]\d*:[1-9]\d*", dict(steps)["USER"])
    assert "HEALTHCHECK" in dict(steps)
    installs = [text for word, text in steps if word == "RUN" and "pip install" in text]
    assert installs
    assert all("-c constraints.txt" in text or "--no-deps ." in text for text in installs)
    assert (("RUN", "manywalks compile") in steps) == (target != "api")


@needs_compose
def test_only_the_gpu_profile_asks_for_a_gpu():
    plain = services()
    assert set(plain) == {"redis", "api", "worker-cpu"}
    assert not any("deploy" in service for service in plain.values())
    worker = services("--profile", "gpu")["worker-cuda"]
    [device] = worker["deploy"]["resources"]["reservations"]["devices"]
    assert device["capabilities"] == ["gpu"]


@needs_compose
def test_redis_is_durable_private_and_has_the_password_that_the_others_use():
    others = services("--profile", "gpu", REDIS_PASSWORD="sesame")
    redis = others.pop("redis")
    options = dict(zip(redis["command"][1::2], redis["command"][2::2], strict=True))
    expected = {
        "--appendonly": "yes",
        "--maxmemory-policy": "noeviction",
        "--requirepass": "sesame",
    }
    assert expected.items() <= options.items()
    assert "ports" not in redis
    urls = {service["environment"]["MANYWALKS_REDIS_URL"] for service in others.values()}
    assert urls == {"redis://:sesame@redis:6379/0"}


@needs_compose
def test_the_api_leaves_this_machine_only_with_keys():
    assert [port["host_ip"] for port in services()["api"]["ports"]] == ["127.0.0.1"]
    refused = compose(API_ADDRESS="0.0.0.0")
    assert refused.returncode != 0
    assert "MANYWALKS_API_KEYS" in refused.stderr
    api = services(API_ADDRESS="0.0.0.0", MANYWALKS_API_KEYS="k")["api"]
    assert (api["ports"][0]["host_ip"], api["environment"]["MANYWALKS_API_KEYS"]) == (
        "0.0.0.0",
        "k",
    )
    api = services(API_ADDRESS="0.0.0.0", MANYWALKS_USERS="ada:k")["api"]
    assert api["environment"]["MANYWALKS_USERS"] == "ada:k"


@needs_compose
def test_compose_passes_on_every_setting_that_the_images_do_not_fix():
    passed = {name for name in services()["api"]["environment"] if name.startswith("MANYWALKS_")}
    fixed = {"data_dir", "host", "port", "device", "warm_up", "redis_server"}
    settable = set(Settings.model_fields) - fixed
    assert passed == {f"MANYWALKS_{name.upper()}" for name in settable}
