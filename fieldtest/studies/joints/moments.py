"""The transverse moment in the shear keys of adjacent beams, per length of joint, on the plate and on the solid model.

Each is a `Model` whose response "moment" of girder n is that of the joint between girders n and n + 1, sagging
positive, averaged along one beam's width of joint. Any other response is zero.
"""

from collections.abc import Sequence

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge
from fieldtest.models.assembly import Assembly
from fieldtest.models.cross_section import BayShape
from fieldtest.models.elements.brick import GAUSS, isotropic
from fieldtest.models.kinds.plate import PlateModel, PlateSurfaces
from fieldtest.models.kinds.solid import SolidSection
from fieldtest.models.mesh import MeshLines
from fieldtest.models.mesh_surfaces import MeshSurfaces
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Response
from fieldtest.studies.initial_strains import NO_KERBS
from fieldtest.studies.joints.laminate import keyed_boxes

_WET = 1e-4
"""The share of its modulus that stands in for a deck that has not set."""


def averaging_window(bridge: Bridge, station: float) -> tuple[float, float]:
    """Under a wheel the moment has a sharp peak that no joint feels; a tendon, too, clamps about this much."""
    length = min(bridge.girder_lines[0].tributary_width, bridge.length / 4)
    start = float(np.clip(station - length / 2, 0, bridge.length - length))
    return start, start + length


class ThickPlate(PlateModel):
    """A uniform plate with Poisson's coupling, without which an even load would bend no joint, and with shear strains.

    `bending` is its 3 by 3 stiffness, and `shear` that along and across; without it the plate is thin. A harmonic's
    freedoms are those of the deflection and then of each shear strain. The bearing lines are rigid.
    """

    def __init__(self, bridge: Bridge, bending: Array, shear: tuple[float, float] | None = None) -> None:
        if len(bridge.spans) > 1 or abs(bridge.skew) > 1e-9:
            raise NotCoveredError('The plate covers one square span. Set model = "solid".')
        self.bending, self.strips = bending, max(24, round(2.5 * len(bridge.girder_lines)))
        super().__init__(bridge.changed(diaphragms=()))
        self._size = 2 * len(self.ys) * (3 if shear else 1)
        terms = self._curvatures(self._y)
        weighted = np.einsum("ab,pbyf,y->payf", bending, terms, self._dy).reshape(3, -1, self._size)
        by_power = np.zeros((5, self._size, self._size))
        for p, q in np.ndindex(3, 3):
            by_power[p + q] += terms[p].reshape(-1, self._size).T @ weighted[q]
        if shear:
            by_power[0] += np.kron(np.diag([0, *shear]), self._integral(0, np.ones(len(bridge.girder_lines))))
        self.stiffness = bridge.length / 2 * np.tensordot(self.waves[:, None] ** np.arange(5), by_power, 1)

    def transverse_moment(self, y: float, start: float, end: float) -> Array:
        """Rows for its mean between two stations: (harmonics, freedoms)."""
        sine = np.sin(self.waves * (start + end) / 2) * np.sinc(self.waves * (end - start) / (2 * np.pi))
        by_power = self.bending[1] @ self._curvatures(y + np.array([-1e-6, 1e-6])).mean(axis=2)
        return sine[:, None] * (self.waves[:, None] ** np.arange(3) @ by_power)

    def surfaces_of(self, rows: Array) -> PlateSurfaces:
        """For responses given as rows: (harmonics, freedoms, responses)."""
        deflections = np.linalg.solve(self.stiffness, rows)[:, : 2 * len(self.ys)]
        return PlateSurfaces(self, (Response("deflection", 1, 0.0),) * rows.shape[2], deflections)

    def _curvatures(self, y: Array) -> Array:
        """Rows for κx, κy and κxy, as terms in the powers 0, 1 and 2 of the wave number: (3, 3, points, freedoms)."""
        value, slope, bend = (self.across(y, order) for order in range(3))
        zero = np.zeros_like(value)
        terms = [
            [[zero, zero, zero], [-bend, zero, slope], [zero, slope, zero]],
            [[zero, -value, zero], [zero, zero, zero], [-2 * slope, zero, value]],
            [[value, zero, zero], [zero, zero, zero], [zero, zero, zero]],
        ]
        return np.array([[np.hstack(blocks) for blocks in power] for power in terms])[..., : self._size]


