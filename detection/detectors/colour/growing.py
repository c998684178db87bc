"""Bottom-up analysis (section 5): grow regions of one colour."""

import numpy as np

from detection.detectors.boxes import Boxes, Ints, linked_groups

_SEED_LENGTH = 3


def grow_regions(labels: Ints) -> tuple[Boxes, Ints]:
    """The 8-connected regions of one cluster that hold three pixels in a row or a column, and their clusters.

    Regions are joined from runs of pixels, so the work does not depend on the number of clusters.
    """
    width = labels.shape[1]
    begins = np.ones(labels.shape, bool)
    begins[:, 1:] = labels[:, 1:] != labels[:, :-1]
    starts = np.flatnonzero(begins)
    lengths = np.diff(starts, append=labels.size)
    y, x = np.divmod(starts, width)
    flat = labels.ravel()
    cluster = flat[starts]

    def run_at(places: Ints) -> Ints:
        return starts.searchsorted(places, side="right") - 1

    # Where two runs touch, one of them starts under, over or just past the other.
    ones, others = [], []
    for down, across in ((-1, -1), (-1, 0), (1, -1), (1, 0)):
        runs = np.flatnonzero((y + down >= 0) & (y + down < len(labels)) & (x + across >= 0))
        places = starts[runs] + down * width + across
        same = flat[places] == cluster[runs]
        ones.append(runs[same])
        others.append(run_at(places[same]))
    region_of = linked_groups(len(starts), np.concatenate(ones), np.concatenate(others))

    # Any run that is no seed itself has two pixels at most, which may head a column of three.
    is_seed = lengths >= _SEED_LENGTH
    short = np.flatnonzero(~is_seed & (y + _SEED_LENGTH <= len(labels)))
    for head in (starts[short], starts[short] + lengths[short] - 1):
        is_seed[short] |= (flat[head + width] == cluster[short]) & (flat[head + 2 * width] == cluster[short])
    is_seeded = np.bincount(region_of, is_seed) > 0
    cluster_of_region = np.zeros(len(is_seeded), np.intp)
    cluster_of_region[region_of] = cluster
    return Boxes(x, y, x + lengths, y + 1).merged(region_of)[is_seeded], cluster_of_region[is_seeded]
