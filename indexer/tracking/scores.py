"""Evidence that is weighed together: one sum of named features."""

from collections.abc import Mapping
from dataclasses import dataclass

from indexer.scan.trace import Reason


@dataclass(frozen=True, slots=True)
class Score:
    name: str
    threshold: float
    weights: Mapping[str, float]

    def of(self, features: Mapping[str, float]) -> Reason:
        """A feature that is absent counts as zero."""
        parts = {name: weight * features[name] for name, weight in self.weights.items() if features.get(name)}
        return Reason(self.name, sum(parts.values()), self.threshold, parts)

    def shortfall(self, features: Mapping[str, float]) -> Reason | None:
        """None if the features reach the threshold."""
        reason = self.of(features)
        return reason if reason.value < self.threshold else None


def ramp(value: float, zero: float, one: float) -> float:
    """Scales a measurement to a feature from 0 to 1, linearly between the two levels."""
    return min(max((value - zero) / (one - zero), 0.0), 1.0)