class PlateJoints:
    def __init__(self, plate: ThickPlate) -> None:
        self.bridge, self.plate = plate.bridge, plate

    def influence(self, responses: Sequence[Response]) -> PlateSurfaces:
        rows = []
        for response in responses:
            joint, window = (
                self.bridge.girder_lines[response.girder - 1],
                averaging_window(self.bridge, response.station),
            )
            rows.append(self.plate.transverse_moment(joint.deck_to, *window) * (response.kind == "moment"))
        return self.plate.surfaces_of(np.stack(rows, axis=2))


class SolidJoints:
    """With the boxes' voids, diaphragms and bearings. Without its deck, the deck is still there to carry the load."""

    def __init__(self, bridge: Bridge, with_deck: bool, bays: int = 24, refinement: float = 0.5) -> None:
        *_, key_depth = keyed_boxes(bridge)
        self.bridge = modelled = bridge
        if not with_deck:
            wet = bridge.deck_material.model_copy(update={"modulus": _WET * bridge.deck_material.elastic_modulus})
            deck = bridge.deck.model_copy(update={"material": "\0wet"})
            modelled = bridge.model_copy(update={"materials": bridge.materials | {"\0wet": wet}, "deck": deck})
        self.section = SolidSection(modelled, refinement)
        self.assembly = Assembly(modelled, self.section, MeshLines.along(bridge, bays))
        self.factor = self.assembly.factorised(NO_KERBS)
        self._middle = (with_deck * bridge.deck.thickness - key_depth - bridge.girder_lines[0].typical.haunch) / 2

    def influence(self, responses: Sequence[Response]) -> MeshSurfaces:
        mesh, forces = self.assembly.mesh, np.zeros((self.assembly.size, len(responses)))
        rows: dict[tuple[int, float], Array] = {}
        for column, response in enumerate(responses):
            start, end = averaging_window(self.bridge, response.station)
            shares = np.diff(np.clip(mesh.stations, start, end)) / (end - start) * (response.kind == "moment")
            for bay in np.flatnonzero(shares).tolist():
                if (key := (response.girder, round(mesh.lengths[bay], 8))) not in rows:
                    rows[key] = self._bay_row(response.girder, self.assembly.shape_of(bay))
                forces[bay * self.section.size :][: len(rows[key]), column] += shares[bay] * rows[key]
        no_cuts = Readout(self.assembly, [Response("deflection", 1, 0.0)] * len(responses))
        return MeshSurfaces(no_cuts, np.arange(self.assembly.size), self.factor.solve(forces))

    def _bay_row(self, joint: int, shape: BayShape) -> Array:
        """The moment of the stress across the key and the deck above it, about their mid-depth."""
        grid, (left, right) = self.section.grid, shape.girders[joint - 1 : joint + 1]
        gap = right.y - left.y - left.breadth
        widths, heights, row = np.diff(grid.ys), np.diff(grid.zs), np.zeros(2 * self.section.size)
        for cells in self.section.cells(shape.girders):
            inside = np.abs(grid.ys[cells.columns] + widths[cells.columns] / 2 - left.deck_to) < gap / 2
            if inside.any():
                across = isotropic(cells.material.elastic_modulus, cells.material.poisson_ratio)[1]
                stress = across @ self.section.strains(cells, shape).rows
                levels = grid.zs[cells.layers, None] + heights[cells.layers, None] * (1 + GAUSS[:, 2]) / 2
                weights = inside * cells.fill * widths[cells.columns] * heights[cells.layers] / (8 * gap)
                moments = np.einsum("b,bg,bgf->bf", weights, self._middle - levels, stress)
                np.add.at(row, self.section.freedoms(cells), moments)
        return row
