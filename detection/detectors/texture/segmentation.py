"""Clustering the features into background, text and what lies between (section 2.1)."""

import threading
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import cv2
import numpy as np

from detection.detectors.texture.energy import FilterBank
from detection.pixels import Explain, Floats, Grey, Mask

# Of 255. Where no filter's energy reaches this there is only noise, which K-means would still split in three.
_LEAST_ENERGY = 32
# Features become floats this many pixels at a time, which keeps them in the cache.
_BATCH = 1 << 14
# A fit changes the thread limit of the whole process, then restores it.
_FITTING = threading.Lock()


@dataclass(frozen=True, slots=True)
class Segmenter:
    filters: FilterBank = field(default_factory=FilterBank)
    clusters: int = 3
    samples: int = 8000
    closings: int = 4
    """How many times the text is dilated by 3x3, and then eroded."""
    text_clusters: int = 2
    """The paper takes only the strongest, which loses faint text wherever there is bold text too."""

    def text_regions(self, grey: Grey, explain: Explain | None = None) -> Mask:
        energies = np.array(self.filters.energies(grey, explain)).reshape(-1, grey.size)
        if energies.max() < _LEAST_ENERGY:
            return np.zeros(grey.shape, bool)
        ranks = self.rank(energies).reshape(grey.shape)
        text = (ranks >= self.clusters - self.text_clusters).view(np.uint8)
        closed = cv2.morphologyEx(text, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8), iterations=self.closings)
        if explain:
            explain("clusters", 255 - ranks * (255 // (self.clusters - 1)))
            explain("text regions", closed.view(bool))
        return closed.view(bool)

    def rank(self, energies: Grey) -> Grey:
        """Given a row for each feature, each pixel's cluster: 0 is background, the last is least like it."""
        pixels = energies.shape[1]
        chosen = np.random.default_rng(0).choice(pixels, min(self.samples, pixels), replace=False)
        sample = energies[:, chosen].T.astype(np.float32)
        mean, spread = sample.mean(axis=0), np.maximum(sample.std(axis=0), 1)
        centres = _k_means((sample - mean) / spread, self.clusters)
        # "Closest to the origin" is meant of raw energy: after normalising, the origin is the mean.
        background = centres[np.linalg.norm(centres * spread + mean, axis=1).argmin()]
        centres = centres[np.linalg.norm(centres - background, axis=1).argsort()]
        # The nearest centre has the highest of these linear scores, which take the energies as they are.
        weights = centres / spread
        offsets = (weights @ mean + (centres**2).sum(axis=1) / 2)[:, None]
        ranks = np.zeros(pixels, np.uint8)
        for start in range(0, pixels, _BATCH):
            scores = weights @ energies[:, start : start + _BATCH].astype(np.float32) - offsets
            is_best = (scores == scores.max(axis=0)).view(np.uint8)
            ranks[start : start + _BATCH] = (is_best * np.arange(len(centres), dtype=np.uint8)[:, None]).max(
                axis=0
            )
        return ranks + (self.clusters - len(centres))


def _k_means(points: Floats, clusters: int) -> Floats:
    """The centres; fewer than asked if the points are too alike."""
    # Seeds spaced from the weakest point to the strongest find even a small caption in a large frame.
    strengths, first = np.unique(points.sum(axis=1), return_index=True)
    wanted = np.linspace(strengths[0], strengths[-1], clusters, dtype=strengths.dtype)
    seeds = points[first[np.unique(strengths.searchsorted(wanted).clip(max=len(first) - 1))]]
    with _FITTING:
        k_means, thread_pools = _scikit_learn()
        # More threads only slow so small a fit, and make its sums vary from run to run.
        with thread_pools.limit(limits=1):
            centres: Floats = k_means(len(seeds), init=seeds, n_init=1, tol=1e-3).fit(points).cluster_centers_
    return centres


@cache
def _scikit_learn() -> tuple[Any, Any]:
    """Imported on first use, since that takes seconds."""
    from sklearn.cluster import KMeans
    from threadpoolctl import ThreadpoolController

    return KMeans, ThreadpoolController()
