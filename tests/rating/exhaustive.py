"""Live load placed by trying everything: every train, at every position, in every set of lanes, on every girder.

It shares with the product the loads, the model's surfaces and the lines that a vehicle may drive along.
"""

from itertools import combinations

import numpy as np
from scipy import sparse

from fieldtest.models.responses import Response
from fieldtest.rating.bases import LiveEffects
from fieldtest.rating.line_beam import LineBeam
from fieldtest.rating.live_load.lanes import lane_count, pitch, trial_centres
from fieldtest.units import FOOT

HAIR = 2e-4
CASES = ((0, 1), (0, -1), (1, 1), (1, -1))
"""Moment or shear, and its sign."""


class Exhaustive:
    def __init__(self, bridge, model, step=None):
        # On a skew, a moment's sharp peak lies between the places that are tried for being on the section.
        self.bridge, self.model, self.step = bridge, model, step or (0.05 if bridge.skew else 0.2) * FOOT

    def __call__(self, girder, stations, loads):
        (track,) = {round(load.track, 6) for load in loads}
        return Paths(self.bridge, self.model, girder, stations, track, self.step).worst


class Paths:
    """Ordinates are shaped (station of the load, moment or shear, section, centre)."""

    def __init__(self, bridge, model, girder, stations, track, step):
        self.bridge, self.stations, self.track, self.step = bridge, stations, track, step
        self.centres, lean = trial_centres(bridge, girder.y, track), np.tan(bridge.skew)
        ends = (0, len(stations) - 1)
        responses = [Response("moment", girder.number, at) for at in stations.at]
        responses += [
            Response("reaction" if i in ends else "shear", girder.number, at) for i, at in enumerate(stations.at)
        ]
        surfaces, signs = model.influence(responses), np.r_[np.ones(len(responses) - 1), -1]
        self.jumps = np.unique(np.add.outer([-track / 2 * lean, track / 2 * lean], [-HAIR, HAIR]))
        sharp = np.add.outer(np.r_[stations.at, bridge.supports], [*self.jumps, -HAIR, HAIR])
        self.x = np.unique(np.r_[sharp.ravel(), np.arange(-track, bridge.length + track, self.step)].round(7))

        def along(offsets, square):
            y = np.add.outer(offsets, self.centres).round(6)
            x = self.x[:, None, None] + lean * (self.centres + 0 * y if square else y)
            found = surfaces.at(x.ravel(), np.broadcast_to(y, x.shape).ravel()).reshape(*x.shape, -1).mean(axis=1)
            return (found * signs).swapaxes(1, 2).reshape(len(self.x), 2, len(stations), -1)

        self.axle = along(np.array([-0.5, 0.5]) * track, square=True)
        self.lane = along(np.array([-4, -2, 0, 2, 4]) * FOOT, square=False)

    def worst(self, method, load):
        by_train = np.array([self.one_lane(load, train) for train in load.trains])
        effects, sections = np.zeros((2, 4, len(self.stations))), np.arange(len(self.stations))
        for case, (effect, sign) in enumerate(CASES):
            train = (sign * by_train[:, effect, case]).argmax(axis=0)
            one_lane = np.take_along_axis(by_train[:, :, case], train[None, None], axis=0)[0]
            totals = np.array([factor * one_lane[..., used].sum(axis=-1) for used, factor in self.lane_sets(load)])
            effects[:, case] = totals[(sign * totals[:, effect]).argmax(axis=0), :, sections].T
        return LiveEffects(effects, np.full(effects.shape[1:], load.impact), lambda *place: {})

    def lane_sets(self, load):
        for count in range(1, lane_count(self.bridge) + 1):
            for used in map(list, combinations(range(len(self.centres)), count)):
                if (np.diff(self.centres[used]) > pitch(self.bridge, self.track) - 2e-3).all():
                    yield used, load.presence[count - 1]

    def one_lane(self, load, train):
        """Shaped (moment or shear, case, section, centre)."""
        found, setbacks = np.zeros((2, 4, *self.axle.shape[2:])), np.array(train.setbacks)
        on_section = np.add.outer(self.stations.at, self.jumps).ravel()
        stepped = np.arange(self.x[0], self.x[-1] + setbacks[-1], self.step)
        fronts = np.r_[stepped, np.add.outer(on_section, setbacks).ravel()]
        backs = np.r_[self.bridge.length - stepped, np.subtract.outer(on_section, setbacks).ravel()]
        places = np.vstack([fronts[:, None] - setbacks, backs[:, None] + setbacks]).clip(*self.x[[0, -1]])
        place = np.interp(places, self.x, np.arange(len(self.x)))
        first = np.minimum(place.astype(int), len(self.x) - 2)
        samples, shares = np.hstack([first, first + 1]), np.hstack([1 - place + first, place - first])
        forces = shares * np.tile(train.axles, 2) * (1 + load.impact)
        loading = sparse.csr_array(
            (forces.ravel(), samples.ravel(), np.arange(0, forces.size + 1, forces.shape[1])),
            (len(places), len(self.x)),
        )
        hogs = LineBeam(self.stations).under_uniform_load()[0] < 0
        section, centre = np.indices(self.axle.shape[2:])[..., None]
        for case, (effect, sign) in enumerate(CASES):
            if train.applies != "always" and case != 1:
                continue
            counts = (sign * self.axle[:, effect] > 0) | (not train.drops_relieving_axles)
            best = (loading @ (sign * self.axle[:, effect] * counts).reshape(len(self.x), -1)).argmax(axis=0)
            at, force = (values[best].reshape(*section.shape[:2], -1) for values in (samples, forces))
            found[:, case] = (
                (self.axle[at, :, section, centre] * (force * counts[at, section, centre])[..., None])
                .sum(axis=2)
                .transpose(2, 0, 1)
            )
            adverse = self.lane * (sign * self.lane[:, [effect]] > 0)
            found[:, case] += train.lane_load * np.tensordot(np.gradient(self.x), adverse, 1)
        return found * hogs[:, None] if train.applies == "pier" else found
