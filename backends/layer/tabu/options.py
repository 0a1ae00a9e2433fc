"""The parameters of the search, with the paper's values."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """Each `_every` and `_after` counts iterations without a better pattern."""

    iterations: int = 100_000
    tenure_min: float = field(default=0.5, metadata={"most": 1000})  # times the area bound
    tenure_max: float = field(default=1.5, metadata={"most": 1000})
    tenure_every: int = field(default=100, metadata={"least": 1})
    g4_every: int = field(default=100, metadata={"least": 1})
    oscillation_after: int = 10_000
    memory_after: int = field(default=9_000, metadata={"least": 1})
    diversification: int = field(default=250, metadata={"most": 10**9})
    intensification: int = field(default=250, metadata={"most": 10**9})
