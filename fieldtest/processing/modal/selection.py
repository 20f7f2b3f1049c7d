"""Telling a structure's poles from the noise's: they recur as the order grows, and a record's parts agree on them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.processing.modal.results import Stabilisation
from fieldtest.processing.modal.shapes import mac
from fieldtest.processing.modal.signals import Band
from fieldtest.processing.modal.ssi import Poles, covariances, find_poles

BLOCK_ROWS = 30
MAX_ORDER = 50
PARTS = 20
MAX_DAMPING = 0.12
SAME_POLE = 0.025
"""The distance within which two poles are one: see `_distances`."""
MIN_RECURRENCE = 0.2
"""The share of the orders in which a mode must be stable."""
_OVERLAP = 1.05


@dataclass(frozen=True, eq=False)
class Candidate:
    """A pole that recurs. Its shapes are in scaled channels.

    `blur` is the pole's standard deviation over the narrowest peak that the lags can resolve. A pole that is fitted to
    noise is no sharper than that. `significance` is its strength over that strength's scatter between the parts.
    """

    frequency: float
    damping: float
    shape: Array
    frequency_sd: float
    damping_sd: float
    shape_pulls: Array
    significance: float
    recurrence: float
    blur: float

    @property
    def least_half_width(self) -> float:
        """How narrow its peak may be, in Hz, for all that the record tells."""
        return (self.damping - 2 * self.damping_sd) * self.frequency


def find_candidates(band: Band) -> tuple[list[Candidate], Stabilisation]:
    components = band.values.shape[1]
    # Few channels need more lags to hold the same number of poles.
    block_rows = min(max(BLOCK_ROWS, 60 // components), len(band.values) // 5)
    orders = range(2, min(MAX_ORDER, (block_rows - 1) * components // 2) + 1, 2)
    poles = find_poles(covariances(band.values, block_rows, PARTS), band.rate, orders)
    distances, plausible = _distances(poles), _plausible(poles, band)
    split = np.sum((poles.orders[:, None] == poles.orders) & (distances < SAME_POLE), axis=1) > 1
    poles, distances, split = poles.where(plausible), distances[np.ix_(plausible, plausible)], split[plausible]
    order_before = poles.orders[:, None] - poles.orders == orders.step
    stable = np.any(order_before & (distances < SAME_POLE / 2), axis=1)
    candidates = []
    for members in _clusters(distances, np.flatnonzero(stable)):
        recurrence = len(set(poles.orders[members])) / len(orders)
        # A pole that is gone once the model has room for more was a blend of two modes.
        if recurrence >= MIN_RECURRENCE and poles.orders[members].max() > orders[-1] / 2:
            # An order with room to spare splits a strong mode into two poles. Neither has the mode's damping, and each
            # looks unsure, since the other can make up for it. The orders that keep it whole speak for it.
            whole = members[~split[members]]
            chosen = poles.where(whole if len(whole) else members)
            candidates.append(_candidate(chosen, recurrence, block_rows / band.rate, band))
    own = (poles.frequencies > band.low) & (poles.frequencies <= band.high)
    return candidates, Stabilisation(poles.frequencies[own], poles.orders[own], stable[own])


def _plausible(poles: Poles, band: Band) -> Array:
    inside = (poles.frequencies > band.low / _OVERLAP) & (poles.frequencies < band.high * _OVERLAP)
    # A steady tone has no damping, and its estimate falls on either side of zero.
    return inside & (poles.damping > -0.001) & (poles.damping < MAX_DAMPING)


def _distances(poles: Poles) -> Array:
    """How far apart poles lie, as a share of their frequency, plus a part of the difference between their shapes."""
    frequency = np.log(poles.frequencies[:, None] / poles.frequencies)
    damping = poles.damping[:, None] - poles.damping
    return np.hypot(frequency, damping) + 0.2 * np.abs(1 - mac(poles.shapes, poles.shapes))


def _clusters(distances: Array, chosen: Array) -> Iterator[Array]:
    if len(chosen) > 1:
        tree = scipy.cluster.hierarchy.linkage(
            scipy.spatial.distance.squareform(distances[np.ix_(chosen, chosen)], checks=False), "average"
        )
        labels = scipy.cluster.hierarchy.fcluster(tree, SAME_POLE, "distance")
        yield from (chosen[labels == label] for label in np.unique(labels))


def _candidate(members: Poles, recurrence: float, window: float, band: Band) -> Candidate:
    # A noise pole close by unsettles a mode at some orders, so the surer half of the orders speaks for it.
    spread = np.linalg.norm(members.pulls, axis=1)
    surer = members.where(spread <= np.median(spread))
    doubt = np.linalg.norm(surer.shape_pulls, axis=(1, 2)) / np.linalg.norm(surer.shapes, axis=1)
    # A split pole can look sure and yet be a mixture of two modes, so only shapes that the other orders share count.
    agreement = np.median(mac(surer.shapes, members.shapes), axis=1)
    best = np.argmin(np.where(agreement > agreement.max() - 0.003, doubt, np.inf))
    return Candidate(
        float(np.median(surer.frequencies)),
        float(np.median(surer.damping)),
        surer.shapes[best] @ band.to_channels,
        float(np.median(surer.frequency_sd)),
        float(np.median(surer.damping_sd)),
        surer.shape_pulls[best] @ band.to_channels,
        float(1 / max(doubt.min(), 1e-12)),
        recurrence,
        float(np.quantile(spread, 0.25) * window),
    )
