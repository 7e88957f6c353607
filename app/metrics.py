"""The state of the whole service, for Prometheus."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, product
from typing import get_args

from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from schemas.jobs import Kind, WorkerState
from workers.broker import keys
from workers.broker.broker import Broker
from workers.broker.metrics import BUCKET_SECONDS

_COUNTERS = {
    "submitted": ("manywalks_jobs_submitted", "Jobs accepted.", ["kind"]),
    "ended": ("manywalks_jobs_ended", "Jobs that ended.", ["kind", "status", "code"]),
    "lost": ("manywalks_attempts_lost", "Attempts whose worker died or fell silent.", ["kind"]),
}
_HISTOGRAMS = {
    "wait": ("manywalks_job_wait_seconds", "From submission to the first start."),
    "run": ("manywalks_job_duration_seconds", "From the first start to the end."),
}


class ServiceCollector(Collector):
    def __init__(self, broker: Broker) -> None:
        self.broker = broker

    def collect(self) -> Iterator[Metric]:
        yield from self._gauges()
        stored = self.broker.redis.hgetall(keys.METRICS)
        counts = {name.decode(): float(value) for name, value in stored.items()}
        for prefix, (name, meaning, labels) in _COUNTERS.items():
            counter = CounterMetricFamily(name, meaning, labels=labels)
            for field, value in sorted(counts.items()):
                if field.startswith(f"{prefix}:"):
                    counter.add_metric(field.split(":")[1:], value)
            yield counter
        for prefix, (name, meaning) in _HISTOGRAMS.items():
            histogram = HistogramMetricFamily(name, meaning, labels=["kind"])
            for kind in get_args(Kind):
                below = accumulate(counts.get(f"{prefix}:{kind}:{e}", 0) for e in BUCKET_SECONDS)
                buckets = list(zip(map(floatToGoString, BUCKET_SECONDS), below, strict=True))
                histogram.add_metric([kind], buckets, counts.get(f"{prefix}:{kind}:sum", 0))
            yield histogram

    def _gauges(self) -> Iterator[Metric]:
        queues = self.broker.jobs.queues
        depth = GaugeMetricFamily("manywalks_queue_depth", "Tasks waiting.", labels=["queue"])
        for name, queue in queues.items():
            depth.add_metric([name], len(queue))
        jobs = GaugeMetricFamily("manywalks_jobs", "Jobs that have not ended.", labels=["status"])
        for status in ("queued", "running"):
            jobs.add_metric([status], self.broker.redis.zcard(keys.index(keys.EVERYONE, status)))
        workers = GaugeMetricFamily("manywalks_workers", "Live workers.", labels=["queue", "state"])
        live = Counter((worker.queue, worker.state) for worker in self.broker.roster.live())
        for pair in product(queues, get_args(WorkerState)):
            workers.add_metric(pair, live[pair])
        yield from (depth, jobs, workers)
