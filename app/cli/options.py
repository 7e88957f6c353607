"""The flags that `run` and `jobs` share."""

from pathlib import Path
from typing import Annotated

import typer

ApiKey = Annotated[
    str | None,
    typer.Option(
        envvar="MANYWALKS_API_KEY",
        metavar="KEY",
        help="The service's key. Prefer the variable: other users can see a flag.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
OutputPath = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="OUT",
        readable=False,
        help="Write the draws or the solution as .csv, .parquet, .npy or .json, or every array "
        "as .npz.",
    ),
]
ArrayName = Annotated[
    str | None, typer.Option(metavar="NAME", help="Write this array in place of the main one.")
]
Index = Annotated[
    bool, typer.Option("--index", help="Begin each row of a table with its chain and draw.")
]
