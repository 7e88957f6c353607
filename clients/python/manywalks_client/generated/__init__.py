# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
"""A client library for accessing manywalks"""

from .client import AuthenticatedClient, Client

__all__ = (
    "AuthenticatedClient",
    "Client",
)
