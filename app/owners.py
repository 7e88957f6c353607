"""Whose jobs and files each API key reaches."""

import hashlib
import hmac

from schemas.settings import Settings

ANYONE = "open"  # the owner of everything in a service without keys


def _hash(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()


def _on_its_own(digest: bytes) -> str:
    """The owner that a key is while it belongs to no user."""
    return digest[:12].hex()


class Keyring:
    def __init__(self, settings: Settings) -> None:
        lone = [_hash(key.get_secret_value().encode()) for key in settings.api_keys]
        named = {_hash(key.encode()): f"user/{name}" for name, key in settings.user_keys()}
        self._owners = {digest: _on_its_own(digest) for digest in lone} | named
        self.owners = set(self._owners.values()) or {ANYONE}
        self.heirs = {_on_its_own(digest): user for digest, user in named.items()}

    def owner_of(self, key: bytes) -> str | None:
        # Hashes are compared, so that not even a key's length shows in the time taken.
        given = _hash(key)
        found = [owner for one, owner in self._owners.items() if hmac.compare_digest(given, one)]
        return found[0] if found else None
