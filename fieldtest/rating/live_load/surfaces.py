"""One girder's influence surfaces from a structural model, cut into lines along the paths of vehicles."""

from collections.abc import Sequence

import numpy as np

from fieldtest.arrays import Array
from fieldtest.job.bridge import Bridge, Girder, GirderSection
from fieldtest.models.interface import Model
from fieldtest.models.mesh import direct_shares
from fieldtest.models.mesh_surfaces import MeshSurfaces
from fieldtest.models.responses import Paths, Response
from fieldtest.rating.live_load.envelope import LANE_LOAD_OFFSETS
from fieldtest.rating.live_load.lanes import trial_centres
from fieldtest.rating.live_load.lines import MOMENT, SHEAR, Lines
from fieldtest.rating.live_load.loads import LANE_LOAD_WIDTH
from fieldtest.rating.live_load.peaks import Peaks
from fieldtest.rating.live_load.positions import PositionSearch
from fieldtest.rating.live_load.samples import Samples
from fieldtest.rating.stations import Stations


def rated_responses(girder: int, stations: Stations) -> list[list[Response]]:
    """Moment and shear at every station. Over an abutment the shear is the reaction, which models know better."""
    sections = list(zip(stations.as_typed.tolist(), stations.on_abutment.tolist(), strict=True))
    return [
        [Response("moment", girder, station) for station, _ in sections],
        [Response("reaction" if on_abutment else "shear", girder, station) for station, on_abutment in sections],
    ]


class GirderSurfaces:
    def __init__(
        self,
        bridge: Bridge,
        model: Model,
        girder: Girder | GirderSection,
        stations: Stations,
        also_try: Sequence[float] | Array = (),
    ) -> None:
        self.bridge, self.girder, self.stations, self.also_try = bridge, girder, stations, also_try
        self._reversed = np.flatnonzero(stations.on_abutment & ~stations.in_first_half)
        moments, shears = rated_responses(girder.number, stations)
        self.surfaces = model.influence([*moments, *shears])
        leans = np.tan(bridge.skews)
        self._lean, self._splay = (leans.max() + leans.min()) / 2, np.ptp(leans) * bridge.width
        self._origin = girder.y * (leans[0] - self._lean)
        self._searches: dict[tuple[float, float], PositionSearch] = {}

    def search(self, track: float, lane_load_width: float = LANE_LOAD_WIDTH) -> PositionSearch:
        """Along the lines of axles with this track."""
        if (key := (round(track, 4), lane_load_width)) not in self._searches:
            centres = trial_centres(self.bridge, self.girder.y, track, self.also_try)
            lines = self._lines_along(centres, track, LANE_LOAD_OFFSETS * lane_load_width / LANE_LOAD_WIDTH)
            self._searches[key] = PositionSearch(lines)
        return self._searches[key]

    def _lines_along(self, centres: Array, track: float, lane_offsets: Array) -> Lines:
        stagger = track / 2 * self._lean
        mesh = self.surfaces.readout.assembly.mesh.stations if isinstance(self.surfaces, MeshSurfaces) else None
        samples = Samples.of(self.stations, abs(stagger), self._splay, mesh)
        halves = np.eye(len(centres)) / 2
        axle = self._ordinates(
            samples, [Paths(centres + side * track / 2, halves, -side * stagger) for side in (-1, 1)]
        )
        across, index = np.unique(np.add.outer(lane_offsets, centres).round(6), return_inverse=True)
        shares = (index.reshape(len(lane_offsets), 1, -1) == np.arange(len(across))[:, None]).mean(axis=0)
        lane = self._ordinates(samples, [Paths(across, shares)])
        peaks = self._peaks(samples, axle[:, MOMENT], centres, track) if any(self.bridge.skews) else None
        return Lines(
            self.stations, samples, centres, axle, lane, np.arctan(self._lean), abs(stagger), self._origin, peaks
        )

    def _peaks(self, samples: Samples, moments: Array, centres: Array, track: float) -> Peaks:
        wheels = np.add.outer([-track / 2, track / 2], centres)
        bearing = np.flatnonzero(sum(direct_shares(self.bridge, y)[:, self.girder.number - 1] for y in wheels))
        sections, own = self.bridge.x_of(self.stations.as_typed, self.girder.y), np.arange(len(self.stations))
        at, y = np.broadcast_arrays(sections[:, None, None], wheels[:, bearing])
        exact = self.surfaces.at(at.ravel(), y.ravel()).reshape(*at.shape, 2 * len(own))[own, :, :, own].mean(axis=1)
        return Peaks(samples, moments, sections[:, None] - self._origin - centres * self._lean, bearing, exact)

    def _ordinates(self, samples: Samples, paths: Sequence[Paths]) -> Array:
        """Shaped (samples, moment or shear, sections, centres)."""
        shape = (-1, 2, len(self.stations), paths[0].shares.shape[1])
        if isinstance(self.surfaces, MeshSurfaces) and not self.bridge.splayed:
            ordinates = self.surfaces.along(np.tile(samples.x, 2), paths).reshape(shape)
        else:
            at_every = sum(self._point_by_point(samples.every, one) for one in paths)
            ordinates = samples.picked(np.reshape(at_every, shape))
        ordinates[:, SHEAR, self._reversed] *= -1
        return ordinates

    def _point_by_point(self, stations: Array, paths: Paths) -> Array:
        x = self._origin + stations[:, None] + paths.ahead + paths.y * self._lean
        ordinates = self.surfaces.at(x.ravel(), np.broadcast_to(paths.y, x.shape).ravel())
        return ordinates.reshape(*x.shape, -1).swapaxes(1, 2) @ paths.shares
