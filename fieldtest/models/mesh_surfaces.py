"""A finite element model's influence surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.models.assembly import case_sums
from fieldtest.models.mesh import bracket
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Loads, Paths
from fieldtest.models.solver import Factorisation

_RESPONSES_AT_ONCE = 96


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
        """Ordinates of loads on all of `paths` at once, at `stations` (places, responses): (places, responses, loads).

        Only between parallel bearing lines. Every mesh line is then crossed alike, so the two directions part.
        """
        assembly, lines, count = self.readout.assembly, len(self.readout.assembly.mesh.stations), stations.shape[1]
        by_line = self.ordinates.reshape(lines, -1, count).swapaxes(1, 2)
        lean, rows, weights = float(assembly.bridge.lean(np.zeros(1))[0]), [], []
        on_lines = np.empty((len(paths), lines, count, paths[0].shares.shape[1]))
        for index, one in enumerate(paths):
            across = assembly.section.deck_deflection(one.y, np.full(len(one.y), lean))
            across = across[:, self.freedoms[: by_line.shape[2]]].T @ (one.shares * assembly.on_width(one.y)[:, None])
            np.matmul(by_line, across, out=on_lines[index])
            moved = stations + one.ahead
            (bay, fraction), on_deck = bracket(assembly.mesh.stations, moved), assembly.on_length(moved)
            rows += [(index * lines + line) * count + np.arange(count) for line in (bay, bay + 1)]
            weights += [(1 - fraction) * on_deck, fraction * on_deck]
        by_row, starts = on_lines.reshape(-1, on_lines.shape[-1]), len(rows) * np.arange(stations.size + 1)
        between = sparse.csr_array(
            (np.stack(weights, -1).ravel(), np.stack(rows, -1).ravel(), starts), (stations.size, len(by_row))
        )
        ordinates = (between @ by_row).reshape(*stations.shape, -1)
        for one in paths:
            for place, response, lost in self.readout.within_bay_along(stations + one.ahead, one.y, lean):
                ordinates[place, response] += lost @ one.shares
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
        ordinates[:, batch] = factor.solve(rows[batch].T, loaded)
    return MeshSurfaces(readout, freedoms, ordinates)
