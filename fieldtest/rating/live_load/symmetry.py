"""A bridge that looks the same in a mirror, or turned end for end, needs only a part of its sections searched."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.models.interface import Model
from fieldtest.models.responses import Loads, Response
from fieldtest.rating.live_load.lines import HOGGING, NEGATIVE_SHEAR, POSITIVE_SHEAR, SAGGING, SHEAR
from fieldtest.rating.results import PlacedVehicle
from fieldtest.rating.stations import BESIDE, Stations

_ALIKE = 1e-6
_SAME_SECTION = BESIDE / 50
_PROBED = np.array([0.2, 0.8])
"""Shares of a span. A difference anywhere in the structure shows in the surface of any section nearby."""

_CASES_END_FOR_END = np.array([SAGGING, HOGGING, NEGATIVE_SHEAR, POSITIVE_SHEAR])


@dataclass(frozen=True)
class Symmetry:
    """It may swap the `ends` of a bridge of this length, and its `sides`. Swapping both is half a turn."""

    length: float
    ends: bool = False
    sides: bool = False

    def x(self, x: Array) -> Array:
        return self.length - x if self.ends else x

    def loads(self, loads: Loads) -> Loads:
        return Loads(self.x(loads.x), -loads.y if self.sides else loads.y, loads.force)

    def vehicle(self, placed: PlacedVehicle) -> PlacedVehicle:
        stations = tuple(self.x(np.array(placed.stations)).tolist())
        return replace(placed, stations=stations, y=-placed.y if self.sides else placed.y)


def symmetries(model: Model) -> list[Symmetry]:
    """Those of its roadway and its influence surfaces, after the one that swaps nothing. The model itself is asked."""
    bridge = model.bridge
    lines, supports = np.array([girder.y for girder in bridge.girder_lines]), np.array(bridge.supports)
    even_ends = np.allclose(supports, bridge.length - supports[::-1], rtol=0, atol=_ALIKE)
    even_sides = np.allclose(np.r_[lines + lines[::-1], bridge.roadway_centre], 0, atol=_ALIKE)
    possible = [
        Symmetry(bridge.length, ends, sides)
        for ends, sides in ((True, False), (False, True), (True, True))
        if (even_ends or not ends) and (even_sides or not sides) and (ends == sides or not any(bridge.skews))
    ]
    if bridge.splayed or not possible:
        return [Symmetry(bridge.length)]
    at = (supports[:-1, None] + np.outer(bridge.spans, _PROBED)).ravel().tolist()
    surfaces = model.influence([Response("moment", g.number, x) for g, x in product(bridge.girder_lines, at)])
    along = (supports[:-1, None] + np.outer(bridge.spans, [0.01, 0.33, 0.67, 0.99])).ravel()
    station, y = np.meshgrid(along, np.linspace(-0.49, 0.49, len(lines) + 3) * bridge.width, indexing="ij")
    ordinates = surfaces.at(bridge.x_of(station, y).ravel(), y.ravel())
    ordinates = ordinates.reshape(*y.shape, len(lines), len(at))

    def holds(one: Symmetry) -> bool:
        image = np.flip(ordinates, (0, 3) * one.ends + (1, 2) * one.sides)
        return bool((np.abs(image - ordinates) <= _ALIKE * np.abs(ordinates).max(axis=(0, 1))).all())

    return [Symmetry(bridge.length), *filter(holds, possible)]


def distinct_sections(stations: Stations, its_own: list[Symmetry]) -> Stations:
    """Those of a girder that must be searched, given the symmetries that map it onto itself.

    They are the later of each pair, since a solve skips the lines before its section.
    """
    folded = np.sort(np.max([one.x(stations.at) for one in its_own], axis=0))
    return stations.moved(folded[np.diff(folded, prepend=-np.inf) > _SAME_SECTION]) if its_own[1:] else stations


@dataclass(frozen=True, eq=False)
class Image:
    """For each section of a girder, the searched `section` that it is an image of, and by which symmetry."""

    section: Indices
    by: list[Symmetry]

    @classmethod
    def of(cls, stations: Stations, searched: Stations, symmetries: list[Symmetry]) -> "Image | None":
        """None unless every section has one."""
        images = np.array([one.x(stations.at) for one in symmetries]).reshape(-1, len(stations), 1)
        same = (np.abs(images - searched.at) <= _SAME_SECTION).swapaxes(0, 1).reshape(len(stations), -1)
        if not same.any(axis=1).all():
            return None
        which, section = np.divmod(same.argmax(axis=1), len(searched))
        return cls(section, [symmetries[index] for index in which])

    def source(self, case: int, station: int) -> tuple[int, int]:
        """The load case and the section that were searched."""
        return int(_CASES_END_FOR_END[case]) if self.by[station].ends else case, int(self.section[station])

    def by_case(self, values: Array) -> Array:
        """From values shaped (..., cases, searched sections)."""
        turned = np.array([one.ends for one in self.by])
        return values[..., np.where(turned, _CASES_END_FOR_END[:, None], np.arange(4)[:, None]), self.section]

    def effects(self, effects: Array) -> Array:
        """From those shaped (moment or shear, cases, searched sections). End for end, shear changes sign."""
        effects = self.by_case(effects)
        effects[SHEAR] *= [-1 if one.ends else 1 for one in self.by]
        return effects
