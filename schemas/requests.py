"""The requests and results of all kinds together. A new kind is registered here."""

import json
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from schemas.errors import Refusal
from schemas.faults import refusal_for
from schemas.mhar import MharRequest, MharResult
from schemas.multiway import MultiwayRequest, MultiwayResult
from schemas.pns import PnsRequest, PnsResult

JobRequest = Annotated[MharRequest | MultiwayRequest | PnsRequest, Field(discriminator="kind")]
JobResult = Annotated[MharResult | MultiwayResult | PnsResult, Field(discriminator="kind")]

REQUEST: TypeAdapter[JobRequest] = TypeAdapter(JobRequest)


def parse_request(body: bytes) -> JobRequest:
    """Raises a `Refusal` that points at each fault."""
    # Windows tools save JSON with a byte-order mark, or as UTF-16.
    if (encoding := json.detect_encoding(body)) != "utf-8":
        try:
            body = body.decode(encoding).encode()
        except UnicodeError as error:
            raise Refusal("malformed_json", f"The body is not text: {error}.") from None
    try:
        return REQUEST.validate_json(body)
    except ValidationError as error:
        raise refusal_for(error, body, JobRequest) from None
