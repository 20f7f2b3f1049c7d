"""The simplest bridge that explains a test: whole, cracked, or damaged here and there.

Each freedom is first searched for in the linearised fit, then fitted, and kept only if the evidence favours it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, logsumexp

from fieldtest.calibration.descent import ROUGHLY, descend
from fieldtest.calibration.diagnosis import shared_misses, wrong_gains
from fieldtest.calibration.gauge_scatter import estimated_scatter, exposure
from fieldtest.calibration.misfit import GAUSSIAN, Trial
from fieldtest.calibration.posing import with_softening
from fieldtest.calibration.posterior import log_evidence
from fieldtest.calibration.search import searches
from fieldtest.models.softening import DAMAGE_LENGTH, DAMAGE_REACH, Cracks, Damage, Softening, damaged_share, span_at
from fieldtest.processing.measurements import Measurements

DAMAGED = 0.05
"""The share of tested bridges that is taken to have local damage."""
MOST_DAMAGE = 3
"""Girders. A truck that is too high often strikes more than one."""

_WORTH_FITTING = -3.0
"""Log odds from the search, which understates a large effect."""
_USUAL_FLEXIBILITY = 1.5
_ONSETS = (0.6, 1.0, 1.5, 2.0, 2.5)
_PLACES_PER_SPAN = 25


def explained(trial: Trial, measurements: Measurements, likely: Sequence[Cracks]) -> Trial:
    trial = _with_scatter(_with_wrong_gains(trial, measurements), measurements, likely)
    for cracks in likely:
        trial = _with_cracks(trial, measurements, likely, cracks)
    # Before damage is tried, or each girder in such a row would be given some.
    if shared := shared_misses(measurements, trial):
        trial = descend(trial.posed_as(replace(trial.problem, shared_misses=shared)), 20, tolerance=0.1)
    for _ in range(MOST_DAMAGE):
        if (damaged := _with_damage(trial, measurements, likely)) is trial:
            break
        trial = damaged
    return trial


def _with_wrong_gains(trial: Trial, measurements: Measurements) -> Trial:
    """Descent ignores a sensor that is far off, and never finds its gain. Any freedom would look good beside that."""
    error, moved = trial.model_error(), trial
    for index, gain in wrong_gains(measurements, trial).items():
        unknowns = moved.unknowns.copy()
        unknowns[trial.problem.gains][index] = np.log(gain)
        moved = min(moved, replace(moved, unknowns=unknowns), key=lambda one: one.residuals(error).cost)
    return trial if moved is trial else descend(moved, 20, tolerance=0.1)


def _with_scatter(trial: Trial, measurements: Measurements, likely: Sequence[Cracks]) -> Trial:
    for _ in range(3):
        exposed = exposure(trial, measurements.sensors, likely)
        if (scatter := estimated_scatter(trial, exposed)) == trial.problem.scatter:
            break
        trial = descend(trial.posed_as(replace(trial.problem, scatter=scatter, exposure=exposed)), 20, tolerance=0.1)
    return trial


def _with_cracks(trial: Trial, measurements: Measurements, likely: Sequence[Cracks], cracks: Cracks) -> Trial:
    model, softening = trial.model, trial.model.softening
    if not trial.problem.runs or any(known.name == cracks.name for known in softening.cracks):
        return trial
    members = ("deck",) if cracks.in_deck else tuple(f"girder_{girder.number}" for girder in model.bridge.girder_lines)
    onsets = [onset for onset in _ONSETS if onset * cracks.onset < 0.9 * max(cracks.demand)]
    shapes = np.array([cracks.share_at(model.assembly.mesh.centres, onset) for onset in onsets])
    odds = searches(trial, [members])[0].log_odds(shapes, _USUAL_FLEXIBILITY)
    if odds.max() + logit(cracks.probability) < _WORTH_FITTING / 3:
        return trial
    freed = replace(softening, cracks=(*softening.cracks, cracks))
    fitted = _fitted(
        trial, measurements, likely, freed, {cracks.name: 0.8, f"{cracks.name}_onset": onsets[odds.argmax()]}
    )
    if (log_odds := _log_odds(fitted, trial) + logit(cracks.probability)) < 0:
        return trial
    return _sure(
        fitted, replace(softening, cracks=(*softening.cracks, replace(cracks, probability=float(expit(log_odds)))))
    )


def _with_damage(trial: Trial, measurements: Measurements, likely: Sequence[Cracks]) -> Trial:
    bridge, softening, mesh = trial.model.bridge, trial.model.softening, trial.model.assembly.mesh
    girders = [g.number for g in bridge.girder_lines if all(g.number != known.girder for known in softening.damage)]
    if not (girders and trial.problem.runs):
        return trial
    places = (np.arange(_PLACES_PER_SPAN) + 0.5) / _PLACES_PER_SPAN
    stations = np.concatenate(
        [start + span * places for start, span in zip(bridge.supports, bridge.spans, strict=False)]
    )
    shapes = np.array([damaged_share(mesh, station, DAMAGE_LENGTH * span_at(bridge, station)) for station in stations])
    # Gains that have left their narrow prior hide the damage under their gauges, so the search believes the gauges.
    believing = trial.posed_as(replace(trial.problem, gain_tails=GAUSSIAN))
    odds = np.array(
        [one.log_odds(shapes, _USUAL_FLEXIBILITY) for one in searches(believing, [(f"girder_{n}",) for n in girders])]
    )
    by_girder = logsumexp(odds, axis=1) + np.log(DAMAGED / odds.size)
    rivals = []
    for index in np.argsort(-by_girder)[:2]:
        if by_girder[index] > max(_WORTH_FITTING, 0.7 * by_girder.max() - 3):
            damage = Damage(girders[index], float(stations[odds[index].argmax()]))
            fitted = _fitted(
                trial, measurements, likely, replace(softening, damage=(*softening.damage, damage)), {damage.name: 0.6}
            )
            # Its prior is for one girder, and for the stretch that the fit was free to move it in.
            reach = np.sqrt(2 * np.pi) * DAMAGE_REACH * span_at(bridge, damage.station) / bridge.length
            rivals.append((_log_odds(fitted, trial) + np.log(DAMAGED * reach / len(girders)), fitted, damage))
    if not rivals or max(one[0] for one in rivals) < 0:
        return trial
    log_odds, fitted, damage = max(rivals, key=lambda one: one[0])
    probability = float(np.exp(log_odds - logsumexp([0.0, *(one[0] for one in rivals)])))
    return _sure(fitted, replace(softening, damage=(*softening.damage, replace(damage, probability=probability))))


def _fitted(
    trial: Trial, measurements: Measurements, likely: Sequence[Cracks], softening: Softening, start: dict[str, float]
) -> Trial:
    """Gains and girders may have left their narrow priors to mimic the softness, so they are first drawn back."""
    freed = with_softening(trial, measurements, softening, start)
    loose = replace(freed.problem, heavy_tails=False, targets=None)
    near = descend(freed.posed_as(loose), 12, ROUGHLY)
    fitted = descend(near.posed_as(freed.problem), 30, tolerance=0.1)
    return _with_scatter(_with_wrong_gains(fitted, measurements), measurements, likely)


def _log_odds(richer: Trial, plainer: Trial) -> float:
    """Both are judged by one size of the model's own error, halfway between theirs."""
    error = np.sqrt(richer.model_error() * plainer.model_error())
    return log_evidence(richer, error) - log_evidence(plainer, error)


def _sure(trial: Trial, softening: Softening) -> Trial:
    """The same fit, with the probability of its last freedom."""
    model = trial.model.softened(softening)
    return Trial(replace(trial.problem, model=model), trial.unknowns, model).sharing(trial)
