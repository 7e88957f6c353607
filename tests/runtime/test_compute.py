"""The compute process of a GPU worker, with torch on the CPU in the GPU's place."""

import json
from dataclasses import replace

import pytest
import torch

from schemas.settings import Settings
from tests.support import jobs
from tests.support.gpu import FAST, SLOW, Graphs, gpu_worker
from workers.broker import keys
from workers.broker.records import MAIN, MERGE, JobRecord, Task
from workers.broker.storage import open_storage
from workers.context import Context
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.runtime import compute, driver
from workers.runtime.messages import Order

CUBE = jobs.tiny("mhar")


class Job:
    """Hands a job's tasks to workers, as supervisors would."""

    def __init__(self, folder, request):
        self.settings = Settings(data_dir=folder)
        self.storage = open_storage(self.settings)
        self.record = JobRecord(
            id="job_1", owner="", kind=request["kind"], seed=1, timeout_seconds=600, queue="cuda"
        )
        self.storage.put(keys.stored_request("job_1"), json.dumps(request).encode())

    def run(self, worker, task=MAIN):
        self.record.tasks[task] = Task(token=task)
        order, link = Order(type="run", job=self.record, task=task), driver.Link(lambda _: None)
        report = compute._run(order, link, self.storage, worker, self.settings)
        self.record.tasks[task].checkpoint = report.key
        return report

    def result(self, worker, task=MAIN):
        return json.loads(self.storage.get(self.run(worker, task).key + "result.json"))


@pytest.mark.parametrize(
    ("worker", "backend", "reason"),
    [
        (Context(), "auto", "The worker has no GPU."),
        (gpu_worker(), "numba", "The request asked for `backend: numba`."),
        (gpu_worker(device="cuda:0"), "auto", "By the counted work, sampling takes 0.2"),
    ],
)
def test_the_result_says_which_device_ran_and_why(tmp_path, monkeypatch, worker, backend, reason):
    monkeypatch.setattr("workers.devices.free_bytes", lambda context: 10**10)
    result = Job(tmp_path, CUBE | {"backend": backend}).result(worker)
    assert (result["backend"], result["device"], result["warnings"]) == ("numba", "cpu", [])
    assert result["device_reason"].startswith(reason)


@pytest.mark.parametrize("chosen", ["torch", "numba"])
def test_shards_follow_the_choice_of_the_worker_that_planned(tmp_path, monkeypatch, chosen):
    def result(folder, others):
        job = Job(tmp_path / folder, CUBE | {"shards": 2})
        with monkeypatch.context() as patch:
            patch.setattr("workers.placement.MARGIN", 0 if chosen == "torch" else 2)
            assert job.run(gpu_worker()).type == "split"
        assert [job.run(others, task).type for task in "01"] == ["shard_done"] * 2
        return job.result(others, MERGE) | {"timings": None}

    take, taken = TorchBatch.take, []
    monkeypatch.setattr(TorchBatch, "take", lambda self, n: taken.append(take(self, n)))
    alike = result("alike", gpu_worker())
    assert (alike["backend"], bool(taken)) == (chosen, chosen == "torch")
    assert result("unlike", gpu_worker(SLOW)) == alike


@pytest.mark.parametrize(
    "error",
    [
        torch.OutOfMemoryError("Tried to allocate 2.00 GiB"),
        torch.AcceleratorError("CUDA error: out of memory"),
        RuntimeError("CUDA error: CUBLAS_STATUS_ALLOC_FAILED when calling `cublasCreate(handle)`"),
    ],
    ids=["allocator", "driver", "cuBLAS"],
)
def test_a_job_that_fills_the_device_fails_as_out_of_memory(tmp_path, monkeypatch, error):
    def full(*arguments):
        raise error

    sampler = replace(driver.sampler_for("mhar"), advance=full)
    monkeypatch.setattr(driver, "sampler_for", lambda kind: sampler)
    assert Job(tmp_path, CUBE).run(Context()).problem.code == "out_of_memory"


def test_a_job_leaves_no_graph_behind(tmp_path, monkeypatch):
    graphs, load, batches = Graphs(monkeypatch), TorchBatch.load, []

    def keeping(self, *arguments):
        batches.append(self)  # as a logged traceback might
        load(self, *arguments)

    monkeypatch.setattr(TorchBatch, "load", keeping)
    assert Job(tmp_path, CUBE | {"backend": "torch"}).run(gpu_worker()).type == "succeeded"
    assert graphs.captures and not graphs.held


def test_the_warm_up_runs_both_back_ends_and_measures_the_gpu(monkeypatch):
    worker, rehearsed = Context(device="cuda:0"), set()
    monkeypatch.setattr(compute, "calibrate", lambda worker: FAST)
    monkeypatch.setattr(
        compute, "rehearse", lambda kind, request, _: rehearsed.add((kind, request["backend"]))
    )
    assert compute._device_fault(worker) is None
    compute._warm_up(worker)
    assert len(rehearsed) == 6 and worker.placement.speed == FAST
