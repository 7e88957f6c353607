"""Which queue a job with `device: auto` waits in."""

from dataclasses import dataclass

from schemas.jobs import QueueName
from workers.broker.broker import Broker


@dataclass(frozen=True)
class Load:
    workers: int
    idle: int
    waiting: int

    @property
    def spare(self) -> int:
        """The jobs that could start at once."""
        return max(0, self.idle - self.waiting)


def loads(broker: Broker) -> dict[QueueName, Load]:
    live = broker.roster.live()
    both = len({worker.queue for worker in live}) > 1
    found = {}
    for name, queue in broker.jobs.queues.items():
        states = [worker.state for worker in live if worker.queue == name]
        # With one kind of worker there is no choice, and no need to ask.
        found[name] = Load(len(states), states.count("idle"), len(queue) if both else 0)
    return found


def choose_queue(broker: Broker, backend: str) -> QueueName:
    if backend == "numba":
        return "cpu"
    load = loads(broker)
    if not load["cuda"].workers:
        return "cpu"
    # A CPU worker may have no torch.
    sooner = backend == "auto" and load["cpu"].spare and not load["cuda"].spare
    return "cpu" if sooner else "cuda"
