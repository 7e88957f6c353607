# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from http import HTTPStatus
from typing import Any
from urllib.parse import quote

import httpx

from ... import errors
from ...client import AuthenticatedClient, Client
from ...models.plots import Plots
from ...models.problem import Problem
from ...types import UNSET, Response, Unset


def _get_kwargs(
    id: str,
    *,
    name: list[str],
    against: None | str | Unset = UNSET,
) -> dict[str, Any]:

    params: dict[str, Any] = {}

    json_name = name

    params["name"] = json_name

    json_against: None | str | Unset
    if isinstance(against, Unset):
        json_against = UNSET
    else:
        json_against = against
    params["against"] = json_against

    params = {k: v for k, v in params.items() if v is not UNSET and v is not None}

    _kwargs: dict[str, Any] = {
        "method": "get",
        "url": "/v1/jobs/{id}/histograms".format(
            id=quote(str(id), safe=""),
        ),
        "params": params,
    }

    return _kwargs


def _parse_response(
    *, client: AuthenticatedClient | Client, response: httpx.Response
) -> Plots | Problem | None:
    if response.status_code == 200:
        response_200 = Plots.from_dict(response.json())

        return response_200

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
) -> Response[Plots | Problem]:
    return Response(
        status_code=HTTPStatus(response.status_code),
        content=response.content,
        headers=response.headers,
        parsed=_parse_response(client=client, response=response),
    )


def sync_detailed(
    id: str,
    *,
    client: AuthenticatedClient,
    name: list[str],
    against: None | str | Unset = UNSET,
) -> Response[Plots | Problem]:
    """Get histograms

     A histogram of the `samples` of each named variable, with a series for each job.

    Args:
        id (str): The job's id.
        name (list[str]): A variable; repeat it.
        against (None | str | Unset): A second job, to overlay.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[Plots | Problem]
    """

    kwargs = _get_kwargs(
        id=id,
        name=name,
        against=against,
    )

    response = client.get_httpx_client().request(
        **kwargs,
    )

    return _build_response(client=client, response=response)


def sync(
    id: str,
    *,
    client: AuthenticatedClient,
    name: list[str],
    against: None | str | Unset = UNSET,
) -> Plots | Problem | None:
    """Get histograms

     A histogram of the `samples` of each named variable, with a series for each job.

    Args:
        id (str): The job's id.
        name (list[str]): A variable; repeat it.
        against (None | str | Unset): A second job, to overlay.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Plots | Problem
    """

    return sync_detailed(
        id=id,
        client=client,
        name=name,
        against=against,
    ).parsed


async def asyncio_detailed(
    id: str,
    *,
    client: AuthenticatedClient,
    name: list[str],
    against: None | str | Unset = UNSET,
) -> Response[Plots | Problem]:
    """Get histograms

     A histogram of the `samples` of each named variable, with a series for each job.

    Args:
        id (str): The job's id.
        name (list[str]): A variable; repeat it.
        against (None | str | Unset): A second job, to overlay.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Response[Plots | Problem]
    """

    kwargs = _get_kwargs(
        id=id,
        name=name,
        against=against,
    )

    response = await client.get_async_httpx_client().request(**kwargs)

    return _build_response(client=client, response=response)


async def asyncio(
    id: str,
    *,
    client: AuthenticatedClient,
    name: list[str],
    against: None | str | Unset = UNSET,
) -> Plots | Problem | None:
    """Get histograms

     A histogram of the `samples` of each named variable, with a series for each job.

    Args:
        id (str): The job's id.
        name (list[str]): A variable; repeat it.
        against (None | str | Unset): A second job, to overlay.

    Raises:
        errors.UnexpectedStatus: If the server returns an undocumented status code and Client.raise_on_unexpected_status is True.
        httpx.TimeoutException: If the request takes longer than Client.timeout.

    Returns:
        Plots | Problem
    """

    return (
        await asyncio_detailed(
            id=id,
            client=client,
            name=name,
            against=against,
        )
    ).parsed
