"""A steel girder's elastic and plastic properties in one sense of bending (LRFD Appendix D6)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fieldtest.arrays import Array
from fieldtest.rating.capacity.steel.section import Flange, SteelSection
from fieldtest.rating.equation import Step, Value
from fieldtest.rating.roots import where_it_runs_out


@dataclass(frozen=True, eq=False)
class Bending:
    """A section in sagging (`sense` 1) or hogging (−1), under factored dead loads that count in that sense."""

    section: SteelSection
    sense: int
    on_bare: Value = 0.0
    on_composite: Value = 0.0

    @property
    def compression(self) -> Flange:
        return self.section.top if self.sense > 0 else self.section.bottom

    @property
    def tension(self) -> Flange:
        return self.section.bottom if self.sense > 0 else self.section.top

    @property
    def deck_in_compression(self) -> bool:
        return self.section.composite and self.sense > 0

    @property
    def held_by_deck(self) -> bool:
        """Whether the compression flange can buckle neither sideways nor locally."""
        return self.sense > 0 and self.section.top_flange_braced

    def moduli(self, flange: Flange) -> Array:
        """A flange's section moduli: for load on the bare girder, long-term, and short-term."""
        return np.abs([inertia / (centroid - flange.face) for centroid, inertia in self._stages])

    def moment_at(self, flange: Flange, stress: Value) -> Array:
        """The whole moment under which a flange reaches a stress (D6.2.2)."""
        bare, long_term, short_term = self.moduli(flange)
        return self.on_bare + self.on_composite + short_term * (stress - self._dead_stress(bare, long_term))

    @cached_property
    def hybrid_factor(self) -> Array:
        """Rh (6.10.1.10.1), for a web that yields before the flanges."""
        section, centroid = self.section, self._stages[2][0]
        below, above = centroid - section.web.bottom, section.web.top - centroid
        beta = (
            2
            * np.maximum(below, above)
            * section.web.width
            / np.where(below > above, section.bottom.area, section.top.area)
        )
        rho = section.web.fy / section.fy
        return (12 + beta * (3 * rho - rho**3)) / (12 + 2 * beta)

    @cached_property
    def yield_moment(self) -> Array:
        return np.minimum(
            *(self.moment_at(flange, self.hybrid_factor * flange.fy) for flange in (self.compression, self.tension))
        )

    def first_to_reach(self, buckling: Value) -> tuple[Array, tuple[Step, ...]]:
        """The moment at which the compression flange reaches `buckling`, or the other one yields."""
        yielding = self.hybrid_factor * self.tension.fy
        moments = self.moment_at(self.compression, buckling), self.moment_at(self.tension, yielding)
        buckles, moment = moments[0] <= moments[1], np.minimum(*moments)
        moduli = np.where(buckles, self.moduli(self.compression), self.moduli(self.tension))
        stress = np.where(buckles, buckling, yielding)
        return moment, (
            *[Step("Rh", "hybrid factor, which multiplies Fy", self.hybrid_factor)] * bool(np.any(self.section.hybrid)),
            Step("f", "the limiting stress, in the flange that reaches it first", stress, "stress"),
            Step("S", "its modulus on the bare girder", moduli[0], "section modulus"),
            Step("S3n", "for dead load on the finished girder", moduli[1], "section modulus"),
            Step("Sn", "for live load", moduli[2], "section modulus"),
            Step("M1", "factored dead load on the bare girder", self.on_bare, "moment"),
            Step("M2", "factored dead load on the finished girder", self.on_composite, "moment"),
            Step("My", "M1 + M2 + Sn (f − M1/S − M2/S3n)", moment, "moment"),
        )

    def moment_at_deck_stress(self, stress: float) -> Array:
        """The whole moment under which the top of a composite deck reaches a compression."""
        section, (centroid, inertia) = self.section, self._stages[2]
        ratio = section.modulus / section.member.bridge.deck_material.elastic_modulus
        return self.on_bare + ratio * stress * inertia / (section.deck.top - centroid)

    @property
    def web_in_compression(self) -> Array:
        """Dc. Under a composite deck the bare girder's is the deeper, and is taken."""
        return self._web_beyond(self._stages[0 if self.deck_in_compression else 2][0])

    @property
    def plastic_web_in_compression(self) -> Array:
        """Dcp."""
        return self._web_beyond(self.plastic_axis)

    @cached_property
    def plastic_axis(self) -> Array:
        """Its height (D6.1)."""
        soffit, top = (
            np.zeros(len(self.section.member.stations)),
            np.maximum(self.section.deck.top, self.section.top.face),
        )
        return where_it_runs_out(
            lambda axis: -sum(force for force, _ in self._plastic_forces(axis)), soffit, top, 1e-11
        )

    @cached_property
    def plastic_moment(self) -> Array:
        axis = self.plastic_axis
        return np.sum([force * (axis - z) for force, z in self._plastic_forces(axis)], axis=0)

    @property
    def plastic_steps(self) -> tuple[Step, ...]:
        return (
            Step("yp", "height of the plastic axis", self.plastic_axis, "dimension"),
            Step("Mp", "plastic moment", self.plastic_moment, "moment"),
        )

    @property
    def plastic_depth(self) -> Array:
        """Dp/Dt, where the deck is in compression; else 0."""
        section = self.section
        return (section.deck.top - self.plastic_axis) / section.deck.top * self.deck_in_compression

    def _dead_stress(self, bare: Array, long_term: Array) -> Array:
        return self.on_bare / bare + self.on_composite / long_term

    def _web_beyond(self, axis: Array) -> Array:
        return self.section.web.split(axis)[self.sense > 0].thickness

    def _deck_bars(self) -> list[tuple[Array, Array, Array]]:
        bars = self.section.member.bars
        return list(zip(bars.area, bars.height, bars.fy, strict=True))

    @cached_property
    def _stages(self) -> list[tuple[Array, Array]]:
        return [self._elastic(concrete_share) for concrete_share in (0, 1 / 3, 1)]

    def _elastic(self, concrete_share: float) -> tuple[Array, Array]:
        """Centroid and inertia. Under hogging the deck is cracked, and only its bars act."""
        section, plates = self.section, list(self.section.plates)
        if self.deck_in_compression:
            ratio = concrete_share * section.member.bridge.deck_material.elastic_modulus / section.modulus
            plates.append(replace(section.deck, width=ratio * section.deck.width))
        parts = [(plate.area, plate.middle, plate.thickness**2 / 12) for plate in plates]
        if concrete_share and self.sense < 0:
            parts += [(area, height, 0.0) for area, height, _ in self._deck_bars()]
        centroid = sum(area * z for area, z, _ in parts) / sum(area for area, _, _ in parts)
        return centroid, sum(area * (own + (z - centroid) ** 2) for area, z, own in parts)

    def _plastic_forces(self, axis: Array) -> list[tuple[Value, Value]]:
        """Each part's force, positive below the axis, and its height."""
        halves = [plate.split(axis) for plate in self.section.plates]
        parts = [(sign * p.fy * p.area, p.middle) for pair in halves for sign, p in zip((1, -1), pair, strict=True)]
        if self.sense < 0:
            return parts + [(np.sign(axis - z) * area * fy, z) for area, z, fy in self._deck_bars()]
        crushed = self.section.deck.split(axis)[1]
        return [*parts, (-0.85 * self.section.member.bridge.deck_material.fc * crushed.area, crushed.middle)]
