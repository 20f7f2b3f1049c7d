"""Flexure of concrete girders and slabs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fieldtest.errors import NotCoveredError
from fieldtest.rating.capacity.flexure import Flexure
from fieldtest.rating.capacity.member import Member
from fieldtest.rating.checks.demand import Demand, Outcome
from fieldtest.rating.equation import Step
from fieldtest.rating.live_load.lines import MOMENT
from fieldtest.units import KSI


def require_tension_steel(member: Member) -> None:
    if not (member.sagging.bar_area.any() or member.sagging.strand_area.any()):
        key = "[[girders.bars]] or [[girders.strands]]" if member.bridge.girders else "[[deck.bars]]"
        raise NotCoveredError(f"no bottom reinforcement is given; add {key}")


def sagging(demand: Demand) -> Iterator[Outcome]:
    require_tension_steel(demand.member)
    # A simply supported end has no moment, and the steel's anchorage there is the tie check's concern.
    inside = ~(demand.member.stations.at_support | demand.member.stations.at_hinge)
    yield _outcome(demand, "flexure", demand.member.sagging, 1, inside)


def hogging(demand: Demand) -> Iterator[Outcome]:
    member = demand.member
    if not member.continuous:
        return
    if not member.hogging.bar_area.any():
        raise NotCoveredError('no top bars are given over the piers; add them, or set continuity = "simple"')
    stations = member.stations
    free = stations.on_abutment | stations.at_hinge | stations.suspended
    yield _outcome(demand, "negative_flexure", member.hogging, -1, ~free)


def resistance_factor(member: Member, flexure: Flexure) -> np.ndarray:
    factors = member.bridge.rating.factors
    return flexure.phi(factors.phi_reinforced, factors.phi_prestressed, factors.phi_compression)


def _outcome(demand: Demand, effect: str, flexure: Flexure, sense: int, applies: np.ndarray) -> Outcome:
    member = demand.member
    steps = [
        Step("h", "depth, without the haunch", member.section.depth, "dimension"),
        Step("be", "effective width of the deck", member.section.flange_width, "dimension"),
        Step("f′c", "concrete at the compression face", flexure.fc, "stress"),
    ]
    if flexure.bar_area.any():
        steps.append(Step("As", "developed bars on the tension side", flexure.bar_area, "area"))
        steps.append(Step("As fy", "their force at yield", flexure.bar_force, "force"))
    if flexure.strand_area.any():
        fps = flexure.strand_force / np.maximum(flexure.strand_area, 1e-12)
        steps.append(Step("Aps", "strands on the tension side", flexure.strand_area, "area"))
        steps.append(Step("fps", "their mean stress at nominal resistance, as bond and breaks allow", fps, "stress"))
    steps += [
        Step("de", "depth to the tension force", flexure.effective_depth, "dimension"),
        Step("c", "depth of the neutral axis, from equilibrium of all layers", flexure.neutral_axis, "dimension"),
        Step("a", "β1 c; with tension steel alone in a rectangle, Mn = T (de − a/2)", flexure.block, "dimension"),
        Step("εt", "strain in the outermost steel, which sets φ", np.minimum(flexure.tension_strain, 1), "strain"),
    ]
    no_steel = flexure.bar_area + flexure.strand_area == 0
    flags = [
        ("the section is not tension-controlled", ~no_steel & (flexure.tension_strain < 0.005)),
        ("no developed steel lies on the tension side here", no_steel),
        (
            "f′c is outside the 2.4 to 15 ksi that the code covers",
            (flexure.fc < 2.39 * KSI) | (flexure.fc > 15.01 * KSI),
        ),
    ]
    phi = resistance_factor(member, flexure)
    by_lrfd = demand.method.name == "lrfr"
    if by_lrfd or (sense > 0 and member.girder.strands):
        cracking = member.cracking_moment(sense < 0) if by_lrfd else 1.2 * member.cracking_moment(False, 1.0, 1.0)
        k = _for_too_little_steel(phi * flexure.moment, cracking, member.bridge.rating.factors.minimum_reinforcement)
        steps.append(Step("Mcr", "factored cracking moment (LRFD 5.6.3.3; in LFR, 1.2 M*cr)", cracking, "moment"))
        steps.append(Step("K", "φMn over the lesser of Mcr and 1.33 Mu, at most 1; φ below includes it", k))
        flags.append(("the section has less than the minimum reinforcement of the MBE", ~no_steel & (k < 1)))
        phi = phi * k
    equation = replace(
        demand.strength(MOMENT, sense), nominal=flexure.moment, phi=phi, steps=tuple(steps), flags=tuple(flags)
    )
    return Outcome(effect, "LRFD 5.6.3", MOMENT, equation, applies)


def _for_too_little_steel(resistance: np.ndarray, cracking: np.ndarray, times_mu: float) -> np.ndarray:
    """K of MBE 6A.5.6. Under the rated load Mu = K φMn, so that φMn/(1.33 Mu) comes to 1/√1.33."""
    return np.clip(resistance / cracking, max(times_mu, 1.0) ** -0.5, 1.0)
