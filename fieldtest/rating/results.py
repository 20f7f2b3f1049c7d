"""Rating factors, each with what is needed to follow it by hand."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from fieldtest.arrays import Array
from fieldtest.models.responses import Loads, Response
from fieldtest.rating.equation import TERMS, Equation, Step
from fieldtest.units import TON

LEAST_POSTING = 3 * TON
"""A bridge that cannot carry this much is closed (MBE 6A.8.1)."""


@dataclass(frozen=True)
class PlacedVehicle:
    """The station of each axle that counts, front first, and the y of its centre."""

    stations: tuple[float, ...]
    y: float
    track: float


@dataclass(frozen=True)
class Rating:
    """One girder's lowest factor for one method, vehicle, level and effect.

    A `separate` check is reported, but sets no headline or posting. `equation` holds the arithmetic, and `loading`
    and `live_steps` say where its live load came from. On a model, `model.influence([response]).under(loads)` is the
    live load's effect: the governing wheels with impact and multiple presence, and the lane load as point loads.
    """

    method: str
    vehicle: str
    level: str
    basis: str
    effect: str
    girder: int
    station: float
    factor: float
    low: float | None = None
    high: float | None = None
    flags: tuple[str, ...] = ()
    separate: bool = False
    weight: float | None = None
    clause: str = ""
    loading: str = ""
    equation: Equation | None = field(default=None, repr=False, compare=False)
    live_steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)
    response: Response | None = field(default=None, repr=False, compare=False)
    loads: Loads | None = field(default=None, repr=False, compare=False)
    vehicles: tuple[PlacedVehicle, ...] = field(default=(), repr=False, compare=False)

    @property
    def safe_load(self) -> float | None:
        """The factor times the vehicle's weight. HL-93 has no weight."""
        return None if self.weight is None else self.factor * self.weight

    @property
    def posting_load(self) -> float | None:
        """The weight to post for a legal or emergency vehicle that rates below 1; 0 keeps it off (MBE 6A.8.3)."""
        if self.weight is None or self.level not in ("legal", "emergency") or self.factor >= 1 or self.separate:
            return None
        share = (self.factor - 0.3) / 0.7 if (self.method, self.level) == ("lrfr", "legal") else self.factor
        return share * self.weight if share * self.weight >= LEAST_POSTING else 0.0


@dataclass(frozen=True, eq=False)
class Profile:
    """A rating factor along a girder; infinite where the check does not apply."""

    method: str
    vehicle: str
    level: str
    effect: str
    girder: int
    stations: Array
    factors: Array


@dataclass(frozen=True)
class RatingSet:
    """A bridge's ratings on one basis.

    `separate` holds the checks that stand apart, and `shear_methods` the first vehicle's shear factor by every method,
    on the girder that governs in shear. `not_rated` names what was left out and why, and `notes` what was assumed.
    The set is `complete` if nothing was left out but separate checks.
    """

    basis: str
    ratings: tuple[Rating, ...]
    not_rated: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    complete: bool = True
    separate: tuple[Rating, ...] = ()
    shear_methods: tuple[Rating, ...] = ()
    profiles: tuple[Profile, ...] = field(default=(), repr=False, compare=False)


def lowest(ratings: Iterable[Rating]) -> Rating | None:
    """Of equal factors the first is kept, whatever the rounding of a symmetric bridge."""
    return min(ratings, key=lambda rating: round(rating.factor, 6), default=None)


def governing(ratings: Iterable[Rating]) -> Rating | None:
    """The headline: the lowest at inventory level, for HL-93 if it was rated. None if nothing could be rated."""
    candidates = [rating for rating in ratings if not rating.separate]
    inventory = [rating for rating in candidates if rating.level == "inventory"]
    return lowest([rating for rating in inventory if rating.vehicle == "HL-93"] or inventory or candidates)


def by_vehicle(ratings: Iterable[Rating]) -> list[Rating]:
    """The lowest for each basis, method, vehicle and level, in the order in which they first come."""
    groups: dict[tuple[str, ...], list[Rating]] = {}
    for rating in ratings:
        groups.setdefault((rating.basis, rating.method, rating.vehicle, rating.level), []).append(rating)
    return [worst for group in groups.values() if (worst := lowest(group))]


def rating_record(rating: Rating) -> dict[str, Any]:
    """An entry of results.json, in SI. Keys without a value are left out."""
    keys = ("method", "vehicle", "level", "basis", "effect", "girder", "station", "factor", "low", "high")
    record = {key: getattr(rating, key) for key in (*keys, "safe_load", "posting_load")}
    record |= {"separate": rating.separate or None, "flags": list(rating.flags) or None}
    on_model = rating.loads is not None
    record["vehicles"] = [{"axles": one.stations, "y": one.y if on_model else None} for one in rating.vehicles] or None
    if equation := rating.equation:
        record["equation"] = {"quantity": equation.quantity} | {term: getattr(equation, term) for term in TERMS}
    return {key: value for key, value in record.items() if value is not None}
