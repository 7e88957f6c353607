# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from http import HTTPStatus
from typing import Any

import httpx

from ... import errors
from ...client import AuthenticatedClient, Client
from ...models.job_page import JobPage
from ...models.list_jobs_kind_type_0 import ListJobsKindType0
from ...models.list_jobs_status_type_0 import ListJobsStatusType0
from ...models.problem import Problem
from ...types import UNSET, Response, Unset


def _get_kwargs(
    *,
    status: ListJobsStatusType0 | None | Unset = UNSET,
    kind: ListJobsKindType0 | None | Unset = UNSET,
    label: None | str | Unset = UNSET,
    limit: int | Unset = 50,
    cursor: None | str | Unset = UNSET,
) -> dict[str, Any]:

    params: dict[str, Any] = {}

    json_status: None | str | Unset
    if isinstance(status, Unset):
        json_status = UNSET
    elif isinstance(status, str):
        json_status = status
    else:
        json_status = status
    params["status"] = json_status

    json_kind: None | str | Unset
    if isinstance(kind, Unset):
        json_kind = UNSET
    elif isinstance(kind, str):
        json_kind = kind
    else:
        json_kind = kind
    params["kind"] = json_kind

    json_label: None | str | Unset
    if isinstance(label, Unset):
        json_label = UNSET
    else:
        json_label = label
    params["label"] = json_label

    params["limit"] = limit

    json_cursor: None | str | Unset
    if isinstance(cursor, Unset):
        json_cursor = UNSET
    else:
        json_cursor = cursor
    params["cursor"] = json_cursor

    params = {k: v for k, v in params.items() if v is not UNSET and v is not None}

    _kwargs: dict[str, Any] = {
        "method": "get",
        "url": "/v1/jobs",
        "params": params,
    }

    return _kwargs


def _parse_response(
    *, client: AuthenticatedClient | Client, response: httpx.Response
) -> JobPage | Problem | None:
    if response.status_code == 200:
        response_200 = JobPage.from_dict(response.json())

        return response_200

    if response.status_code == 401:
        response_401 = Problem.from_dict(response.json())

        return response_401

    if response.status_code == 403:
        response_403 = Problem.from_dict(response.json())

        return response_403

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
) -> Response[JobPage | Problem]:
    return Response(
        status_code=HTTPStatus(response.status_code),
        content=response.content,
        headers=response.headers,
        parsed=_parse_response(client=client, response=response),
    )


def sync_detailed(
    *,
    client: AuthenticatedClient,
    status: ListJobsStatusType0 | None | Unset = UNSET,
    kind: ListJobsKindType0 | None | Unset = UNSET,
    label: None | str | Unset = UNSET,
    limit: int | Unset = 50,
    cursor: None | str | Unset = UNSET,
) -> Response[JobPage | Problem]:
    """List jobs

     Your jobs, newest first.

    Args:
        status (ListJobsStatusType0 | None | Unset): Only jobs with this status.
        kind (ListJobsKindType0 | None | Unset): Only jobs of this kind.
        label (None | str | Unset): Only jobs with exactly this label.
        limit (int | Unset): The most jobs on a page. Default: 50.
        cursor (None | str | Unset): The `next_cursor` of the page before.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[JobPage | Problem]
    """

    kwargs = _get_kwargs(
        status=status,
        kind=kind,
        label=label,
        limit=limit,
        cursor=cursor,
    )

    response = client.get_httpx_client().request(
        **kwargs,
    )

    return _build_response(client=client, response=response)


def sync(
    *,
    client: AuthenticatedClient,
    status: ListJobsStatusType0 | None | Unset = UNSET,
    kind: ListJobsKindType0 | None | Unset = UNSET,
    label: None | str | Unset = UNSET,
    limit: int | Unset = 50,
    cursor: None | str | Unset = UNSET,
) -> JobPage | Problem | None:
    """List jobs

     Your jobs, newest first.

    Args:
        status (ListJobsStatusType0 | None | Unset): Only jobs with this status.
        kind (ListJobsKindType0 | None | Unset): Only jobs of this kind.
        label (None | str | Unset): Only jobs with exactly this label.
        limit (int | Unset): The most jobs on a page. Default: 50.
        cursor (None | str | Unset): The `next_cursor` of the page before.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        JobPage | Problem
    """

    return sync_detailed(
        client=client,
        status=status,
        kind=kind,
        label=label,
        limit=limit,
        cursor=cursor,
    ).parsed


async def asyncio_detailed(
    *,
    client: AuthenticatedClient,
    status: ListJobsStatusType0 | None | Unset = UNSET,
    kind: ListJobsKindType0 | None | Unset = UNSET,
    label: None | str | Unset = UNSET,
    limit: int | Unset = 50,
    cursor: None | str | Unset = UNSET,
) -> Response[JobPage | Problem]:
    """List jobs

     Your jobs, newest first.

    Args:
        status (ListJobsStatusType0 | None | Unset): Only jobs with this status.
        kind (ListJobsKindType0 | None | Unset): Only jobs of this kind.
        label (None | str | Unset): Only jobs with exactly this label.
        limit (int | Unset): The most jobs on a page. Default: 50.
        cursor (None | str | Unset): The `next_cursor` of the page before.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[JobPage | Problem]
    """

    kwargs = _get_kwargs(
        status=status,
        kind=kind,
        label=label,
        limit=limit,
        cursor=cursor,
    )

    response = await client.get_async_httpx_client().request(**kwargs)

    return _build_response(client=client, response=response)


async def asyncio(
    *,
    client: AuthenticatedClient,
    status: ListJobsStatusType0 | None | Unset = UNSET,
    kind: ListJobsKindType0 | None | Unset = UNSET,
    label: None | str | Unset = UNSET,
    limit: int | Unset = 50,
    cursor: None | str | Unset = UNSET,
) -> JobPage | Problem | None:
    """List jobs

     Your jobs, newest first.

    Args:
        status (ListJobsStatusType0 | None | Unset): Only jobs with this status.
        kind (ListJobsKindType0 | None | Unset): Only jobs of this kind.
        label (None | str | Unset): Only jobs with exactly this label.
        limit (int | Unset): The most jobs on a page. Default: 50.
        cursor (None | str | Unset): The `next_cursor` of the page before.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        JobPage | Problem
    """

    return (
        await asyncio_detailed(
            client=client,
            status=status,
            kind=kind,
            label=label,
            limit=limit,
            cursor=cursor,
        )
    ).parsed
