"""A finite element model's influence surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.models.assembly import case_sums
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Loads, Paths
from fieldtest.models.solver import Factorisation

_RESPONSES_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class MeshSurfaces:
    """Influence surfaces: by reciprocity, the road's deflection under each response's own row as a load."""

    readout: Readout
    freedoms: Indices
    ordinates: Array

    def at(self, x: Array, y: Array) -> Array:
        x, y = (np.ravel(values).astype(float) for values in np.broadcast_arrays(x, y))
        meshed = self.readout.assembly.deck_rows(x, y)[:, self.freedoms] @ self.ordinates
        return meshed + self.readout.within_bay(x, y)

    def under(self, loads: Loads) -> Array:
        meshed = self.readout.assembly.load_rows(loads)[:, self.freedoms] @ self.ordinates
        return meshed + case_sums(loads) @ self.readout.within_bay(loads.x.ravel(), loads.y.ravel())

    def along(self, stations: Array, paths: Sequence[Paths]) -> Array:
        """Ordinates of loads that move along all of `paths` at once: (stations, responses, loads).

        Only between parallel bearing lines. Every mesh line is then crossed alike, so the two directions part.
        """
        assembly, lines = self.readout.assembly, len(self.readout.assembly.mesh.stations)
        by_line = self.ordinates.reshape(lines, -1, self.ordinates.shape[1]).swapaxes(1, 2)
        lean, on_lines, between = float(assembly.bridge.lean(np.zeros(1))[0]), [], []
        for one in paths:
            across = assembly.section.deck_deflection(one.y, np.full(len(one.y), lean))
            across = across[:, self.freedoms[: by_line.shape[2]]].T @ (one.shares * assembly.on_width(one.y)[:, None])
            on_lines.append((by_line @ across).reshape(lines, -1))
            moved = stations + one.ahead
            between.append(assembly.mesh.spread(moved, sparse.csr_array(1.0 * assembly.on_length(moved)[:, None])))
        ordinates = (sparse.hstack(between) @ np.vstack(on_lines)).reshape(len(stations), by_line.shape[1], -1)
        for one in paths:
            for station, response, lost in self.readout.within_bay_along(stations + one.ahead, one.y, lean):
                ordinates[station, response] += lost @ one.shares
        return ordinates


def solved_surfaces(readout: Readout, rows: sparse.csr_array, factor: Factorisation) -> MeshSurfaces:
    assembly, section, responses = readout.assembly, readout.assembly.section, readout.responses
    across = np.linspace(-0.5, 0.5, 8 * section.size) * assembly.bridge.width
    across = np.concatenate([across, section.vertical_y])
    loaded = np.unique(section.deck_deflection(across, np.ones(len(across))).indices)
    freedoms = (np.arange(0, assembly.size, section.size)[:, None] + loaded).ravel()
    ordinates = np.empty((len(freedoms), len(responses)))
    # In order along the bridge, so that each batch's solve can skip the lines before it.
    order = np.argsort([response.station for response in responses])
    for start in range(0, len(order), _RESPONSES_AT_ONCE):
        batch = order[start : start + _RESPONSES_AT_ONCE]
        ordinates[:, batch] = factor.solve(rows[batch].T)[freedoms]
    return MeshSurfaces(readout, freedoms, ordinates)
