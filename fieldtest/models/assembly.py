"""A cross-section repeated along the mesh lines: the stiffness in parts, the mass, and the rows that read results."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge, GirderSection
from fieldtest.models import attachments
from fieldtest.models.cross_section import Bay, BayShape, CrossSection, SectionForces
from fieldtest.models.energies import BayEnergies, Energy
from fieldtest.models.mesh import TOLERANCE, MeshLines, direct_shares, interpolation
from fieldtest.models.parameters import Scaling
from fieldtest.models.placed_blocks import Placed, PlacedBlocks
from fieldtest.models.responses import Loads
from fieldtest.models.softening import member_of
from fieldtest.models.solver import Factorisation

MAX_FACTOR_BYTES = 3e9

Parts = dict[Scaling, sparse.csr_array]
"""A matrix as a sum of parts, each to be multiplied by the product of its parameters."""


def scale_of(scaling: Scaling, multipliers: Mapping[str, float]) -> float:
    return math.prod(multipliers.get(name, 1.0) for name in scaling)


def total(parts: Parts, multipliers: Mapping[str, float]) -> sparse.csr_array:
    smallest_first = sorted(parts.items(), key=lambda part: part[1].nnz)
    return sum(scale_of(scaling, multipliers) * part for scaling, part in smallest_first)


def factor_bytes(section: CrossSection, mesh: MeshLines) -> int:
    return 16 * section.size**2 * len(mesh.stations)


class Assembly:
    """Everything about a finite element model that does not depend on the multipliers."""

    def __init__(self, bridge: Bridge, section: CrossSection, mesh: MeshLines) -> None:
        if (needed := factor_bytes(section, mesh)) > MAX_FACTOR_BYTES:
            raise NotCoveredError(
                f"This model of the bridge needs {needed / 1e9:.0f} GB, "
                f"over the limit of {MAX_FACTOR_BYTES / 1e9:.0f}. "
                "Use --model grillage, or describe only the spans that were tested."
            )
        self.bridge, self.section, self.mesh = bridge, section, mesh
        self.size = section.size * len(mesh.stations)
        alike = defaultdict(list)
        for index in np.flatnonzero(mesh.lengths).tolist():
            alike[self.shape_of(index)].append(index)
        self._shapes = {shape: np.array(bays) for shape, bays in alike.items()}
        self._bay_energies: dict[str, dict[Scaling, BayEnergies]] = {}
        self._bays: list[tuple[Bay, Indices]] = []
        for shape, bays in self._shapes.items():
            bay = section.bay(shape)
            attachments.add_kerbs(bridge, section, bay, shape)
            self._bays.append((bay, bays))

    def shape_of(self, bay: int) -> BayShape:
        """Its `girders` are the sections in that bay, for `models.sections` to give the properties of."""
        return BayShape.between(self.bridge, *self.mesh.stations[bay : bay + 2].tolist())

    def girders_on(self, line: int) -> tuple[GirderSection, ...]:
        return self.bridge.sections_at(self.mesh.beside(line))

    @cached_property
    def blocks(self) -> PlacedBlocks:
        return PlacedBlocks(self._in_each_bay, self._attached, self.section.size, len(self.mesh.stations))

    def factorised(self, multipliers: Mapping[str, float]) -> Factorisation:
        return self.blocks.factorised(lambda scaling: scale_of(scaling, multipliers), {})

    @cached_property
    def stiffness(self) -> Parts:
        return self._repeat([*self._in_each_bay, *self._attached], self.section.size, self.size)

    @cached_property
    def strain_energies(self) -> dict[Scaling, Energy]:
        parts = self._repeat([*self._in_each_bay, *self._attached], self.section.size, self.size)
        return {scaling: Energy(part) for scaling, part in parts.items()}

    def bay_energies(self, member: str) -> dict[Scaling, BayEnergies]:
        """For those parts of a member's stiffness that join one line to the next."""
        if member not in self._bay_energies:
            own = defaultdict(list)
            for blocks, bays in self._in_each_bay:
                for scaling in (scaling for scaling in blocks if member_of(scaling) == member):
                    own[scaling].append((blocks[scaling], bays))
            sizes = self.section.size, len(self.mesh.lengths)
            self._bay_energies[member] = {scaling: BayEnergies(placed, *sizes) for scaling, placed in own.items()}
        return self._bay_energies[member]

    @cached_property
    def _in_each_bay(self) -> list[Placed]:
        return [(bay.stiffness(), bays) for bay, bays in self._bays]

    @cached_property
    def _attached(self) -> list[Placed]:
        lines_of = defaultdict(list)
        for line, bay in (*self.section.cross_members(self.mesh).items(), *self._connections()):
            lines_of[bay].append(line)
        return [(bay.stiffness(), np.array(lines)) for bay, lines in lines_of.items()]

    def _connections(self) -> Iterator[tuple[int, Bay]]:
        """Bearings, joints and hinges, each with its first line."""
        bridge, section = self.bridge, self.section
        for support, station in enumerate(bridge.supports, 1):
            lines = self.mesh.lines_at(station).tolist()
            for line in lines:
                yield line, attachments.bearing_springs(bridge, section, self.girders_on(line), support)
            if len(lines) == 2 and bridge.continuity == "live_load":
                yield lines[0], attachments.joint_springs(bridge, section, self.sides(lines[0]), support)
        for station in bridge.hinges:
            line = int(self.mesh.lines_at(station)[0])
            yield line, attachments.hinge_springs(bridge, section, self.sides(line))

    def sides(self, line: int) -> list[tuple[GirderSection, GirderSection]]:
        return list(zip(self.girders_on(line), self.girders_on(line + 1), strict=True))

    @cached_property
    def mass(self) -> Parts:
        """The deck's mass moves only vertically, so it has no sliding modes among the ones that a test measures."""
        points = [np.reshape(attachments.point_masses(self.bridge), (-1, 3)).T]
        turning: list[Placed] = []
        for shape, bays in self._shapes.items():
            y, per_length = attachments.line_masses(self.bridge, shape.girders, self.mesh.centres[bays])
            # A pier's two lines are told apart by standing each just inside its own span.
            for end in (self.mesh.stations[bays] + TOLERANCE, self.mesh.stations[bays + 1] - TOLERANCE):
                mass = per_length * shape.length_at(y) / 2
                points.append(np.array([np.repeat(end, len(y)), np.tile(y, len(bays)), mass.ravel()]))
            rotary = sparse.coo_array(attachments.rotary_inertia(self.bridge, self.section, shape) / 2)
            turning.append(({("mass",): rotary}, np.r_[bays, bays + 1]))
        station, across, mass = np.hstack(points)
        rows = self._road_rows(station, across)
        outer = np.abs(across) > self.bridge.width / 4
        halves = {("mass",): ~outer, ("mass", "outer_mass"): outer}
        parts = {key: (rows.T @ sparse.diags_array(mass * half) @ rows).tocsr() for key, half in halves.items()}
        parts["mass",] += self._repeat(turning, self.section.size, self.size)["mass",]
        return parts

    @cached_property
    def kinetic_energies(self) -> dict[Scaling, Energy]:
        return {scaling: Energy(part) for scaling, part in self.mass.items()}

    @cached_property
    def slices(self) -> Array:
        """Offsets across a girder's section. On a skew, a square cut meets each at a different station."""
        reach = max(max(girder.y - girder.deck_from, girder.deck_to - girder.y) for girder in self.bridge.girder_lines)
        return np.linspace(-reach, reach, 9) if self.bridge.skew else np.zeros(1)

    @cached_property
    def axial(self) -> Parts:
        """Rows for the axial force at mid-bay: slice by slice, within girder by girder, within bay by bay."""
        return self._per_bay([self._sliced(bay, lambda forces: forces.axial) for bay, _ in self._bays])

    @cached_property
    def moment(self) -> Parts:
        """As `axial`, for the moment about the deck's underside."""
        return self._per_bay([self._sliced(bay, lambda forces: forces.moment) for bay, _ in self._bays])

    @cached_property
    def shear(self) -> Parts:
        """One row a girder and bay.

        The deck's shear goes to the girders by the lever rule: the sum is that of statics.
        """
        lift = np.zeros((len(self.bridge.girder_lines), self.section.size))
        lift[:, self.section.vertical] = direct_shares(self.bridge, self.section.vertical_y).T
        apart = np.hstack([-lift, lift]) / 2
        return self._per_bay([{key: apart @ part for key, part in blocks.items()} for blocks, _ in self._in_each_bay])

    @cached_property
    def stretched(self) -> Array:
        """The displacements of a uniform unit strain along the bridge."""
        return np.kron(self.mesh.stations, self.section.stretch)

    def station_of(self, x: Array, y: Array) -> Array:
        return self.bridge.station_of(x, y)

    def on_deck(self, x: Array, y: Array) -> Array:
        return self.on_length(self.station_of(x, y)) & self.on_width(y)

    def on_length(self, station: Array) -> Array:
        return (station > -TOLERANCE) & (station < self.bridge.length + TOLERANCE)

    def on_width(self, y: Array) -> Array:
        return np.abs(y) < self.bridge.width / 2 + TOLERANCE

    def deck_rows(self, x: Array, y: Array) -> sparse.csr_array:
        """Rows for the road's deflection at points, which are also the forces of unit loads there."""
        rows = self._road_rows(self.station_of(x, y), y)
        rows.data *= np.repeat(self.on_deck(x, y), np.diff(rows.indptr))
        return rows

    def load_rows(self, loads: Loads) -> sparse.csr_array:
        """The forces of each load case, (cases, freedoms)."""
        return self._carried(Loads(loads.x, loads.y, loads.force * self.on_deck(loads.x, loads.y)))

    def load_slopes(self, loads: Loads, along: float, across: float) -> sparse.csr_array:
        """The change of `load_rows` per metre, over a small step each way. No wheel steps on or off the deck."""
        force = loads.force * self.on_deck(loads.x, loads.y) / (2 * math.hypot(along, across))
        ahead, behind = (Loads(loads.x, loads.y, side * force).moved(side * along, side * across) for side in (1, -1))
        return self._carried(ahead.beside(behind))

    def _carried(self, loads: Loads) -> sparse.csr_array:
        return case_sums(loads) @ self._road_rows(self.station_of(loads.x, loads.y).ravel(), loads.y.ravel())

    def _road_rows(self, station: Array, y: Array) -> sparse.csr_array:
        return self.mesh.spread(station, self.section.deck_deflection(y, self.bridge.lean(station)))

    def _sliced(self, bay: Bay, rows_of: Callable[[SectionForces], Array]) -> dict[Scaling, Array]:
        centres, count = np.array([girder.y for girder in self.bridge.girder_lines]), len(self.slices)
        sliced: dict[Scaling, Array] = {}
        for forces in bay.forces:
            offsets = forces.y - centres[forces.girder]
            weights = interpolation(self.slices, offsets) if count > 1 else np.ones((len(offsets), 1))
            element, part = np.nonzero(weights)
            rows = sliced.setdefault(forces.scaling, np.zeros((len(centres) * count, 2 * bay.size)))
            places = ((count * forces.girder[element] + part)[:, None], forces.freedoms[element])
            np.add.at(rows, places, weights[element, part, None] * rows_of(forces)[element])
        return sliced

    def _per_bay(self, rows: list[dict[Scaling, Array]]) -> Parts:
        step = len(next(iter(rows[0].values())))
        blocks = [{key: sparse.coo_array(part) for key, part in parts.items()} for parts in rows]
        placed = [(block, lines) for block, (_, lines) in zip(blocks, self._bays, strict=True)]
        return self._repeat(placed, step, step * len(self.mesh.lengths))

    def _repeat(self, placed: list[Placed], step: int, rows: int) -> Parts:
        entries = defaultdict(list)
        for blocks, lines in placed:
            for scaling, block in blocks.items():
                at = lines[:, None].astype(np.int32)
                row, column = (block.row + step * at).ravel(), (block.col + self.section.size * at).ravel()
                entries[scaling].append((np.tile(block.data, len(lines)), row, column))
        parts = {}
        for scaling, pieces in entries.items():
            values, row, column = map(np.concatenate, zip(*pieces, strict=True))
            parts[scaling] = sparse.csr_array((values, (row, column)), shape=(rows, self.size))
        return parts


def case_sums(loads: Loads) -> sparse.csr_array:
    """Sums values at all of the loads' points, weighted by force, into one for each load case."""
    cases, points = loads.x.shape
    starts = points * np.arange(cases + 1)
    return sparse.csr_array((loads.force.ravel(), np.arange(cases * points), starts), shape=(cases, cases * points))
