"""The entry point: one service, and the jobs that it runs."""

import contextlib
import json
import uuid
from collections.abc import Iterator, Mapping
from typing import IO, Any, Literal, Self, overload

from manywalks_client import _named, _requests
from manywalks_client._cobra import added_constraints, is_cobra_model
from manywalks_client._connection import Connection
from manywalks_client._encoding import Encoder, plain
from manywalks_client.comparison import Comparison
from manywalks_client.errors import ApiError, ConnectionFailed, ManywalksError, converting
from manywalks_client.generated import AuthenticatedClient, models
from manywalks_client.generated.api.files import upload_file
from manywalks_client.generated.api.jobs import get_job, list_jobs
from manywalks_client.generated.api.system import list_workers
from manywalks_client.generated.types import File
from manywalks_client.job import Job, discard_files
from manywalks_client.result import Result

Request = Mapping[str, Any] | models.MharRequest | models.MultiwayRequest | models.PnsRequest


class Client:
    """A manywalks service at `url`. One client may be shared between threads.

    `timeout` bounds each silence of the network, not a job. Calls that meet a broken connection, a
    full queue or an outage are repeated for `retry_seconds`. Other keywords go to `httpx.Client`.

    A matrix or vector may be a list, a NumPy array, a SciPy sparse array, a pandas table or the
    path of a file, and a vector a dictionary by name. The keywords of `sample_polytope`, `solve`,
    `sample_qubo` and their like are the options of their kind, the general fields of a request
    (`seed`, `label`, `timeout_seconds`, `device`, `backend`, `shards`), and these:

    - `wait=False` returns the `Job` at once, in place of its `Result`;
    - `progress=True` shows a progress bar;
    - `idempotency_key` makes a repeated call return the first call's job.
    """

    def __init__(
        self,
        url: str,
        api_key: str | None = None,
        *,
        timeout: float = 120.0,
        retry_seconds: float = 30.0,
        **httpx_options: Any,
    ) -> None:
        self._connection = Connection(url, api_key, timeout, retry_seconds, **httpx_options)

    def __repr__(self) -> str:
        return f"Client({self.url!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.http.close()

    @property
    def url(self) -> str:
        return self._connection.url

    @property
    def generated(self) -> AuthenticatedClient:
        """What the routes in `manywalks_client.generated.api` take as `client`."""
        return self._connection.generated

    @overload
    def sample_polytope(
        self,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = None,
        *,
        wait: Literal[True] = True,
        **options: Any,
    ) -> Result: ...
    @overload
    def sample_polytope(
        self,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = None,
        *,
        wait: Literal[False],
        **options: Any,
    ) -> Job: ...
    def sample_polytope(
        self,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = None,
        **options: Any,
    ) -> Result | Job:
        """Draws `samples` points with A_ub·x ≤ b_ub and A_eq·x = b_eq, within `bounds`.

        `bounds` is one `(low, high)` or one for each variable, with `None` or infinity for none.
        Unlike in `scipy.optimize.linprog`, variables are free by default. `names` names them.

        A path or a `cobra.Model` alone is a whole polytope, and `vertices=` is their convex hull.
        Any polytope takes the edits `set_bounds`, `knock_out`, `constraints` and
        `fraction_of_optimum`, and `tolerance`.
        """
        manner = _manner(options)
        with converting("/problem", A_ub):
            request = _requests.polytope(A_ub, b_ub, A_eq, b_eq, bounds, options)
        return self._start(request, **manner)

    @overload
    def solve(
        self, A: Any, b: Any = None, *, wait: Literal[True] = True, **options: Any
    ) -> Result: ...
    @overload
    def solve(self, A: Any, b: Any = None, *, wait: Literal[False], **options: Any) -> Job: ...
    def solve(self, A: Any, b: Any = None, **options: Any) -> Result | Job:
        """Estimates x in A·x = b: all of it, its `components`, its `top` few, or `weights`·x.

        Without `b`, the right-hand side is the one in A's file, or else all ones.
        """
        manner = _manner(options)
        with converting("/problem", A):
            request = _requests.linear_system(A, b, options)
        return self._start(request, **manner)

    @overload
    def pagerank(
        self, graph: Any, personalization: Any = None, *, wait: Literal[True] = True, **options: Any
    ) -> Result: ...
    @overload
    def pagerank(
        self, graph: Any, personalization: Any = None, *, wait: Literal[False], **options: Any
    ) -> Job: ...
    def pagerank(self, graph: Any, personalization: Any = None, **options: Any) -> Result | Job:
        """PageRank: of all nodes, of the nodes `components`, or of the `top` few.

        `graph` is a NetworkX graph, a pandas table of edges, a matrix or a path. `personalization`
        is a vector, a dictionary by node, or the name of a node or a list of names. It takes
        `damping`, `weight` and `undirected`.
        """
        starts = _named.equally(personalization)
        parts = {"personalization": starts, "damping": options.pop("damping", None)}
        return self._start_on_graph("pagerank", "graph", graph, parts, options)

    @overload
    def katz(
        self,
        graph: Any,
        alpha: float,
        beta: Any = None,
        *,
        wait: Literal[True] = True,
        **options: Any,
    ) -> Result: ...
    @overload
    def katz(
        self, graph: Any, alpha: float, beta: Any = None, *, wait: Literal[False], **options: Any
    ) -> Job: ...
    def katz(self, graph: Any, alpha: float, beta: Any = None, **options: Any) -> Result | Job:
        """Katz scores x = alpha·Aᵀx + beta, not normalised. The rest is as in `pagerank`."""
        return self._start_on_graph("katz", "graph", graph, {"alpha": alpha, "beta": beta}, options)

    @overload
    def absorbing(
        self, transitions: Any, absorbing: Any = None, *, wait: Literal[True] = True, **options: Any
    ) -> Result: ...
    @overload
    def absorbing(
        self, transitions: Any, absorbing: Any = None, *, wait: Literal[False], **options: Any
    ) -> Job: ...
    def absorbing(self, transitions: Any, absorbing: Any = None, **options: Any) -> Result | Job:
        """The mean number of steps from each state until one in `absorbing`.

        With `reach`, the chance of ending in one of those states. The rest is as in `pagerank`.
        """
        parts = {"absorbing": absorbing, "reach": options.pop("reach", None)}
        return self._start_on_graph("absorbing", "transitions", transitions, parts, options)

    def _start_on_graph(
        self, type: str, field: str, graph: Any, parts: dict[str, Any], options: dict[str, Any]
    ) -> Result | Job:
        manner = _manner(options)
        with converting(f"/problem/{field}", graph):
            request = _requests.graph_problem(type, field, graph, options, **parts)
        return self._start(request, **manner)

    @overload
    def sample_qubo(self, Q: Any, *, wait: Literal[True] = True, **options: Any) -> Result: ...
    @overload
    def sample_qubo(self, Q: Any, *, wait: Literal[False], **options: Any) -> Job: ...
    def sample_qubo(self, Q: Any, **options: Any) -> Result | Job:
        """Draws binary x in proportion to exp(−beta·xᵀQx), or with `goal="optimize"` minimises.

        `Q` is a matrix, whose triangles both count; a dictionary `{(u, v): bias}`, or PyQUBO's pair
        of that and an offset; a dimod or qubovert model; or the path of a model's file. It takes
        `constraints`, `one_hot`, `fixed`, `offset`, `names`, `sense` and `format`.
        """
        manner = _manner(options)
        with converting("/problem", Q):
            request = _requests.qubo(Q, options)
        return self._start(request, **manner)

    def _start(
        self, request: Request, wait: bool, progress: bool, idempotency_key: str | None
    ) -> Result | Job:
        if wait:
            return self.run(request, progress=progress, idempotency_key=idempotency_key)
        return self.submit(request, idempotency_key=idempotency_key)

    def run(
        self, request: Request, *, progress: bool = False, idempotency_key: str | None = None
    ) -> Result:
        """Submits any request and returns its result. Ctrl-C cancels the job."""
        job = self.submit(request, idempotency_key=idempotency_key)
        try:
            return job.result(progress=progress)
        except KeyboardInterrupt:
            with contextlib.suppress(ManywalksError):
                job.cancel()
            raise
        except ConnectionFailed as error:
            error.job_id = job.id
            error.add_note(f"The job may still be running: see client.job({job.id!r}).")
            raise

    def submit(self, request: Request, *, idempotency_key: str | None = None) -> Job:
        """Queues a request as the API describes it, with arrays or paths for matrices and vectors.

        What this call uploads is removed once the returned job is seen to end.
        """
        uploads: list[str] = []

        def upload(file: IO[bytes], name: str) -> str:
            uploads.append(self._upload(file, name).id)
            return uploads[-1]

        headers = {
            "Content-Type": "application/json",
            "Idempotency-Key": idempotency_key or uuid.uuid4().hex,
        }
        try:
            # Not through the generated models, which would drop a misspelt field without a word.
            with converting("", request):
                body = json.dumps(Encoder(upload).encode(request), default=plain).encode()
            answer = self._connection.retrying(
                lambda: self._connection.http.post("/v1/jobs", content=body, headers=headers)
            )
        except (ApiError, OSError):
            discard_files(self._connection, uploads)
            raise
        return Job(self._connection, models.Job.from_dict(answer.json()), uploads)

    def upload(self, path: Any) -> dict[str, Any]:
        """Stores a file for many jobs to use. The answer stands for it in any request.

        In place of a path it takes a graph, a table of edges, a matrix or a `cobra.Model`.
        Workers keep what they have read of a stored file, so later jobs on it are quicker.
        """
        reference = _requests.Upload()

        def upload(file: IO[bytes], name: str) -> str:
            reference.name = name
            return self._upload(file, name).id

        with converting("The upload", path):
            reference.update(Encoder(upload).stored(path, "/graph"))
            if is_cobra_model(path) and (added := added_constraints(path)):
                reference["constraints"] = added
        return reference

    def _upload(self, file: IO[bytes], name: str) -> models.StoredFile:
        def attempt() -> Any:
            file.seek(0)
            body = File(file)  # type: ignore[arg-type]
            return upload_file.sync(client=self.generated, body=body, name=sendable)

        sendable = name.encode(errors="replace").decode()
        stored: models.StoredFile = self._connection.retrying(attempt)
        return stored

    def compare(self, first: Result | Job | str, second: Result | Job | str) -> Comparison:
        """How far each variable moved from one polytope job to another, the largest shift first."""
        return Comparison(self._connection, _succeeded(first), _succeeded(second))

    def job(self, id: str) -> Job:
        """A job that was submitted earlier, by any process with the same key."""
        return Job(self._connection, self._connection.call(get_job.sync_detailed, id))

    def jobs(
        self, *, status: str | None = None, kind: str | None = None, label: str | None = None
    ) -> Iterator[Job]:
        """Your jobs, newest first, fetched a page at a time."""
        filters = {"status": status, "kind": kind, "label": label}
        cursor = None
        while True:
            page = self._connection.call(list_jobs.sync_detailed, cursor=cursor, **filters)
            yield from (Job(self._connection, item) for item in page.items)
            if (cursor := page.next_cursor) is None:
                return

    def workers(self) -> models.Workers:
        """The live workers, and what waits in each queue."""
        workers: models.Workers = self._connection.call(list_workers.sync_detailed)
        return workers


def _succeeded(job: Result | Job | str) -> str:
    """The job's id, once it has a result."""
    if isinstance(job, Job):
        job = job.result(lazy=True)
    return job.job_id if isinstance(job, Result) else str(job)


def _manner(keywords: dict[str, Any]) -> dict[str, Any]:
    """Takes out the keywords that are for the client rather than the service."""
    defaults = {"wait": True, "progress": False, "idempotency_key": None}
    return {name: keywords.pop(name, default) for name, default in defaults.items()}
