"""The evidence for a line's script: what the video has shown so far, and every view of the line."""

from collections import Counter, deque
from collections.abc import Collection, Mapping

from detection.scripts.names import BASE

# Against 1 for `BASE`: the weight of a script that the video has not shown, and of one that `--lang` omits.
_UNSEEN, _UNCHOSEN = 0.05, 0.005
# After this many clear lines, a script has half the weight of `BASE`.
_LINES_TO_HALF = 2
# A script that is absent from this many clear lines must prove itself again.
_RECENT_LINES = 60


class Prior:
    """Counts the clear lines of each script in one video or picture."""

    def __init__(self, chosen: Collection[str] | None = None) -> None:
        self._chosen = chosen
        self._lines: Counter[str] = Counter()
        self._recent: deque[str] = deque(maxlen=_RECENT_LINES)
        self._expected: Counter[str] = Counter()

    def add(self, script: str) -> None:
        self._lines[script] += 1
        self._recent.append(script)
        self._expected = Counter(self._recent)

    def has_shown(self, script: str) -> bool:
        return script in self._lines

    def expects(self, script: str) -> bool:
        """Whether it was seen lately, or chosen."""
        return script in self._expected or script in (self._chosen or ())

    def count_except(self, scripts: Collection[str]) -> int:
        return sum(count for script, count in self._lines.items() if script not in scripts)

    @property
    def is_mixed(self) -> bool:
        """Whether any script but `BASE` was seen lately, or chosen."""
        return any(script != BASE for script in (*self._expected, *(self._chosen or ())))

    def weight(self, script: str) -> float:
        if script == BASE or script in (self._chosen or ()):
            return 1.0
        share = self._expected[script] / (self._expected[script] + _LINES_TO_HALF)
        return max(share, _UNSEEN if self._chosen is None else _UNCHOSEN)

    @property
    def leading(self) -> str:
        """The script of most lines. Before any line, it is the first that the user chose."""
        if self._lines:
            return self._lines.most_common(1)[0][0]
        return next(iter(self._chosen or ()), BASE)


class Vote:
    """Views of one line err alike, so their probabilities are averaged rather than multiplied."""

    def __init__(self) -> None:
        self._sums: dict[str, float] = {}

    def add(self, probabilities: Mapping[str, float]) -> None:
        for script, probability in probabilities.items():
            self._sums[script] = self._sums.get(script, 0) + probability

    def is_settled(self, prior: Prior) -> bool:
        """Whether `BASE` wins whatever one more view shows."""
        own = self._sums.get(BASE, 0)
        return not prior.is_mixed and _UNSEEN * (sum(self._sums.values()) - own + 1) <= own

    def winner(self, prior: Prior) -> str:
        """Clutter spreads its probability over many scripts, which counts against one that is new."""
        if 2 * self._sums[BASE] >= sum(self._sums.values()):
            return BASE
        others = [script for script in self._sums if script != BASE]
        best = max(others, key=lambda script: self._sums[script] * prior.weight(script))
        weight, spread = prior.weight(best), sum(self._sums[script] for script in others if script != best)
        return best if weight * self._sums[best] > self._sums[BASE] + (1 - weight) * spread else BASE
