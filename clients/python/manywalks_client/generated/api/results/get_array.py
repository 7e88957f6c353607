# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from http import HTTPStatus
from io import BytesIO
from typing import Any
from urllib.parse import quote

import httpx

from ... import errors
from ...client import AuthenticatedClient, Client
from ...models.get_array_format import GetArrayFormat
from ...models.problem import Problem
from ...types import UNSET, File, Response, Unset


def _get_kwargs(
    id: str,
    name: str,
    *,
    format_: GetArrayFormat | Unset = "npy",
    index: bool | Unset = False,
    range_: None | str | Unset = UNSET,
) -> dict[str, Any]:
    headers: dict[str, Any] = {}
    if not isinstance(range_, Unset):
        headers["Range"] = range_

    params: dict[str, Any] = {}

    json_format_: str | Unset = UNSET
    if not isinstance(format_, Unset):
        json_format_ = format_

    params["format"] = json_format_

    params["index"] = index

    params = {k: v for k, v in params.items() if v is not UNSET and v is not None}

    _kwargs: dict[str, Any] = {
        "method": "get",
        "url": "/v1/jobs/{id}/arrays/{name}".format(
            id=quote(str(id), safe=""),
            name=quote(str(name), safe=""),
        ),
        "params": params,
    }

    _kwargs["headers"] = headers
    return _kwargs


def _parse_response(
    *, client: AuthenticatedClient | Client, response: httpx.Response
) -> File | Problem | None:
    if response.status_code == 200:
        response_200 = File(payload=BytesIO(response.content))

        return response_200

    if response.status_code == 206:
        response_206 = File(payload=BytesIO(response.content))

        return response_206

    if response.status_code == 401:
        response_401 = Problem.from_dict(response.json())

        return response_401

    if response.status_code == 403:
        response_403 = Problem.from_dict(response.json())

        return response_403

    if response.status_code == 404:
        response_404 = Problem.from_dict(response.json())

        return response_404

    if response.status_code == 409:
        response_409 = Problem.from_dict(response.json())

        return response_409

    if response.status_code == 416:
        response_416 = Problem.from_dict(response.json())

        return response_416

    if response.status_code == 422:
        response_422 = Problem.from_dict(response.json())

        return response_422

    if response.status_code == 503:
        response_503 = Problem.from_dict(response.json())

        return response_503

    if client.raise_on_unexpected_status:
        raise errors.UnexpectedStatus(response.status_code, response.content)
    else:
        return None


def _build_response(
    *, client: AuthenticatedClient | Client, response: httpx.Response
) -> Response[File | Problem]:
    return Response(
        status_code=HTTPStatus(response.status_code),
        content=response.content,
        headers=response.headers,
        parsed=_parse_response(client=client, response=response),
    )


def sync_detailed(
    id: str,
    name: str,
    *,
    client: AuthenticatedClient,
    format_: GetArrayFormat | Unset = "npy",
    index: bool | Unset = False,
    range_: None | str | Unset = UNSET,
) -> Response[File | Problem]:
    """Get array

     One array of a result, streamed.

    Args:
        id (str): The job's id.
        name (str): One of the result's `arrays`.
        format_ (GetArrayFormat | Unset): npy and json keep the shape; csv and parquet have a row
            for each draw. Default: 'npy'.
        index (bool | Unset): For csv and parquet: begin each row with its chain and draw.
            Default: False.
        range_ (None | str | Unset): For npy: the bytes to send.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[File | Problem]
    """

    kwargs = _get_kwargs(
        id=id,
        name=name,
        format_=format_,
        index=index,
        range_=range_,
    )

    response = client.get_httpx_client().request(
        **kwargs,
    )

    return _build_response(client=client, response=response)


def sync(
    id: str,
    name: str,
    *,
    client: AuthenticatedClient,
    format_: GetArrayFormat | Unset = "npy",
    index: bool | Unset = False,
    range_: None | str | Unset = UNSET,
) -> File | Problem | None:
    """Get array

     One array of a result, streamed.

    Args:
        id (str): The job's id.
        name (str): One of the result's `arrays`.
        format_ (GetArrayFormat | Unset): npy and json keep the shape; csv and parquet have a row
            for each draw. Default: 'npy'.
        index (bool | Unset): For csv and parquet: begin each row with its chain and draw.
            Default: False.
        range_ (None | str | Unset): For npy: the bytes to send.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        File | Problem
    """

    return sync_detailed(
        id=id,
        name=name,
        client=client,
        format_=format_,
        index=index,
        range_=range_,
    ).parsed


async def asyncio_detailed(
    id: str,
    name: str,
    *,
    client: AuthenticatedClient,
    format_: GetArrayFormat | Unset = "npy",
    index: bool | Unset = False,
    range_: None | str | Unset = UNSET,
) -> Response[File | Problem]:
    """Get array

     One array of a result, streamed.

    Args:
        id (str): The job's id.
        name (str): One of the result's `arrays`.
        format_ (GetArrayFormat | Unset): npy and json keep the shape; csv and parquet have a row
            for each draw. Default: 'npy'.
        index (bool | Unset): For csv and parquet: begin each row with its chain and draw.
            Default: False.
        range_ (None | str | Unset): For npy: the bytes to send.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[File | Problem]
    """

    kwargs = _get_kwargs(
        id=id,
        name=name,
        format_=format_,
        index=index,
        range_=range_,
    )

    response = await client.get_async_httpx_client().request(**kwargs)

    return _build_response(client=client, response=response)


async def asyncio(
    id: str,
    name: str,
    *,
    client: AuthenticatedClient,
    format_: GetArrayFormat | Unset = "npy",
    index: bool | Unset = False,
    range_: None | str | Unset = UNSET,
) -> File | Problem | None:
    """Get array

     One array of a result, streamed.

    Args:
        id (str): The job's id.
        name (str): One of the result's `arrays`.
        format_ (GetArrayFormat | Unset): npy and json keep the shape; csv and parquet have a row
            for each draw. Default: 'npy'.
        index (bool | Unset): For csv and parquet: begin each row with its chain and draw.
            Default: False.
        range_ (None | str | Unset): For npy: the bytes to send.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        File | Problem
    """

    return (
        await asyncio_detailed(
            id=id,
            name=name,
            client=client,
            format_=format_,
            index=index,
            range_=range_,
        )
    ).parsed
