"""How the caller wants a problem solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Request:
    algorithm: str = "auto"
    formulation: str | None = None
    solver: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)
