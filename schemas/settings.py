"""The settings of every process, read from `MANYWALKS_*` variables."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

DAY = 24 * 3600.0


def _split(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


def _number(value: Any) -> Any:
    """Lets a size be written as 2e9."""
    return float(value) if isinstance(value, str) and "e" in value.lower() else value


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return value.get_secret_value() if isinstance(value, SecretStr) else str(value)


def _name_and_key(entry: SecretStr) -> tuple[str, str]:
    name, _, key = entry.get_secret_value().partition(":")
    return name.strip(), key.strip()


def _check_users(entries: list[SecretStr]) -> list[SecretStr]:
    """Faults are told by their place in the list, since any part of an entry may be a key."""
    holders: dict[str, tuple[str, int]] = {}
    for place, (name, key) in enumerate(map(_name_and_key, entries), start=1):
        if not name or not key:
            raise ValueError(f"entry {place} should be name:key")
        holder, first = holders.setdefault(key, (name, place))
        if holder != name:
            raise ValueError(f"entries {first} and {place} give one key to two names")
    return entries


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "manywalks"


Words = Annotated[list[str], NoDecode, BeforeValidator(_split)]
Secrets = Annotated[list[SecretStr], NoDecode, BeforeValidator(_split)]
Size = Annotated[int, Field(gt=0), BeforeValidator(_number)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="MANYWALKS_", env_ignore_empty=True, hide_input_in_errors=True
    )

    redis_url: SecretStr | None = None
    redis_server: str | None = None
    storage_url: str | None = None
    s3_endpoint: str | None = None
    data_dir: Path = Field(default_factory=_data_home)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    users: Annotated[Secrets, AfterValidator(_check_users)] = []
    api_keys: Secrets = []
    allow_open_access: bool = False
    allowed_hosts: Words = []
    cors_origins: Words = []

    device: Annotated[str, Field(pattern=r"^(auto|cpu|cuda(:\d+)?)$")] = "auto"
    threads: Size | None = None
    warm_up: bool = True

    max_body_bytes: Size = 64 * 10**6
    max_upload_bytes: Size = 2 * 10**9
    max_result_bytes: Size = 8 * 10**9
    max_memory_bytes: Size | None = None
    cache_bytes: Annotated[int, Field(ge=0), BeforeValidator(_number)] | None = None
    max_queued_jobs: Size = 10_000
    max_queued_jobs_per_user: Size | None = None
    max_stored_bytes_per_user: Size | None = None
    default_timeout_seconds: Seconds = 3600.0
    max_timeout_seconds: Seconds = DAY
    retention_seconds: Seconds = 7 * DAY

    # Long enough to ride out a busy machine, short enough that a lost job runs again in 15 s.
    lease_seconds: Seconds = 8.0
    checkpoint_seconds: Seconds = 2.0
    max_attempts: Size = 3

    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"

    @property
    def has_keys(self) -> bool:
        return bool(self.users or self.api_keys)

    def user_keys(self) -> list[tuple[str, str]]:
        return [_name_and_key(entry) for entry in self.users]

    def environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        return {
            f"MANYWALKS_{name.upper()}": _text(value) for name, value in self if value is not None
        }
