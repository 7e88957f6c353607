"""Writes a result to the file that `-o` names: whole, or not at all."""

import contextlib
import csv
import io
import json
import secrets
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from app.cli import Json
from app.cli.exits import Exit, Failure, usage
from app.cli.remote import Remote, Show

FORMATS = ("csv", "parquet", "npy", "npz", "json")
MAIN_ARRAYS = ("samples", "solution")


@dataclass
class Output:
    """Made before the job starts, so that a bad path costs no work."""

    path: Path
    array: str | None
    index: bool

    def __post_init__(self) -> None:
        self.format = self.path.suffix.lower().removeprefix(".")
        if self.format not in FORMATS:
            listed = ", ".join(f".{one}" for one in FORMATS)
            raise usage(f"-o: the extension of {self.path} should be one of {listed}.")
        if self.index and self.format not in ("csv", "parquet"):
            raise usage("--index: applies only to .csv and .parquet.")
        try:
            if self.path.exists() and not self.path.is_file():
                raise usage(f"-o: {self.path} is not an ordinary file, so it cannot be replaced.")
            with self._partial():
                pass
        except OSError as error:
            raise usage(f"-o: cannot write {self.path}: {error.strerror}.") from None

    @contextlib.contextmanager
    def _partial(self) -> Iterator[IO[bytes]]:
        partial = self.path.resolve().with_name(f".manywalks-{secrets.token_hex(6)}.part")
        try:
            with partial.open("xb") as file:
                yield file
        finally:
            partial.unlink(missing_ok=True)

    def write(self, remote: Remote, job_id: str, result: Json, show: Show) -> str:
        """Returns what was written, in words."""
        held = [array["name"] for array in result["arrays"]]
        if self.array and self.array not in held:
            raise usage(f"--array: this result's arrays are: {', '.join(held) or 'none'}.")
        main = next((name for name in (*MAIN_ARRAYS, *held) if name in held), "")
        names = [self.array] if self.array else held if self.format == "npz" else [main]
        try:
            with self._partial() as file:
                if not held:
                    _write_estimates(file, self.format, result)
                elif self.format == "npz":
                    with zipfile.ZipFile(file, "w") as archive:
                        for name in names:
                            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                                member.writelines(remote.array(job_id, name, show))
                else:
                    query = {"format": self.format, "index": self.index}
                    file.writelines(remote.array(job_id, names[0], show, **query))
                file.close()
                Path(file.name).replace(self.path.resolve())
        except OSError as error:
            detail = f"Cannot write {self.path}: {error.strerror}."
            raise Failure(Exit.FAILED, "unwritable_file", detail) from None
        return ", ".join(names) if held else "the estimates"


def _write_estimates(file: IO[bytes], form: str, result: Json) -> None:
    """Components and functionals have no array: their numbers are in the summary."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.parquet as pq

    from app.tables import as_text

    numbers = {name: result[name] for name in ("estimate", "standard_error")}
    labels = {"index": result["indices"], "name": result["names"]}
    table = {title: column for title, column in labels.items() if column} | numbers
    if form == "npy":
        np.save(file, numbers["estimate"])
    elif form == "npz":
        np.savez(file, **numbers)
    elif form == "parquet":
        pq.write_table(pa.table(table), file)
    elif form == "json":
        file.write(json.dumps(table).encode())
    else:
        if "name" in table:
            table["name"] = [as_text(name) for name in table["name"]]
        text = io.StringIO()
        text.write(",".join(table) + "\n")
        writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(zip(*table.values(), strict=True))
        file.write(text.getvalue().encode())
