"""Another vehicle on the bridge during a crawl: a short swell of load in many sensors at once."""

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.processing.series import stretches

PASSAGES = (1.2, 3.5)
"""Seconds that a vehicle at road speed takes over a short bridge and over a long one."""
LEAST = 0.025
"""Of the largest reading of a kind. A lighter vehicle does no harm."""
_CLEAR = 6.0
_MANY = 0.3


def traffic_stretches(times: Array, values: Array, expected: Array, scales: Array) -> list[tuple[int, int]]:
    """Rows of a crawl's traces, (positions, sensors), in which other traffic shows. `expected` holds the variants.

    A model's misses follow the truck and are as slow as it is, and a bad sensor stands alone.
    """
    read = np.flatnonzero(np.isfinite(values).mean(axis=0) > 0.8)
    if len(read) < 3:
        return []
    misses = np.column_stack([_unexplained(values[:, index], expected[:, :, index]) for index in read]) / scales[read]
    # What a load does to each sensor, wherever it stands, has the sign of what the truck does on the whole.
    adds = np.sign(np.nansum(values[:, read], axis=0))
    found, step = np.zeros(len(times), dtype=bool), abs(times[-1] - times[0]) / len(times)
    for seconds in PASSAGES:
        width = 2 * round(seconds / step) + 1
        if not 5 <= width <= len(times) / 2:
            continue
        swell = adds * (misses - scipy.ndimage.median_filter(misses, (width, 1), mode="nearest"))
        usual = np.quantile(np.abs(swell), 0.75, axis=0)
        stands_out = swell > np.maximum(_CLEAR * usual, LEAST / 4)
        sure = (stands_out.sum(axis=1) >= max(3, _MANY * len(read))) & (np.sort(swell * stands_out)[:, -2] > LEAST)
        shows = (swell > np.maximum(_CLEAR / 2 * usual, LEAST / 8)).sum(axis=1) >= max(2, _MANY / 2 * len(read))
        for first, end in stretches(shows):
            margin = 1 + (end - first) // 4
            found[max(first - margin, 0) : end + margin] |= sure[first:end].any()
    return stretches(found)


def _unexplained(trace: Array, variants: Array) -> Array:
    """What no mixture of plausible bridges gives, with the truck a little ahead or behind."""
    seen = np.isfinite(trace)
    basis = np.column_stack([*variants, np.gradient(variants[0])])[seen]
    miss, weights = np.zeros(len(trace)), np.ones(seen.sum())
    for _ in range(4):
        miss[seen] = (
            trace[seen] - basis @ np.linalg.lstsq(basis * weights[:, None], trace[seen] * weights, rcond=1e-4)[0]
        )
        weights = 1 / np.sqrt(1 + (miss[seen] / (2 * np.median(np.abs(miss[seen])) + 1e-30)) ** 2)
    return miss
