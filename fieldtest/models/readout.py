"""Responses as rows over a model's freedoms."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.job.bridge import Bridge
from fieldtest.models.assembly import Assembly, Parts, scale_of
from fieldtest.models.attachments import pads
from fieldtest.models.mesh import MeshLines, bracket, direct_shares, interpolation
from fieldtest.models.parameters import Scaling
from fieldtest.models.responses import Response
from fieldtest.models.softening import BayFactors, member_of


class _Cuts:
    """A section force at some stations, read from its rows in the middle of each bay."""

    def __init__(self, picked: sparse.csr_array, rows: Parts, bays: int) -> None:
        self._picked, self._rows, self._bays = picked, rows, bays
        self._drawn = {scaling: picked @ part for scaling, part in rows.items()}

    def parts(self, multipliers: Mapping[str, float], bays: BayFactors) -> Parts:
        return {
            scaling: scale_of(scaling, multipliers)
            * (
                self._weighted(scaling, bays.factors[member])
                if (member := member_of(scaling) or "") in bays.factors
                else part
            )
            for scaling, part in self._drawn.items()
        }

    def slopes(self, multipliers: Mapping[str, float], bays: BayFactors) -> Parts:
        """By each parameter of the bays' factors."""
        return {
            (name,): sum(
                (
                    scale_of(key, multipliers) * self._weighted(key, slopes[member])
                    for key in self._rows
                    if (member := member_of(key) or "") in slopes
                ),
                0 * next(iter(self._drawn.values())),
            )
            for name, slopes in bays.slopes.items()
        }

    def _weighted(self, scaling: Scaling, by_bay: Array) -> sparse.csr_array:
        picked = self._picked.copy()
        picked.data *= by_bay[picked.indices // (picked.shape[1] // self._bays)]
        return picked @ self._rows[scaling]


class Readout:
    """The rows of some responses, in parts, so that they follow the multipliers without being rebuilt."""

    def __init__(self, assembly: Assembly, responses: Sequence[Response]) -> None:
        self.assembly, self.responses = assembly, tuple(responses)
        self._fixed, self._forces, self._axial = self._point_rows(), list[_Cuts](), None
        kinds, bays = {response.kind for response in responses}, len(assembly.mesh.lengths)
        if "shear" in kinds:
            self._forces.append(_Cuts(self._between_bays("shear", np.zeros(1)), assembly.shear, bays))
        if (squeeze := self._web_squeeze()).nnz:
            in_webs = {scaling: rows for scaling, rows in assembly.shear.items() if "girders" in scaling}
            self._forces.append(_Cuts(squeeze, in_webs, bays))
        if "moment" in kinds:
            picked = self._between_bays("moment", assembly.slices)
            self._forces.append(_Cuts(picked, assembly.moment, bays))
            # A plane grillage has no axial force, and its moments are about the centroid already.
            self._axial = _Cuts(picked, assembly.axial, bays) if assembly.section.stretch.any() else None

    def rows(self, multipliers: Mapping[str, float], bays: BayFactors) -> sparse.csr_array:
        """Moments are taken about each girder's elastic centroid, where a uniform strain gives none."""
        rows = self._total(self._parts(multipliers, bays))
        if not self._axial:
            return rows
        axial = self._total(self._axial.parts(multipliers, bays))
        return rows - sparse.diags_array(self._lever(rows, axial)) @ axial

    def row_gradients(self, multipliers: Mapping[str, float], bays: BayFactors) -> Parts:
        """The change of `rows` with the logarithm of each part's scale, the centroid's movement included."""
        parts = self._parts(multipliers, bays)
        changes = _added(parts, *(forces.slopes(multipliers, bays) for forces in self._forces))
        if not self._axial:
            return changes
        by_part = self._axial.parts(multipliers, bays)
        axial = self._total(by_part)
        shift = sparse.diags_array(-self._lever(self._total(parts), axial))
        changes = _added(
            changes, {key: shift @ rows for key, rows in (by_part | self._axial.slopes(multipliers, bays)).items()}
        )
        return {key: rows - sparse.diags_array(self._lever(rows, axial)) @ axial for key, rows in changes.items()}

    def _parts(self, multipliers: Mapping[str, float], bays: BayFactors) -> Parts:
        fixed = {scaling: scale_of(scaling, multipliers) * rows for scaling, rows in self._fixed.items()}
        return _added(fixed, *(forces.parts(multipliers, bays) for forces in self._forces))

    def _total(self, parts: Parts) -> sparse.csr_array:
        return sum(parts.values(), sparse.csr_array((len(self.responses), self.assembly.size)))

    def _lever(self, rows: sparse.csr_array, axial: sparse.csr_array) -> Array:
        """Moment over axial force under a uniform strain; zero for responses that are not moments."""
        moment, force = rows @ self.assembly.stretched, axial @ self.assembly.stretched
        return np.divide(moment, force, out=np.zeros_like(moment), where=force != 0)

    def within_bay(self, x: Array, y: Array) -> Array:
        """What a load adds to a moment or shear when it stands within a bay or so of the section.

        The mesh sees loads only on its lines, and so rounds off the kink of a moment's influence line and the jump
        of a shear's. This gives them back to the girders under the load: (points, responses).
        """
        bridge, lost = self.assembly.bridge, np.zeros((len(y), len(self.responses)))
        station, shares = (
            self.assembly.station_of(x, y),
            direct_shares(bridge, y) * self.assembly.on_deck(x, y)[:, None],
        )
        for (kind, number), chosen in self._cuts.items():
            points = np.flatnonzero(shares[:, number - 1])
            # A moment's cut is square to the girder, so its kink lies under the load's x and not its station.
            line = bridge.girder_lines[number - 1].y
            ahead = (y[points] - line) * bridge.lean(station[points]) * (kind == "moment")
            sections = np.array([self.responses[index].station for index in chosen])
            point, section, values = _rounded_off(
                self.assembly.mesh, kind, sections, station[points, None], ahead[:, None]
            )
            values = values[:, 0]
            if kind == "moment" and bridge.splayed:
                values *= _length_ratio(bridge, sections[section], line)
            lost[points[point], np.array(chosen)[section]] = values * shares[points[point], number - 1]
        return lost

    def within_bay_along(self, stations: Array, y: Array, lean: float) -> Iterator[tuple[Indices, Indices, Array]]:
        """As `within_bay` at every y, for `stations` (places, responses): pairs of those two, and (pairs, y)."""
        assembly, bridge = self.assembly, self.assembly.bridge
        shares = direct_shares(bridge, y) * assembly.on_width(y)[:, None]
        for (kind, number), chosen in self._cuts.items():
            if len(paths := np.flatnonzero(shares[:, number - 1])):
                ahead = (y[paths] - bridge.girder_lines[number - 1].y) * lean * (kind == "moment")
                sections = np.array([self.responses[index].station for index in chosen])
                ahead = ahead[None] if ahead.any() else np.zeros((1, 1))
                place, section, values = _rounded_off(assembly.mesh, kind, sections, stations[:, chosen], ahead)
                response, lost = np.array(chosen)[section], np.zeros((len(place), len(y)))
                lost[:, paths] = (
                    values * shares[paths, number - 1] * assembly.on_length(stations[place, response, None])
                )
                yield place, response, lost

    @cached_property
    def _cuts(self) -> dict[tuple[str, int], list[int]]:
        cuts: dict[tuple[str, int], list[int]] = {}
        for index, response in enumerate(self.responses):
            if response.kind in ("moment", "shear"):
                cuts.setdefault((response.kind, response.girder), []).append(index)
        return cuts

    def _between_bays(self, kind: str, slices: Array) -> sparse.csr_array:
        """Weights on the assembly's mid-bay rows, for a cut square to the girder."""
        bridge, mesh = self.assembly.bridge, self.assembly.mesh
        chosen = np.array([i for i, response in enumerate(self.responses) if response.kind == kind], dtype=int)
        centre = np.array([self.responses[i].station for i in chosen])[:, None]
        start, end = mesh.between_joints(centre)
        bay, fraction = _centre_weights(
            mesh, kind, np.clip(centre - slices * bridge.lean(centre), start, end - 1e-4).ravel()
        )
        girder = np.array([self.responses[i].girder - 1 for i in chosen], dtype=int)[:, None]
        step = len(bridge.girder_lines) * len(slices)
        first = step * bay + (girder * len(slices) + np.arange(len(slices))).ravel()
        places = (np.tile(np.repeat(chosen, len(slices)), 2), np.concatenate([first, first + step]))
        return sparse.csr_array(
            (np.concatenate([1 - fraction, fraction]), places), shape=(len(self.responses), step * len(mesh.lengths))
        )

    def _web_squeeze(self) -> sparse.csr_array:
        """Weights on the webs' shears, for what a gauge on a steel web reads besides the bending of plane sections.

        The load that a girder picks up, −dV/dx, presses down through its thin web, less at each level, and so stretches
        it by Poisson's ratio. Under a wheel that is a tenth of the soffit's strain. Bricks show it by themselves.
        """
        bridge, mesh = self.assembly.bridge, self.assembly.mesh
        weights = sparse.lil_array((len(self.responses), len(bridge.girder_lines) * len(mesh.lengths)))
        for index, gauge in enumerate(self.responses if self.assembly.section.plane_sections else ()):
            if gauge.kind != "strain" or bridge.girder_lines[gauge.girder - 1].made_of != "steel":
                continue
            girder = bridge.girder_lines[gauge.girder - 1].at(gauge.station)
            if girder.shape and girder.shape.kind == "i" and 0 < gauge.height <= girder.height:
                low, high = girder.shape.straight_web
                through = np.clip((gauge.height - low) / (high - low), 0, 1) / girder.shape.web
                stretch = through * girder.material.poisson_ratio / girder.material.elastic_modulus
                slope = mesh.slope_between_centres(gauge.station, gauge.gauge_length)
                weights[[index], gauge.girder - 1 :: len(bridge.girder_lines)] = -stretch * slope
        return weights.tocsr()

    def _on_lines(self, response: Response) -> Iterator[tuple[int, Array]]:
        """A reaction, deflection, rotation or strain, as a row over each line that it is read from."""
        bridge, mesh, section = self.assembly.bridge, self.assembly.mesh, self.assembly.section
        girder = bridge.girder_lines[response.girder - 1]
        if response.kind == "reaction":
            support = bridge.nearest_support(response.station)
            for line in mesh.lines_at(mesh.supports[support - 1]).tolist():
                under = pads(bridge, section, girder.at(mesh.beside(line)), support)
                yield line, np.sum([pad.vertical * pad.motion.w for pad in under], axis=0)
        elif response.kind == "strain":
            gauged = girder.at(response.station)
            weights = mesh.gradient_over(response.station, response.gauge_length, girder.steps)
            weights /= _length_ratio(bridge, response.station, girder.y)
            for line in np.flatnonzero(weights).tolist():
                # Without axial force, a strain is the curvature times the lever in the gauge's own section.
                there = girder.at(mesh.beside(line)) if section.stretch.any() else gauged
                yield (
                    line,
                    weights[line] * section.girder_motion(there, response.offset, gauged.soffit + response.height).u,
                )
        elif response.kind in ("deflection", "rotation"):
            weights = interpolation(mesh.stations, np.array([response.station]))[0]
            for line in np.flatnonzero(weights).tolist():
                there = girder.at(mesh.beside(line))
                motion = section.girder_motion(there, response.offset, there.soffit)
                yield line, weights[line] * (motion.w if response.kind == "deflection" else motion.rotation)

    def _point_rows(self) -> Parts:
        assembly = self.assembly
        entries: dict[tuple[str, ...], list[tuple[Array, Array, Array]]] = {}
        for index, response in enumerate(self.responses):
            support = assembly.bridge.nearest_support(response.station)
            scaling: tuple[str, ...] = (f"vertical_{support}",) if response.kind == "reaction" else ()
            for line, row in self._on_lines(response):
                used = np.flatnonzero(row)
                columns = assembly.section.size * line + used
                entries.setdefault(scaling, []).append((row[used], np.full(len(used), index), columns))
        parts = {}
        for scaling, pieces in entries.items():
            values, rows, columns = map(np.concatenate, zip(*pieces, strict=True))
            parts[scaling] = sparse.csr_array((values, (rows, columns)), shape=(len(self.responses), assembly.size))
        return parts


def _added(*several: Parts) -> Parts:
    total: Parts = {}
    for parts in several:
        total |= {key: total[key] + rows if key in total else rows for key, rows in parts.items()}
    return total


def _length_ratio(bridge: Bridge, station: Any, y: float) -> Any:
    """A girder's length over the centreline's, which is 1 between parallel bearing lines."""
    supports = np.array(bridge.supports)
    return (np.diff(bridge.x_of(supports, y)) / np.diff(supports))[bracket(supports, station)[0]]


def _centre_weights(mesh: MeshLines, kind: str, station: Array) -> tuple[Array, Array]:
    """Moment runs on linearly to a support; shear keeps its value from the last bay."""
    bay, fraction = mesh.between_centres(station)
    return bay, fraction if kind == "moment" else np.clip(fraction, 0, 1)


def _rounded_off(
    mesh: MeshLines, kind: str, sections: Array, loads: Array, ahead: Array
) -> tuple[Indices, Indices, Array]:
    """A beam's exact influence less the mesh's, for each load and section that are near enough for them to differ.

    The stations of the `loads` broadcast against (loads, sections). Each is taken at several places `ahead` of its
    station, which broadcasts against (loads, places).
    """

    def singular(distance: Array) -> Array:
        return -np.abs(distance) / 2 if kind == "moment" else np.sign(distance) / 2

    ahead, reach = np.broadcast_to(ahead, (len(loads), ahead.shape[1])), 2.5 * mesh.lengths.max()
    near = (loads + ahead.min(axis=1)[:, None] < sections + reach) & (
        loads + ahead.max(axis=1)[:, None] > sections - reach
    )
    if not mesh.lengths.all():
        near &= mesh.between_joints(loads)[0] == mesh.between_joints(sections)[0]
    load, section = np.nonzero(near)
    bay, fraction = (values[section, None] for values in _centre_weights(mesh, kind, sections))
    station, ahead = np.broadcast_to(loads, near.shape)[load, section, None], ahead[load]
    line, share = bracket(mesh.stations, station)
    meshed = sum(
        on_line * at_centre * singular(mesh.stations[line + i] - mesh.centres[bay + j] + ahead)
        for i, on_line in enumerate((1 - share, share))
        for j, at_centre in enumerate((1 - fraction, fraction))
    )
    distance = station + ahead - sections[section, None]
    return load, section, (singular(distance) - meshed) * (np.abs(distance) < reach)
