"""The registry of samplers. A kind is loaded when it is first needed."""

from importlib import import_module
from typing import Any

from workers.sampler import Sampler

AnySampler = Sampler[Any, Any, Any, Any]


def sampler_for(kind: str) -> AnySampler:
    sampler: AnySampler = import_module(f"workers.{kind}.sampler").SAMPLER
    return sampler
