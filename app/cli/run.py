"""`manywalks run KIND FILE`: one command for each kind, with that kind's options as flags."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.exits import MEANINGS, usage
from app.cli.fields import PROBLEMS, Field, fields, file_formats
from app.cli.options import ApiKey, ArrayName, AsJson, Index, OutputPath, Quiet
from app.cli.shortcuts import SHORTCUTS, expand
from app.cli.terminal import reporting

KINDS = {
    "mhar": "Sample a polytope. FILE is .ine, .ext, MPS, LP, or a metabolic model as SBML, JSON, "
    "YAML or .mat; or, with --b-ub, the matrix A_ub.",
    "multiway": "Solve a linear system, or rank the nodes of a graph. FILE is a matrix or a list "
    "of edges, in any of the usual formats.",
    "pns": "Sample or optimise a binary model. FILE is a QUBO, Ising model, graph or knapsack in "
    "one of the usual formats, or the matrix Q.",
}
_PANELS = {"problem": "The problem", "file": "The problem", "options": "The method", "": "The job"}

cli = typer.Typer(
    help="Run one job: upload FILE, follow it, show its summary, and write its result with -o. "
    "Without --url, on a private service that lasts as long as the command.\n\n"
    "manywalks run mhar model.xml --samples 5000 -o flux.csv\n\n"
    "manywalks run KIND --help lists a kind's options.",
    epilog=MEANINGS,
    no_args_is_help=True,
    options_metavar="",
    subcommand_metavar="KIND FILE [OPTIONS]",
)

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        readable=False,
        help="The problem, or a whole request as JSON; - for a pipe.",
    ),
]
Url = Annotated[
    str | None,
    typer.Option(
        "--url",
        envvar="MANYWALKS_URL",
        metavar="URL",
        help="The service to use. Without one, a private service is started.",
    ),
]
NoWait = Annotated[bool, typer.Option("--no-wait", help="Print the job's id and leave it running.")]


def _parameter(name: str, kind: Any, *flags: str, **details: Any) -> inspect.Parameter:
    details["help"] = " ".join(details["help"].replace("`", "").replace("[", r"\[").split())
    annotation = Annotated[kind | None, typer.Option(*flags, **details)]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _flag(field: Field) -> inspect.Parameter:
    text, default = field.schema["description"], field.schema.get("default")
    if field.choices:
        text += f" One of {', '.join(field.choices)}."
    elif field.tags and "file" not in field.tags:
        text += f" Its type is one of {', '.join(field.tags)}; a type alone needs no JSON."
    if default is not None and default is not False and field.name != "sense":
        text += f" Default: {'yes' if default is True else default}."
    name, panel = f"field_{field.name.lower()}", _PANELS[field.section]
    if form := field.form:
        text += f" As in {form.example}; it may be repeated."
        flags = filter(None, (field.flag, form.alias))
        return _parameter(
            name, list[str], *flags, help=text, metavar=field.metavar, rich_help_panel=panel
        )
    if field.types == {"boolean"}:
        both = f"{field.flag}/--no-{field.flag[2:]}"
        return _parameter(name, bool, both, help=text, rich_help_panel=panel)
    return _parameter(
        name, str, field.flag, help=text, metavar=field.metavar, rich_help_panel=panel
    )


def _value(field: Field, given: Any) -> Any:
    if field.form:
        return field.parse_each(field.form, given)
    return given if isinstance(given, bool) else field.parse(given)


def _given(kind: str, known: list[Field], texts: dict[str, Any]) -> list[tuple[Field, Any]]:
    by_name = {field.name: field for field in known}
    values = {
        field.name: _value(field, given)
        for field in known
        if (given := texts[f"field_{field.name.lower()}"]) not in (None, [])
    }
    return [(by_name[name], value) for name, value in expand(kind, values).items()]


def _command(kind: str) -> Callable[..., None]:
    known = [*(shortcut.field for shortcut in SHORTCUTS[kind]), *fields(kind)]

    def command(
        file: File,
        output: OutputPath = None,
        array: ArrayName = None,
        index: Index = False,
        url: Url = None,
        api_key: ApiKey = None,
        no_wait: NoWait = False,
        as_json: AsJson = False,
        quiet: Quiet = False,
        **texts: Any,
    ) -> None:
        with reporting(as_json):
            from app.cli import request, session
            from app.cli.output import Output

            if no_wait and (output or not url):
                raise usage("--no-wait needs --url, and cannot write a file.")
            if (array or index) and not output:
                raise usage("--array and --index say what to write, so they need -o.")
            path = Path("/dev/stdin") if str(file) == "-" else file
            flags = _given(kind, known, texts)
            body = request.build(kind, path, texts["problem"], texts["format"], flags)
            target = Output(output, array, index) if output else None
            if output and output.resolve() in request.inputs(body, path):
                raise usage(f"-o: {output} is an input of this job, and would be overwritten.")
            if url and no_wait:
                raise typer.Exit(session.submit(body, url, api_key, as_json, quiet))
            raise typer.Exit(session.run(body, url, api_key, target, as_json, quiet))

    fills = (f"{one} ({part})" if one != part else one for one, part in PROBLEMS[kind].items())
    about_file = {
        "problem": f"What FILE is: {', '.join(fills)}. If left out, the first that suits it.",
        "format": f"FILE's format, if it cannot be told: {', '.join(file_formats(kind))}.",
    }
    parameters = [
        *list(inspect.signature(command).parameters.values())[:-1],
        *(
            _parameter(
                name,
                str,
                f"--{name}",
                help=text,
                metavar="TEXT",
                rich_help_panel=_PANELS["problem"],
            )
            for name, text in about_file.items()
        ),
        *map(_flag, known),
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {one.name: one.annotation for one in parameters}
    return command


for _kind, _help in KINDS.items():
    cli.command(_kind, help=_help, epilog=MEANINGS)(_command(_kind))
