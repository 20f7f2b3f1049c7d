"""A shell deck on eccentric, shear-flexible beams. Girders carry axial force, and may slip against the deck."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.job.bridge import Bridge, GirderSection
from fieldtest.models.cross_section import Bay, BayShape, Motion, SectionForces, linear_rows, require_deck
from fieldtest.models.deck import deck_moduli
from fieldtest.models.elements.beams import add_girder, bracing_members
from fieldtest.models.elements.shell import FREEDOMS, U, W, plane_stress, shell_strains
from fieldtest.models.mesh import MeshLines, interpolation, subdivide
from fieldtest.models.parameters import Scaling, bridge_parameters, girder_scaling
from fieldtest.models.sections import bare_section, girder_torsion, outer_width, stiff_faces, stiff_zone

MAX_NODES_ACROSS = 70


@dataclass(frozen=True, eq=False)
class DeckRigidities:
    """For each element across a bay. `owner` is its girder, from 0, and `drop` how far its middle lies below the nodes.

    `membrane` and `bending` are the deck's own. `in_plane`, `flexure` and `shear` count the girders' width as well, and
    `along` is the part of `flexure` that belongs to a slab bridge's strips.
    """

    owner: Indices
    drop: float
    membrane: Array
    bending: Array
    in_plane: Array
    flexure: Array
    shear: Array
    along: Array


class ShellSection:
    """Deck nodes across the bridge, then one slip for each girder that was not cast with the deck."""

    plane_sections = True

    def __init__(self, bridge: Bridge, refinement: float = 1.0) -> None:
        require_deck("shell", bridge)
        self.bridge, lines = bridge, bridge.girder_lines
        breaks = [
            bridge.width / 2,
            *(y for girder in lines for y in (girder.deck_from, girder.y)),
            *stiff_faces(bridge),
        ]
        spacing = min((b.y - a.y for a, b in pairwise(lines)), default=bridge.width)
        size = max(spacing / (6 if bridge.girders else 4), bridge.width / MAX_NODES_ACROSS) / refinement
        self.vertical_y = subdivide(breaks, size)
        self._middles = self.vertical_y[:-1] + np.diff(self.vertical_y) / 2
        self._deck_size = FREEDOMS * len(self.vertical_y)
        self.slips = any(parameter.name == "composite" for parameter in bridge_parameters(bridge))
        self.size = self._deck_size + self.slips * len(lines)
        self.vertical = np.arange(W, self._deck_size, FREEDOMS)
        self.stretch = np.zeros(self.size)
        self.stretch[U : self._deck_size : FREEDOMS] = 1.0

    def bay(self, shape: BayShape) -> Bay:
        bay = Bay(self.size)
        self._add_deck(bay, shape)
        for girder in shape.girders:
            self._add_girder(bay, girder, shape.length_at(girder.y))
        return bay

    def cross_members(self, mesh: MeshLines) -> dict[int, Bay]:
        return bracing_members(self.bridge, self, mesh)

    def deck_motion(self, girder: GirderSection, y: float, z: float) -> Motion:
        rows = np.zeros((FREEDOMS, self.size))
        shares = interpolation(self.vertical_y, np.array([y]))[0]
        shares[np.abs(shares) < 1e-6] = 0.0
        for freedom, row in enumerate(rows):
            row[freedom : self._deck_size : FREEDOMS] = shares
        u, v, w, rotation, twist = rows
        lever = z - self.bridge.deck.thickness / 2
        return Motion(u + lever * rotation, v + lever * twist, w, rotation, twist)

    def girder_motion(self, girder: GirderSection, offset: float, z: float) -> Motion:
        """A girder's section stays plane; only a wide one bends with the deck across its width."""
        here = self.deck_motion(girder, girder.y + offset, z)
        if not girder.shape:
            return here
        node = self.deck_motion(girder, girder.y, z)
        bends = abs(offset) < stiff_zone(self.bridge, girder).width / 2
        motion = replace(node, w=here.w if bends else node.w + offset * node.twist)
        if self.slips and z <= 0:
            motion.u[self._deck_size + girder.number - 1] = 1.0
        return motion

    def deck_deflection(self, y: Array, lean: Array) -> sparse.csr_array:
        return linear_rows(self.vertical_y, self.vertical, self.size, y)

    def deck_rigidities(self, shape: BayShape) -> DeckRigidities:
        bridge, lines, moduli, thickness = self.bridge, shape.girders, deck_moduli(self.bridge), shape.girders[0].slab
        owner = np.searchsorted([girder.deck_to for girder in lines], self._middles)
        elastic = plane_stress(moduli.across, moduli.poisson)
        elastic[0, 0], elastic[2, 2] = elastic[0, 0] * moduli.along / moduli.across, 0.0
        membrane = thickness * (elastic + np.diag([0, 0, moduli.in_plane]))
        bending = thickness**3 / 12 * (elastic + np.diag([0, 0, moduli.twisting]))

        # Over a girder the deck is in effect thicker, but only across the bridge: the beam carries the rest.
        zones = [stiff_zone(bridge, girder) for girder in lines]
        over_girder = [abs(y - lines[g].y) < zones[g].width / 2 for y, g in zip(self._middles, owner, strict=True)]
        thick = np.where(over_girder, [zones[g].thickness for g in owner], thickness)[:, None, None]
        return DeckRigidities(
            owner,
            # The nodes stay level, so a tapered slab stretches at its own mid-depth, below them.
            (thickness - bridge.deck.thickness) / 2,
            membrane,
            bending,
            in_plane=membrane + (thick - thickness) * np.diag([0, 0, moduli.in_plane]),
            flexure=bending + (thick**3 - thickness**3) / 12 * np.diag([0, moduli.across, 0]),
            shear=5 / 6 * moduli.through * (thickness * np.diag([1, 0]) + thick * np.diag([0, 1])),
            along=np.outer(bending[0], bending[0]) / bending[0, 0] * (bridge.girders is None),
        )

    def connection(self, girder: GirderSection) -> float:
        """Against slip, per length. At 1/1000 of this, slip would cost about half of the composite action."""
        return 1000 * self._in_series(girder) * (math.pi / min(self.bridge.spans)) ** 2

    def haunch_stiffness(self, girder: GirderSection) -> float:
        assert girder.shape
        return deck_moduli(self.bridge).along * outer_width(girder.shape, girder.height) * girder.haunch

    def _in_series(self, girder: GirderSection) -> float:
        assert girder.shape
        own = girder.material.elastic_modulus * bare_section(girder.shape).area
        return 1 / (1 / own + 1 / (deck_moduli(self.bridge).along * girder.slab * girder.tributary_width))

    def _add_deck(self, bay: Bay, shape: BayShape) -> None:
        bridge, lines, deck = self.bridge, shape.girders, self.deck_rigidities(shape)
        widths, middles = np.diff(self.vertical_y), self._middles
        owner, bending, along = deck.owner, deck.bending, deck.along
        near = FREEDOMS * np.arange(len(widths))[:, None] + np.arange(2 * FREEDOMS)
        freedoms = np.hstack([near, near + self.size])
        strains = shell_strains(shape.length, self.vertical_y, shape.leans)
        level, stretch = bridge.deck.thickness / 2 - deck.drop, strains.membrane - deck.drop * strains.curvature
        stretching = strains.stiffness(stretch, deck.in_plane)
        axial = widths[:, None] * (deck.membrane[0] @ stretch.mean(axis=1))
        plate = strains.stiffness(strains.curvature, deck.flexure - along)
        plate += strains.stiffness(strains.shear, deck.shear)
        parts: list[tuple[Scaling, Array, Array, Array, Array]] = []
        everywhere, curvature = np.full(len(widths), True), strains.curvature.mean(axis=1)
        parts.append((("deck",), everywhere, stretching, axial, -level * axial))
        parts.append(
            (
                ("deck", "deck_bending"),
                everywhere,
                plate,
                0 * axial,
                -widths[:, None] * ((bending - along)[0] @ curvature),
            )
        )
        if bridge.girders is None:
            strips, moment = strains.stiffness(strains.curvature, along), -widths[:, None] * (along[0] @ curvature)
            parts += [(girder_scaling(g.number), owner == g.number - 1, strips, 0 * axial, moment) for g in lines]
        for scaling, chosen, matrices, force, moment in parts:
            bay.add_elements(scaling, freedoms[chosen], matrices[chosen])
            bay.forces.append(
                SectionForces(scaling, *(part[chosen] for part in (owner, middles, freedoms, force, moment)))
            )

    def _add_girder(self, bay: Bay, girder: GirderSection, length: float) -> None:
        if not girder.shape:
            return
        bridge, bare, index = self.bridge, bare_section(girder.shape), girder.number - 1
        lever = girder.slab / 2 - girder.soffit - bare.centroid
        bending = girder.material.elastic_modulus * bare.inertia + bridge.composite * self._in_series(girder) * lever**2
        add_girder(bay, self, girder, length, bending, girder_torsion(bridge, girder, girder.haunch))
        if girder.haunch:
            level = -girder.haunch / 2
            u = self.deck_motion(girder, girder.y, level).u
            bay.add_fibre(("deck",), index, (girder.y, level), u, self.haunch_stiffness(girder), length)
        if self.slips:
            connection = self.connection(girder)
            for slip in self._deck_size + index + np.array([0, self.size]):
                bay.add_spring(("composite",), np.eye(1, 2 * self.size, slip)[0], connection * length / 2)
