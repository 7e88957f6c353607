"""The `manywalks` command."""

import sys

import typer

from app.cli import jobs, roles, run

cli = typer.Typer(
    help="Sample polytopes, linear systems, and binary or continuous models.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
cli.add_typer(run.cli, name="run", short_help="Run one job on a file.", rich_help_panel="Jobs")
cli.add_typer(jobs.cli, name="jobs", rich_help_panel="Jobs")
for command in (roles.serve, roles.api, roles.worker, roles.health):
    cli.command(rich_help_panel="Running the service")(command)
cli.command("compile", rich_help_panel="Running the service")(roles.compile_kernels)
cli.command("check-gpu", rich_help_panel="Running the service")(roles.check_gpu)


def main() -> None:
    try:
        cli(prog_name="manywalks")
    except Exception as error:
        from schemas.errors import Refusal

        if not isinstance(error, Refusal):
            raise
        sys.exit(f"manywalks: {error.detail}")


if __name__ == "__main__":
    main()
