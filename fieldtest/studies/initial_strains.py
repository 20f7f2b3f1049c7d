"""Stress in the deck of the solid model from strains of its own (shrinkage, cooling) and from transverse tendons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from fieldtest.arrays import Array
from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge, GirderSection
from fieldtest.models.assembly import Assembly, total
from fieldtest.models.cross_section import BayShape
from fieldtest.models.elements.brick import GAUSS, isotropic
from fieldtest.models.kinds.solid import SolidSection
from fieldtest.models.kinds.solid_cells import Cells
from fieldtest.models.mesh import MeshLines, interpolation
from fieldtest.models.solver import Factorisation

NO_KERBS = {"edge_1": 0.0, "edge_2": 0.0}
"""Multipliers that leave kerbs and rails out of the stiffness, whether drawn or not."""

_AGE = "deck_age"
_IN_PLANE = [0, 1, 3]


@dataclass(frozen=True)
class Tendon:
    """Straight across the bridge along a mesh line, anchored on the outer faces at a height above their soffits."""

    station: float
    height: float
    force: float


class _AgeingDeck(SolidSection):
    def cells(self, girders: tuple[GirderSection, ...]) -> list[Cells]:
        """The shear keys are older than the deck, and must not age with it."""
        parts = super().cells(girders)
        return [replace(one, scaling=(_AGE,)) if self.grid.zs[one.layers].max() > -1e-6 else one for one in parts]


class DeckModel:
    """Stresses are shaped (underside or top, bays, columns of cells, xx or yy or xy); tension is positive."""

    def __init__(self, bridge: Bridge, deck_layers: int = 1, bays: int = 24, refinement: float = 0.5) -> None:
        if bridge.girders is None:
            raise NotCoveredError("Deck stresses are those of a deck cast on older girders. A slab bridge has none.")
        if not bridge.prismatic or bridge.splayed:
            raise NotCoveredError("Deck stresses are worked out for girders of one section, and for one skew.")
        self.bridge, self.section = bridge, _AgeingDeck(bridge, refinement, deck_layers)
        self.grid, self.assembly = self.section.grid, Assembly(bridge, self.section, MeshLines.along(bridge, bays))
        self._deck = [cells for cells in self.section.cells(bridge.sections_at(0.0)) if cells.scaling == (_AGE,)]
        self._elastic = isotropic(bridge.deck_material.elastic_modulus, bridge.deck_material.poisson_ratio)
        self._rows: dict[tuple[Cells, float], Array] = {}

    @property
    def mesh(self) -> MeshLines:
        return self.assembly.mesh

    def under_strain(self, profile: Sequence[float], stiffness: float = 1.0) -> Array:
        """From the deck's free strain, in even steps from top to underside, at a share of its modulus."""
        forces, initial = np.zeros(self.assembly.size), {cells: self._initial(cells, profile) for cells in self._deck}
        for cells, strains in initial.items():
            areas = np.diff(self.grid.ys)[cells.columns] * np.diff(self.grid.zs)[cells.layers] * cells.fill
            for bay, length in self._bays():
                nodal = np.einsum("bgsf,bgs,b->bf", self._strain_rows(cells, length), strains @ self._elastic, areas)
                np.add.at(
                    forces, self.section.freedoms(cells) + bay * self.section.size, stiffness * nodal * length / 8
                )
        return stiffness * self._stresses(self._solve(forces, stiffness), initial)

    def under_tendons(self, tendons: Sequence[Tendon], stiffness: float = 1.0) -> Array:
        forces, skew = np.zeros(self.assembly.size), self.bridge.skew
        for tendon in tendons:
            along = interpolation(self.mesh.stations, np.array([tendon.station]))[0]
            for girder, inwards in (
                (self.bridge.girder_lines[0].typical, 1),
                (self.bridge.girder_lines[-1].typical, -1),
            ):
                face = -inwards * girder.breadth / 2
                anchor = self.section.girder_motion(girder, face, girder.soffit + tendon.height)
                forces += inwards * tendon.force * np.kron(along, np.sin(skew) * anchor.u + np.cos(skew) * anchor.v)
        return stiffness * self._stresses(self._solve(forces, stiffness), dict.fromkeys(self._deck, np.zeros(6)))

    @cached_property
    def _factor(self) -> Factorisation:
        return self.assembly.factorised(NO_KERBS)

    def _solve(self, forces: Array, stiffness: float) -> Array:
        """A younger deck changes the stiffness little, so the one factorisation leads to it in a few iterations."""
        matrix = total(self.assembly.stiffness, NO_KERBS | {_AGE: stiffness})
        mature = LinearOperator(matrix.shape, lambda residual: self._factor.solve(residual[:, None])[:, 0], dtype=float)
        displacements, unsettled = cg(matrix, forces, rtol=1e-7, maxiter=200, M=mature)
        if unsettled:
            raise NotCoveredError("The deck's modulus at one age is too far from its final one. Check the moduli.")
        return displacements

    def _bays(self) -> list[tuple[int, float]]:
        return [(bay, round(length, 8)) for bay, length in enumerate(self.mesh.lengths) if length > 0]

    def _strain_rows(self, cells: Cells, length: float) -> Array:
        if (cells, length) not in self._rows:
            self._rows[cells, length] = self.section.strains(cells, BayShape.between(self.bridge, 0.0, length)).rows
        return self._rows[cells, length]

    def _initial(self, cells: Cells, profile: Sequence[float]) -> Array:
        """At the Gauss points: (bricks, 8, 6)."""
        levels = self.grid.zs[cells.layers, None] + np.diff(self.grid.zs)[cells.layers, None] * (1 + GAUSS[:, 2]) / 2
        free = np.interp(-levels, np.linspace(-self.bridge.deck.thickness, 0, len(profile)), profile)
        mean, poisson = free.mean(axis=1, keepdims=True), self.bridge.deck_material.poisson_ratio
        # A brick's condensed modes would let a gradient thicken it freely. Leaving it in plane stress does the same.
        through = mean - 2 * poisson / (1 - poisson) * (free - mean)
        return np.stack([free, free, through, *np.zeros((3, *free.shape))], axis=-1)

    def _stresses(self, displacements: Array, initial: dict[Cells, Array]) -> Array:
        faces = np.zeros((2, len(self.mesh.lengths), len(self.grid.ys) - 1, 3))
        lowest, highest = np.abs(self.grid.zs).argmin(), len(self.grid.zs) - 2
        for cells in self._deck:
            for bay, length in self._bays():
                nodal = displacements[self.section.freedoms(cells) + bay * self.section.size]
                strains = np.einsum("bgsf,bf->bgs", self._strain_rows(cells, length), nodal) - initial[cells]
                stresses = (strains @ self._elastic)[..., _IN_PLANE]
                for face, (layer, side) in enumerate(((lowest, -1), (highest, 1))):
                    on_face = np.einsum("g,bgs->bs", (1 + 3 * side * GAUSS[:, 2]) / 8, stresses)
                    faces[face, bay, cells.columns[cells.layers == layer]] = on_face[cells.layers == layer]
        return faces
