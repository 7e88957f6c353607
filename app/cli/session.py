"""One job, from its uploads to its output file."""

import contextlib
import uuid
from functools import cache
from pathlib import Path

from app.cli import Json, summary
from app.cli.exits import Exit, Failure, Interrupted, undisturbed
from app.cli.output import Output
from app.cli.private import private_service
from app.cli.remote import Remote, Show
from app.cli.request import with_files
from app.cli.terminal import progress, say, say_json

CANCEL_SECONDS = 5.0


def _start(remote: Remote, request: Json, show: Show, cleanup: contextlib.ExitStack) -> Json:
    @cache
    def upload(path: Path) -> str:
        cleanup.callback(remote.discard, file_id := remote.upload(path, show))
        return file_id

    body, key = with_files(request, upload), uuid.uuid4().hex
    try:
        return remote.submit(body, key)
    except Interrupted:
        # The service may have accepted it. If so, the same key tells us which job to cancel.
        remote.patience = 0
        with contextlib.suppress(Failure):
            _cancel(remote, remote.submit(body, key, timeout=CANCEL_SECONDS))
        raise


def submit(request: Json, url: str, key: str | None, as_json: bool, quiet: bool) -> Exit:
    with Remote(url, key) as remote, progress(quiet) as show, contextlib.ExitStack() as cleanup:
        job = _start(remote, request, show, cleanup)
        cleanup.pop_all()
    if as_json:
        say_json(job)
    else:
        say(job["id"])
    return Exit.DONE


def _cancel(remote: Remote, job: Json) -> None:
    remote.patience = 0
    try:
        with undisturbed():
            ended = remote.job("POST", job["id"], "/cancel", timeout=CANCEL_SECONDS)
        say(f"Interrupted. {job['id']}: {ended['status']}.", aside=True)
    except Failure as failure:
        say(f"Interrupted, but {job['id']} could not be cancelled. {failure}", aside=True)


def _private_device(request: Json) -> str | None:
    """The one worker has to serve the queue that the job will wait in."""
    device = request.get("device", "auto")
    if device == "auto":
        return "cpu" if request.get("backend") == "numba" else None
    return str(device)


def run(
    request: Json,
    url: str | None,
    key: str | None,
    output: Output | None,
    as_json: bool,
    quiet: bool,
) -> Exit:
    with contextlib.ExitStack() as stack:
        show = stack.enter_context(progress(quiet))
        if not url:
            show("starting a private service", None)
        service = Remote(url, key) if url else private_service(_private_device(request))
        remote = stack.enter_context(service)
        job = _start(remote, request, show, stack)
        try:
            job = remote.follow(job, show)
            result = remote.result(job)
            written = output and output.write(remote, job["id"], result, show)
        except Interrupted:
            _cancel(remote, job)
            raise
        except Failure as failure:
            if url and job["status"] not in ("failed", "cancelled"):
                say(f"The job is still there: see `manywalks jobs show {job['id']}`.", aside=True)
            failure.problem["job"] = job["id"]
            raise
    if as_json:
        say_json(result | {"job": job})
    else:
        summary.say_result(result)
        say()
        if output:
            say(f"Wrote {written} to {output.path}")
        elif result["arrays"] and not url:
            say(f"No arrays were kept. To write them, add: --seed {result['seed']} -o FILE.csv")
        if url:
            say(f"Job {job['id']}")
    return summary.verdict(result)
