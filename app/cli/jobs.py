"""`manywalks jobs`: the jobs of a running service."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli import comparison, summary
from app.cli.exits import MEANINGS, Exit, Failure
from app.cli.options import ApiKey, ArrayName, AsJson, Index, OutputPath, Quiet
from app.cli.terminal import progress, reporting, say, say_json, say_table

if TYPE_CHECKING:
    from app.cli.remote import Remote

DEFAULT_URL = "http://127.0.0.1:8000"
PAGE_JOBS = 1000

cli = typer.Typer(
    help="List, show, compare, cancel, download or delete the jobs of a running service.",
    epilog=MEANINGS,
    no_args_is_help=True,
)

Url = Annotated[
    str, typer.Option("--url", envvar="MANYWALKS_URL", metavar="URL", help="The service.")
]
JobId = Annotated[str, typer.Argument(metavar="JOB", help="The job's id.")]
Wait = Annotated[
    bool, typer.Option("--wait", help="First wait for the job to end. Ctrl-C leaves it running.")
]


@contextlib.contextmanager
def _service(url: str, key: str | None, as_json: bool) -> Iterator["Remote"]:
    with reporting(as_json):
        from app.cli.remote import Remote

        with Remote(url, key) as remote:
            yield remote


@cli.command("list")
def list_jobs(
    status: Annotated[
        str | None, typer.Option(help="queued, running, succeeded, failed or cancelled.")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="mhar, multiway or pns.")] = None,
    label: Annotated[str | None, typer.Option(help="Only jobs with exactly this label.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="The most jobs to list.")] = 20,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
    as_json: AsJson = False,
) -> None:
    """List your jobs, newest first."""
    jobs: list[dict[str, Any]] = []
    filters = {"status": status, "kind": kind, "label": label, "cursor": None}
    with _service(url, api_key, as_json) as remote:
        while True:
            query = {name: value for name, value in filters.items() if value is not None}
            size = min(PAGE_JOBS, limit - len(jobs))
            page = remote.call("GET", "/v1/jobs", params=query | {"limit": size})
            jobs += page["items"]
            filters["cursor"] = page["next_cursor"]
            if filters["cursor"] is None or len(jobs) >= limit:
                break
    if as_json:
        say_json({"items": jobs, "next_cursor": filters["cursor"]})
    elif jobs:
        say_table([("JOB", "KIND", "STATUS", "CREATED", "LABEL"), *map(_row, jobs)])
        if filters["cursor"]:
            say("There are more; raise --limit to see them.", aside=True)
    else:
        say("No jobs.", aside=True)


def _row(job: dict[str, Any]) -> tuple[str, ...]:
    status = job["status"]
    if status == "running":
        status += f" {job['progress']['fraction']:.0%}"
    elif job["converged"] is False:
        status += ", NOT converged"
    return job["id"], job["kind"], status, summary.local_time(job["created_at"]), job["label"] or ""


@cli.command()
def show(
    job_id: JobId,
    wait: Wait = False,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Show a job and, if it succeeded, its summary. With --wait, exit as `run` would."""
    with _service(url, api_key, as_json) as remote, progress(quiet or not wait) as show_phase:
        job = remote.job("GET", job_id)
        job = remote.follow(job, show_phase) if wait else job
        result = remote.result(job) if job["status"] == "succeeded" else None
    if as_json:
        say_json(job | {"result": result})
    else:
        summary.say_job(job)
        if result:
            say()
            summary.say_result(result)
    outcome = summary.verdict(result) if result else Exit.FAILED
    raise typer.Exit(outcome if wait else Exit.DONE)


@cli.command()
def compare(
    first: Annotated[str, typer.Argument(help="A polytope job's id, or its label.")],
    second: Annotated[str, typer.Argument(help="The job to set beside it.")],
    histogram: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Also draw this variable; it may be repeated."),
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="The most variables to list.")] = 20,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Wait for two polytope jobs, and list how far each variable moved, the largest shift first."""
    with _service(url, api_key, as_json) as remote, progress(quiet) as show_phase:
        one, other = (remote.follow(_named(remote, job), show_phase) for job in (first, second))
        found = remote.job("GET", one["id"], f"/comparison/{other['id']}")
        query = {"name": histogram, "against": other["id"]}
        plots = (
            remote.job("GET", one["id"], "/histograms", params=query)["items"] if histogram else []
        )
    if as_json:
        say_json(found | {"histograms": plots})
    else:
        comparison.say_shifts(found, limit)
        for plot in plots:
            comparison.say_histogram(plot)
    if not found["converged"]:
        say("NOT CONVERGED: do not rely on this; `jobs show` says why.", aside=True, colour="red")
        raise typer.Exit(Exit.UNTRUSTED)


def _named(remote: "Remote", name: str) -> Any:
    """The job with this id, or else the newest with this label."""
    if name.startswith("job_"):
        return remote.job("GET", name)
    if jobs := remote.call("GET", "/v1/jobs", params={"label": name, "limit": 1})["items"]:
        return jobs[0]
    raise Failure(Exit.FAILED, "not_found", f"No job has the id or the label {name!r}.")


@cli.command()
def cancel(
    job_id: JobId, url: Url = DEFAULT_URL, api_key: ApiKey = None, as_json: AsJson = False
) -> None:
    """Stop a job. One that has ended stays as it is."""
    with _service(url, api_key, as_json) as remote:
        job = remote.job("POST", job_id, "/cancel")
    if as_json:
        say_json(job)
    else:
        state = "is cancelled" if job["status"] == "cancelled" else f"had already {job['status']}"
        say(f"{job['id']} {state}.")


@cli.command()
def download(
    job_id: JobId,
    output: OutputPath = None,
    array: ArrayName = None,
    index: Index = False,
    wait: Wait = False,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Write a job's result to a file: JOB.npz, unless -o names another."""
    with _service(url, api_key, as_json) as remote, progress(quiet) as show_phase:
        from app.cli.output import Output

        job = remote.job("GET", job_id)
        target = Output(output or Path(f"{Path(job_id).name}.npz"), array, index)
        job = remote.follow(job, show_phase) if wait else job
        result = remote.result(job)
        written = target.write(remote, job["id"], result, show_phase)
    if as_json:
        say_json(result | {"job": job})
    else:
        say(f"Wrote {written} to {target.path}")
    raise typer.Exit(summary.verdict(result))


@cli.command()
def delete(job_id: JobId, url: Url = DEFAULT_URL, api_key: ApiKey = None) -> None:
    """Remove a job and its data, and stop it first if need be."""
    with _service(url, api_key, False) as remote:
        remote.job("DELETE", job_id)
    say(f"{job_id} is deleted.")
