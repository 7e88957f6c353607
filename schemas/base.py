"""What the requests of all kinds are built from."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError

MAX_SEED = 2**53 - 1  # the largest integer that every JSON reader keeps exactly
MAX_SHARDS = 256
MAX_NAME_LENGTH = 256


class Input(BaseModel):
    """Part of a request: no unknown fields, no NaN, no `true` or `"1"` for a number."""

    model_config = ConfigDict(
        strict=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class Output(BaseModel):
    """Part of an answer. A value that may be undefined is `None`, never NaN or infinity."""

    model_config = ConfigDict(allow_inf_nan=False, use_attribute_docstrings=True)


def invalid(message: str, *path: str | int) -> PydanticCustomError:
    """The error for a validator to raise; `path` leads from the validated value to the fault."""
    return PydanticCustomError("invalid", "{message}", {"message": message, "path": list(path)})


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


# People write counts as 1e6. This goes last in `Annotated`, so that the bounds reach the schema.
WHOLE = BeforeValidator(_whole)
Count = Annotated[int, Field(ge=1, le=MAX_SEED), WHOLE]
CountFromZero = Annotated[int, Field(ge=0, le=MAX_SEED), WHOLE]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
FileId = Annotated[str, Field(pattern=r"^file_[0-9a-f]{32}$")]


class Upload(Input):
    """Anything that refers to an uploaded file. Subclasses add the `format` they accept."""

    type: Literal["file"]
    """Marks a reference to an uploaded file."""
    file: FileId
    """The id that `POST /v1/files` returned."""


class BaseRequest(Input):
    """The fields of a request that do not depend on its kind."""

    seed: Annotated[int, Field(ge=0, le=MAX_SEED), WHOLE] | None = None
    """Makes the result repeatable. If left out, one is drawn and reported."""
    label: Annotated[str, Field(max_length=MAX_NAME_LENGTH)] | None = None
    """Your own text, to find the job by."""
    timeout_seconds: Annotated[float, Field(gt=0)] | None = None
    """The job fails as `timeout` after running this long. One hour unless the service differs."""
    device: Literal["auto", "cpu", "cuda"] = "auto"
    """The queue to wait in. `auto` takes a GPU worker, or a CPU worker if that is free sooner."""
    backend: Literal["auto", "numba", "torch"] = "auto"
    """The kernels to use. `auto` is numba, or torch on a GPU if the counted work favours it."""
    shards: Annotated[int, Field(ge=1, le=MAX_SHARDS), WHOLE] = 1
    """Splits the chains or walks into this many parts, which different workers can take."""

    def least_result_bytes(self) -> int:
        """A lower bound on the size of the result's arrays, from the request alone."""
        return 0


def uploads(model: BaseModel, pointer: str = "") -> Iterator[tuple[str, Upload]]:
    """Every reference to a file below `model`, with its JSON pointer."""
    if isinstance(model, Upload):
        yield pointer, model
    for name, value in model:
        if isinstance(value, BaseModel):
            yield from uploads(value, f"{pointer}/{name}")
        elif isinstance(value, list) and value and not isinstance(value[0], int | float | str):
            for index, item in enumerate(value):
                if isinstance(item, BaseModel):
                    yield from uploads(item, f"{pointer}/{name}/{index}")
