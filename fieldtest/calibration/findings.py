"""What a calibration says of the bridge, in plain words. Nothing is named unless it is both large and sure."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fieldtest.calibration.estimates import Z90, Calibration, Finding
from fieldtest.calibration.posterior import prior_deviation
from fieldtest.calibration.reliance import typical_girder
from fieldtest.calibration.soft_findings import soft_findings
from fieldtest.calibration.uncertainty import effect_gradients, parameter_variances
from fieldtest.job.bridge import Bridge
from fieldtest.job.rig import Sensor
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Loads, Response, ResponseKind
from fieldtest.second_core import shared
from fieldtest.units import UnitSystem, display_unit

WEAK, STIFF = 0.88, 1.25
POOR_FIT = 0.15
_STIFF_EDGE = 0.08

_Effects = list[tuple[Response, Loads]]


@dataclass(frozen=True)
class _Relief:
    """The share by which some stiffness lessens a midspan effect, and its standard deviations after and before."""

    share: float
    deviation: float
    prior_deviation: float = np.inf

    def surely_over(self, least: float) -> bool:
        return self.share > least and self.share - Z90 * self.deviation > least / 2

    def surely_under(self, most: float) -> bool:
        """By the readings alone: where there is next to no relief, even the prior looks sure of that."""
        learnt = max(self.deviation, 1e-9) ** -2 - max(self.prior_deviation, 1e-9) ** -2
        return learnt > 0 and self.share + Z90 / np.sqrt(learnt) < most


def findings(
    calibration: Calibration,
    model: FiniteElementModel,
    sensors: Sequence[Sensor] = (),
    units: UnitSystem = "us",
    provisional: bool = False,
) -> tuple[Finding, ...]:
    """`sensors` are those that the fit used, if they are known. A fit that is in doubt says nothing of the bridge.

    A `provisional` rating does not wait for the findings that cannot change it.
    """
    doubts = (*calibration.doubts, *_fit(calibration))
    doubted = {doubt.girder for doubt in doubts if doubt.kind == "poor_fit"}
    if None in doubted:
        text = "While the fit is in doubt, nothing is concluded about the girders, the bearings or the deck."
        return (*doubts, Finding("withheld", text, remarkable=False))
    found = [
        *soft_findings(calibration, model, display_unit("length", units)),
        *_girders(calibration, model, sensors, doubted),
    ]
    if provisional:
        found += _composite_action(calibration, model)
    else:
        edges, bearings, composite, keys = shared(
            partial(_listed, finder, calibration, model) for finder in (_edges, _bearings, _composite_action, _keys)
        )
        found += [*bearings, *composite, *edges, *_joints(calibration), *keys]
        found += [*_vibration(calibration), *_whole_bridge(model)]
    return (*doubts, *(finding for finding in found if finding.girder not in doubted))


def _listed(finder: Callable[..., Iterator[Finding]], *arguments: object) -> list[Finding]:
    return list(finder(*arguments))


def _fit(calibration: Calibration) -> Iterator[Finding]:
    if calibration.unexplained > POOR_FIT:
        text = (
            f"The calibrated model still misses the readings by {calibration.unexplained:.0%}. "
            "Do not rely on the calibrated rating until the cause is found."
        )
        yield Finding("poor_fit", text)


def _girders(
    calibration: Calibration, model: FiniteElementModel, sensors: Sequence[Sensor], doubted: Collection[int | None]
) -> Iterator[Finding]:
    typical, unknown, named = typical_girder(model), [], False
    member = "Strip" if model.bridge.girders is None else "Girder"
    for girder in model.bridge.girder_lines:
        estimate = calibration.parameters[f"girder_{girder.number}"]
        value, low, high = estimate.value / typical, estimate.low / typical, estimate.high / typical
        fact = f"{member} {girder.number} is {value:.0%} as stiff as the others ({low:.0%} to {high:.0%})"
        alone = sum(sensor.girder == girder.number for sensor in sensors) == 1
        caution = " It has one sensor only, so check that sensor's calibration too." * alone
        if girder.number in doubted:
            unknown.append(str(girder.number))
            continue
        if value < WEAK and high < 0.97 and not estimate.fixed:
            advice = (
                "Inspect it: a test measures stiffness, not strength. "
                "Its neighbours are charged with the load that it sheds, and it gets no relief."
            )
            yield Finding("weak_girder", f"{fact}. {advice}{caution}", girder.number)
        elif value > STIFF and low > 1.1 and not estimate.fixed:
            yield Finding(
                "stiff_girder", f"{fact}, and is rated for the load that it attracts.{caution}", girder.number
            )
        else:
            unknown += [str(girder.number)] * (low < 0.8)
            continue
        named = True
    if unknown:
        yield Finding(
            "weak_girder",
            f"The test cannot rule out weakness in {member.lower()} {', '.join(unknown)}.",
            remarkable=False,
        )
    elif not named:
        yield Finding(
            "weak_girder",
            f"No {member.lower()} is markedly softer than the others along its whole length.",
            remarkable=False,
        )


def _bearings(calibration: Calibration, model: FiniteElementModel) -> Iterator[Finding]:
    free = {p.name: p.reliable for p in model.parameters if p.name.startswith("horizontal") and p.reliable is not None}
    spans = [_midspan_effects(model.bridge, "moment", span) for span in range(len(model.bridge.spans))]
    relief = _relief(calibration, model, free, *spans)
    if relief.surely_over(0.05):
        text = (
            "The bearings are locked or stiff along the bridge: "
            f"their thrust takes {relief.share:.0%} off the midspan moment. The rating does not rely on it."
        )
        yield Finding("bearing_restraint", text)
    elif relief.surely_under(0.05) and not any(calibration.parameters[name].fixed for name in free):
        yield Finding(
            "bearing_restraint", "The bearings let the girders move: no thrust relieves the span.", remarkable=False
        )
    else:
        yield Finding("bearing_restraint", "The test cannot tell whether the bearings are locked.", remarkable=False)


def _composite_action(calibration: Calibration, model: FiniteElementModel) -> Iterator[Finding]:
    if "composite" not in model.multipliers:
        return
    deflections = _midspan_effects(model.bridge, "deflection")
    if model.bridge.composite:
        slip = _relief(calibration, model, {"composite": 10.0}, deflections)
        if _Relief(-slip.share, slip.deviation).surely_over(0.15):
            text = (
                f"The deck slips on the girders, which deflect {-slip.share:.0%} more for it. "
                "The calibrated rating takes them as not composite."
            )
            yield Finding("composite_loss", text)
        elif calibration.parameters["composite"].low > 0.005:
            yield Finding(
                "composite_loss",
                "Nothing in the readings suggests that the deck slips on the girders.",
                remarkable=False,
            )
    elif (relief := _relief(calibration, model, {"composite": 1e-6}, deflections)).surely_over(0.1):
        text = (
            "The deck acts compositely although it has no connectors, "
            f"which takes {relief.share:.0%} off the deflection. The rating does not rely on it."
        )
        yield Finding("unintended_composite", text)
    else:
        yield Finding("unintended_composite", "The test shows no composite action, as drawn.", remarkable=False)


def _edges(calibration: Calibration, model: FiniteElementModel) -> Iterator[Finding]:
    bare = model.with_multipliers({"edge_1": 0.0, "edge_2": 0.0})
    for side, girder in ((1, 1), (2, len(model.bridge.girder_lines))):
        effects = _midspan_effects(model.bridge, "deflection", girders=[girder])
        # One kerb cannot do more than both.
        if 1 - _deflection(model, effects) / _deflection(bare, effects) < _STIFF_EDGE:
            continue
        if (relief := _relief(calibration, model, {f"edge_{side}": 0.0}, effects)).surely_over(_STIFF_EDGE):
            text = (
                f"A kerb or rail stiffens the edge at girder {girder}, "
                f"and takes {relief.share:.0%} off its deflection. The rating does not rely on it."
            )
            yield Finding("edge_stiffening", text, girder)


def _joints(calibration: Calibration) -> Iterator[Finding]:
    for name, estimate in calibration.parameters.items():
        if name.startswith("joint_"):
            value, low, high = (spring / (1 + spring) for spring in (estimate.value, estimate.low, estimate.high))
            fact = (
                f"Over support {name.removeprefix('joint_')} the spans "
                f"are {value:.0%} continuous ({low:.0%} to {high:.0%})"
            )
            yield Finding("continuity", f"{fact}. The rating takes the worse of that and simple spans.")
        elif name.startswith("fixity_"):
            value, low, high = (spring / (1 + spring) for spring in (estimate.value, estimate.low, estimate.high))
            fact = f"At support {name.removeprefix('fixity_')} the ends are {value:.0%} fixed ({low:.0%} to {high:.0%})"
            yield Finding("end_fixity", f"{fact}. The rating does not rely on it.", remarkable=low > 0.1)


def _keys(calibration: Calibration, model: FiniteElementModel) -> Iterator[Finding]:
    for left in range(1, len(model.bridge.girder_lines)) if "keys" in model.multipliers else ():
        sound = {f"key_{left}": 1 / model.multipliers["keys"]}
        slip = _relief(calibration, model, sound, _midspan_effects(model.bridge, "deflection", girders=[left]))
        if _Relief(-slip.share, slip.deviation).surely_over(0.1):
            text = (
                f"The key between beams {left} and {left + 1} slips, and beam {left} deflects {-slip.share:.0%} more "
                "for it. The calibrated rating counts the slip; the code's formulas do not."
            )
            yield Finding("key_slip", text, left)


def _vibration(calibration: Calibration) -> Iterator[Finding]:
    for name, where in (("mass", "in all"), ("outer_mass", "towards the edges")):
        estimate = calibration.parameters[name]
        if estimate.low > 1.1 and not estimate.fixed:
            yield Finding(
                "mass",
                f"The frequencies need {estimate.value - 1:.0%} more mass {where} than is drawn. "
                "Look for surfacing or rails that the dead load lacks.",
            )
        elif estimate.high < 0.9 and not estimate.fixed:
            text = f"The frequencies need {1 - estimate.value:.0%} less mass {where} than is drawn."
            yield Finding("mass", f"{text} Mass does not enter the rating.", remarkable=False)
    for name, way in (("vibration_along", "along its length"), ("vibration_across", "across its width")):
        if (stiffer := calibration.parameters.get(name)) and stiffer.low > 1.05:
            text = f"In small vibrations the bridge is {stiffer.value - 1:.0%} stiffer {way} than under a truck."
            yield Finding("vibration", f"{text} The rating uses the stiffness under a truck.", remarkable=False)


def _whole_bridge(model: FiniteElementModel) -> Iterator[Finding]:
    drawn, effects = model.as_drawn(), _midspan_effects(model.bridge, "deflection")
    tested, expected = (_deflection(one, effects) for one in (model, drawn))
    text = f"As a whole the bridge is {expected / tested:.0%} as stiff as drawn."
    doubt = " If cracking does not explain that, check the trucks' weights." * bool(expected / tested < 0.8)
    yield Finding("stiffness", text + doubt, remarkable=False)


def _midspan_effects(
    bridge: Bridge, kind: ResponseKind, span: int | None = None, girders: Sequence[int] = ()
) -> _Effects:
    """Under a load on each of the girders at the middle of a span, by default all girders and the longest span."""
    span = int(np.argmax(bridge.spans)) if span is None else span
    station = bridge.supports[span] + bridge.spans[span] / 2
    lines = [girder for girder in bridge.girder_lines if not girders or girder.number in girders]
    y = np.array([[girder.y for girder in lines]])
    loads = Loads(bridge.x_of(station, y), y, np.ones_like(y))
    return [(Response(kind, girder.number, station), loads) for girder in lines]


def _deflection(model: FiniteElementModel, effects: _Effects) -> float:
    """The sum of some that share their load."""
    adjoints = model.adjoints(Readout(model.assembly, [response for response, _ in effects]))
    return float((model.assembly.load_rows(effects[0][1]) @ adjoints).sum())


def _relief(
    calibration: Calibration, model: FiniteElementModel, without: dict[str, float], *places: _Effects
) -> _Relief:
    """Of the sum of the effects at a place, wherever it is greatest."""
    other, found = model.with_multipliers(without), []
    for effects in places:
        (tested, slopes), (bare, bare_slopes) = effect_gradients(model, effects), effect_gradients(other, effects)
        bare_slopes[:, [parameter.name in without for parameter in model.parameters]] = 0.0
        ratio = tested.sum() / bare.sum()
        gradient = ratio * (slopes.sum(axis=0) / tested.sum() - bare_slopes.sum(axis=0) / bare.sum())
        after = np.sqrt(parameter_variances(calibration, model, gradient[None])[0])
        before = np.linalg.norm(gradient * [prior_deviation(parameter) for parameter in model.parameters])
        found.append(_Relief(float(1 - ratio), float(after), float(before)))
    return max(found, key=lambda one: one.share)
