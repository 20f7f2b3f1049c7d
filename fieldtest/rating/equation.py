"""The rating equation, with every term kept for the calculation sheet."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import mod
from typing import Any, NamedTuple

import numpy as np

from fieldtest.arrays import Array
from fieldtest.rating.roots import where_it_runs_out

Value = Any
"""A number, or an array of them with one for each load level, load case and station."""

Place = tuple[int, ...]
Flag = tuple[str, Value]
TERMS = ("nominal", "phi", "condition_system", "dc", "gamma_dc", "dw", "gamma_dw", "live", "gamma_live")


def value_at(value: Value, place: Place) -> float:
    """One element of an array that broadcasts against (levels, cases, stations)."""
    if not (shape := getattr(value, "shape", ())):
        return float(value)
    return float(value.item(*map(mod, place[-len(shape) :], shape)))


class Step(NamedTuple):
    """One line of a calculation. `quantity` names its display unit; a pure number has none."""

    symbol: str
    meaning: str
    value: Value
    quantity: str = ""

    def at(self, place: Place) -> "Step":
        return Step(self.symbol, self.meaning, value_at(self.value, place), self.quantity)


@dataclass(frozen=True, eq=False)
class Equation:
    """RF = (φc φs φ Rn − γDC DC − γDW DW)/(γLL (LL + IM)) (MBE 6A.4.2.1); LFR's is the same with A1 and A2.

    Effects count positive in the sense that the live load acts. Each of `flags` is a warning, and where it applies.
    """

    quantity: str
    nominal: Value
    dc: Value
    dw: Value
    live: Value
    gamma_live: Value
    gamma_dc: Value = 1.0
    gamma_dw: Value = 1.0
    phi: Value = 1.0
    condition_system: Value = 1.0
    steps: tuple[Step, ...] = ()
    flags: tuple[Flag, ...] = ()

    @property
    def capacity(self) -> Value:
        return self.condition_system * self.phi * self.nominal

    @property
    def dead(self) -> Value:
        return self.gamma_dc * self.dc + self.gamma_dw * self.dw

    @property
    def factor(self) -> Value:
        """Infinite where the live load does not act, or has no load factor because the check does not apply."""
        demand = np.asarray(self.gamma_live * self.live)
        acts = demand > 1e-3
        return np.where(acts, (self.capacity - self.dead) / np.where(acts, demand, 1.0), np.inf)

    def at(self, place: Place) -> "Equation":
        terms = {term: value_at(getattr(self, term), place) for term in TERMS}
        flags = tuple((text, True) for text, applies in self.flags if value_at(applies, place))
        return Equation(self.quantity, **terms, steps=tuple(step.at(place) for step in self.steps), flags=flags)


def consistent_multiple(equation_under: Callable[[Value], Equation]) -> Array:
    """The multiple of the live load under which a load-dependent capacity gives that same rating factor."""

    def reserve(share: Array) -> Array:
        # In RF/(1 + RF), every factor from zero to infinity lies between 0 and 1.
        factor = np.maximum(equation_under(share / (1 - share)).factor, 0)
        return 1 - 1 / (1 + factor) - share

    share = where_it_runs_out(reserve, 0.0, 1 - 1e-6, 1e-7)
    return share / (1 - share)
