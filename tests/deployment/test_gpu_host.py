"""A host with a GPU. A stand-in for torch passes or fails the probe, and can do nothing else."""

import _ctypes
import os
import subprocess
import sys

import pytest

from tests.support import jobs
from tests.support.service import MANYWALKS, RedisServer, Service, environment, eventually
from workers.broker.hardware import DeviceFailed

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not hasattr(_ctypes, "__file__"), reason="needs a shared library"
)

TORCH = """
import types, numpy

cuda = types.ModuleType("cuda")
cuda.device_count = lambda: {count}

def ones(*shape, device):
    if device in {broken}:
        raise RuntimeError("CUDA error: no kernel image is available\\nCompile with more checks")
    return numpy.ones(shape)

class Tensor: ...

def __getattr__(name):
    raise (AttributeError if name.startswith("_") else RuntimeError)("the device was lost")

cuda.__getattr__ = __getattr__
"""


@pytest.fixture
def gpus(tmp_path, monkeypatch):
    def install(count, broken=()):
        (tmp_path / "torch.py").write_text(TORCH.format(count=count, broken=list(broken)))
        (tmp_path / "libcuda.so.1").symlink_to(_ctypes.__file__)  # any library loads as a driver
        for name in ("PYTHONPATH", "LD_LIBRARY_PATH"):
            monkeypatch.setenv(name, str(tmp_path), prepend=os.pathsep)

    return install


def await_devices(service, expected):
    def devices():
        workers = service.http.get("/v1/workers").json()["items"]
        return sorted(worker["device"] for worker in workers if worker["state"] == "idle")

    eventually(lambda: devices() == expected, 300, every=0.1)


def run(*words, **settings):
    command, env = [*MANYWALKS, *words], environment(port=0, **settings)
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=300)


def test_serve_takes_the_gpu_that_works_and_runs_cpu_jobs_too(tmp_path, gpus):
    gpus(2, broken=["cuda:0"])
    with Service(tmp_path, warm_up=False) as service:
        await_devices(service, ["cpu", "cuda:1"])
        jobs.check(service.run(jobs.tiny("multiway") | {"device": "cpu"}))
        assert "cuda:0 cannot run a kernel" in service.output()


def test_a_gpu_that_runs_no_kernel_stops_cuda_and_not_auto(tmp_path, gpus):
    gpus(1, broken=["cuda:0"])
    ended = run("serve", "--device", "cuda", data_dir=tmp_path)
    assert ended.returncode == 1
    assert "(CUDA error: no kernel image is available)" in ended.stderr
    with Service(tmp_path, warm_up=False) as service:
        await_devices(service, ["cpu"])


def test_a_failed_warm_up_stops_cuda(tmp_path, gpus):
    gpus(1)
    with RedisServer(tmp_path) as redis:
        ended = run("worker", "--device", "cuda", redis_url=redis.url, data_dir=tmp_path)
    assert ended.returncode == DeviceFailed.EXIT_CODE
    assert "failed on cuda:0: RuntimeError: the device was lost" in ended.stderr.splitlines()[-1]


def test_a_failed_warm_up_stops_serve_with_cuda_and_not_with_auto(tmp_path, gpus):
    gpus(1)
    ended = run("serve", "--device", "cuda", data_dir=tmp_path)
    assert (ended.returncode, "the device was lost" in ended.stderr) == (1, True)
    with Service(tmp_path) as service:
        await_devices(service, ["cpu", "cpu"])
        assert "going on as a CPU worker" in service.output()
        assert "child died" not in service.output()
