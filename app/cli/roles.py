"""The commands that run the service. Each imports what it needs, so that `--help` is quick."""

import logging
import os
import socket
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

if TYPE_CHECKING:
    from schemas.settings import Settings

Host = Annotated[
    str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")
]
Port = Annotated[
    int | None, typer.Option(help="The port; 0 picks a free one.", show_default="8000")
]
DataDir = Annotated[
    Path | None,
    typer.Option(help="Where jobs and results are kept.", show_default="~/.local/share/manywalks"),
]
Device = Annotated[str | None, typer.Option(help="auto, cpu, cuda or cuda:N.", show_default="auto")]

log = logging.getLogger(__name__)

_PREFIX = "MANYWALKS_"
_NOT_SETTINGS = ("URL", "API_KEY", "TEST_DATA", "TEST_REDIS")  # read by clients and by the tests


def _warn_of_ignored_variables(settings: "Settings") -> None:
    known = [name.upper() for name in type(settings).model_fields]
    given = {name.upper() for name, value in os.environ.items() if value}
    for name in sorted(name.removeprefix(_PREFIX) for name in given if name.startswith(_PREFIX)):
        if name == "API_KEY" and not settings.has_keys:
            log.warning(
                "MANYWALKS_API_KEY is for clients; to make the service ask for a key, "
                "set MANYWALKS_API_KEYS"
            )
        elif name not in (*known, *_NOT_SETTINGS):
            nearest = get_close_matches(name, known, n=1)
            hint = f"; did you mean {_PREFIX}{nearest[0]}?" if nearest else ""
            log.warning(f"{_PREFIX}{name} is not a setting, and is ignored{hint}")


def _expected(name: str, message: str) -> str:
    if name == "device":
        return "should be auto, cpu, cuda or cuda:N"
    if "unable to parse" in message and name.endswith(("_bytes", "_seconds")):
        return f"should be a number of {name.rpartition('_')[2]} without a unit, such as 90 or 2e9"
    return message.removeprefix("Input ").removeprefix("Value error, ")


def _settings(role: str, **flags: Any) -> "Settings":
    from pydantic import ValidationError

    from schemas.errors import Refusal
    from schemas.settings import Settings
    from workers.broker.logs import configure_logs

    given = {name: value for name, value in flags.items() if value is not None}
    try:
        settings = Settings(**given)
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        place = f"--{name.replace('_', '-')}" if name in given else f"MANYWALKS_{name.upper()}"
        raise Refusal("invalid_request", f"{place}: {_expected(name, fault['msg'])}.") from None
    configure_logs(role, settings.log_level)
    _warn_of_ignored_variables(settings)
    return settings


def serve(
    host: Host = None,
    port: Port = None,
    data_dir: DataDir = None,
    workers: Annotated[int, typer.Option(min=0, help="How many; they share the cores.")] = 1,
    device: Device = None,
) -> None:
    """Run the API, workers and, unless MANYWALKS_REDIS_URL is set, a Redis of their own."""
    from app.cli import serve as whole

    whole.serve(_settings("serve", host=host, port=port, data_dir=data_dir, device=device), workers)


def api(
    host: Host = None,
    port: Port = None,
    data_dir: DataDir = None,
    fd: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    """Run the API alone, against MANYWALKS_REDIS_URL."""
    from app.cli.listener import listen, url_of
    from app.server import run_api
    from workers.broker.broker import Broker

    settings = _settings("api", host=host, port=port, data_dir=data_dir)
    Broker(settings)  # refuses a bad URL now, in plain words
    listener = listen(settings) if fd is None else socket.socket(fileno=fd)
    if fd is None:
        print(f"manywalks listens on {url_of(listener)}", flush=True)
    run_api(settings, listener)


def worker(
    device: Device = None,
    data_dir: DataDir = None,
    or_cpu: Annotated[bool, typer.Option("--or-cpu", hidden=True)] = False,
) -> None:
    """Run one worker alone, against MANYWALKS_REDIS_URL."""
    from workers.broker.hardware import DeviceFailed
    from workers.runtime.supervisor import Supervisor

    try:
        Supervisor(_settings("worker", device=device, data_dir=data_dir), or_cpu).run()
    except DeviceFailed as failure:
        print(f"manywalks: {failure.detail}", file=sys.stderr)
        raise typer.Exit(failure.EXIT_CODE) from None


def compile_kernels(
    kinds: Annotated[list[str] | None, typer.Argument(help="Only these kinds.")] = None,
) -> None:
    """Compile every CPU kernel into the cache, so that no job waits for it."""
    from schemas.jobs import Kind
    from workers.runtime.rehearsal import rehearse_all

    if unknown := set(kinds or ()) - set(get_args(Kind)):
        raise typer.BadParameter(f"{unknown.pop()!r} is not one of {', '.join(get_args(Kind))}")
    for kind in kinds or get_args(Kind):
        print(f"Compiling {kind}", flush=True)
        rehearse_all(kind)


def check_gpu(
    device: Annotated[
        str, typer.Option(help="cuda or cuda:N; cpu tries the same kernels without a GPU.")
    ] = "cuda",
) -> None:
    """Check every torch kernel against its numba twin, and print both speeds."""
    from workers.broker.hardware import require_torch, resolve_devices, usable_cores
    from workers.runtime.gpu_check import check_device

    settings = _settings("check-gpu", device=device)
    require_torch()
    found = resolve_devices(settings.device)[0]
    if not check_device(found, settings.threads or usable_cores(), typer.echo):
        raise typer.Exit(1)


def health() -> None:
    """Exit with 0 if a worker on this host is alive and Redis hears it."""
    from redis import RedisError

    from schemas.errors import Refusal
    from workers.broker.broker import Broker

    try:
        live = Broker(_settings("health")).roster.live()
    except RedisError:
        raise Refusal("unavailable", "Redis does not answer.") from None
    if not any(one.name.rpartition(":")[0] == socket.gethostname() for one in live):
        raise Refusal("unavailable", "No worker on this host is alive.")
