"""results.json: SI throughout, and no key for what the sensors cannot give."""

from __future__ import annotations

import hashlib
import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fieldtest import __version__
from fieldtest.analysis.decision import decision, reported_items
from fieldtest.analysis.outcome import Outcome
from fieldtest.arrays import Array
from fieldtest.calibration.storage import calibration_summary
from fieldtest.job.folder import Job
from fieldtest.rating import rating_record
from fieldtest.recording.archives import file_on_disk

if TYPE_CHECKING:
    from fieldtest.processing.distribution import Sharing
    from fieldtest.processing.measurements import Measurements
    from fieldtest.processing.traces import Traces

FORMAT = 1


def results_record(results: Outcome) -> dict[str, Any]:
    record: dict[str, Any] = {"format": FORMAT, "bridge": results.job.bridge.name}
    if results.measurements:
        record |= _measured(results.measurements)
    if results.calibration:
        record["calibration"] = calibration_summary(results.calibration)
        record["findings"] = [
            {key: value for key, value in asdict(one).items() if key != "remarkable"}
            for one in results.findings
            if one.remarkable
        ]
        record["remarks"] = [one.text for one in results.findings if not one.remarkable]
    if results.rating_sets:
        record["ratings"] = [rating_record(rating) for rating in results.ratings]
        record["separate_checks"] = [
            rating_record(rating) for rated in results.rating_sets for rating in rated.separate
        ]
        record["governing"] = {basis: rating_record(rating) for basis, rating in results.headlines.items()}
        record["not_rated"] = results.not_rated
    if decided := decision(results):
        record["decision"] = {key: value for key, value in vars(decided).items() if key != "loads"}
        record["snbi"] = [asdict(item) for item in reported_items(results)]
    record["notes"] = results.notes + (results.rating_sets[0].notes if results.rating_sets else ())
    record["provenance"] = {
        "version": __version__,
        "inputs": input_hashes(results.job, results.measurements is not None),
    }
    plain: dict[str, Any] = as_json(record)
    # A finding always has its `girder`, so that a reader need not ask first.
    for finding in plain.get("findings", ()):
        finding.setdefault("girder", None)
    return plain


def input_hashes(job: Job, with_runs: bool) -> dict[str, str]:
    """SHA-256 by path within the job."""
    files = [*job.sources, *(file for run in job.test.runs if with_runs for file in job.files_of(run))]
    hashes = {}
    for path in dict.fromkeys(map(file_on_disk, files)):
        with path.open("rb") as content:
            name = (
                Path(os.path.relpath(path, job.folder))
                if path.resolve().anchor == job.folder.resolve().anchor
                else path
            )
            hashes[name.as_posix()] = hashlib.file_digest(content, "sha256").hexdigest()
    return hashes


def as_json(value: Any) -> Any:
    """Plain lists, dicts and numbers. A key with no value is left out; in a list, no value is null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): plain for key, entry in value.items() if (plain := as_json(entry)) is not None}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [as_json(entry) for entry in value]
    return as_json(value.item()) if isinstance(value, np.generic) else value


def _measured(measurements: Measurements) -> dict[str, Any]:
    return {
        "simulated": measurements.simulated,
        "sensors": {
            name: {"status": verdict.status, "reason": verdict.reason} for name, verdict in measurements.health.items()
        },
        "runs": {traces.run.name: _run(measurements, traces) for traces in measurements.runs},
        "modes": [asdict(mode) | {"shape": mode.shape or None} for mode in measurements.modes],
        "distribution_factors": [asdict(factors) for factors in measurements.factors],
        "checks": asdict(measurements.behaviour),
        "stops": [asdict(stop) for stop in measurements.stops] if measurements.job.test.proof else None,
    }


def _run(measurements: Measurements, traces: Traces) -> dict[str, Any]:
    names, sharing = [sensor.name for sensor in measurements.sensors], measurements.sharing[traces.run.name]

    def by_sensor(values: Array) -> dict[str, float] | None:
        return dict(zip(names, values, strict=True)) if np.isfinite(values).any() else None

    record: dict[str, Any] = {
        "peaks": dict(zip(names, traces.peaks, strict=True)),
        "placed_by": traces.placed_by,
        "speed": traces.speed,
    }
    record["residuals"] = by_sensor(traces.residual)
    record["left_out"] = [asdict(stretch) for stretch in traces.left_out] or None
    if standing := traces.standing:
        record["holds"] = [
            {"start": hold.start, "end": hold.end, "force": hold.force, "x": x, "cycle": hold.cycle + 1}
            | {"readings": by_sensor(values), "creep": by_sensor(creep)}
            for hold, x, values, creep in zip(standing.holds, traces.x, traces.values, standing.creep, strict=True)
        ]
        record["cycles"] = [
            {key: by_sensor(getattr(cycle, key)) for key in ("stiffness", "creep", "permanent_set")}
            for cycle in measurements.cycles
            if cycle.run == traces.run.name
        ]
        record["permanent_set"] = by_sensor(traces.residual)
    if sharing.moments:
        main = sharing.moments[0]
        record |= {
            "station": main.station,
            "moment_shares": main.shares,
            "moments": main.effects,
            "moment_factors": _factors(main, traces),
        }
        record["moment_equilibrium"] = main.equilibrium
    if sharing.reactions:
        record["reaction_shares"] = {support: one.shares for support, one in sharing.reactions.items()}
        record["reactions"] = {support: one.effects for support, one in sharing.reactions.items() if one.statics}
        record["reaction_equilibrium"] = {support: one.equilibrium for support, one in sharing.reactions.items()}
    return record


def _factors(sharing: Sharing, traces: Traces) -> Any:
    return sharing.effects / sharing.statics * traces.lanes if sharing.statics else None
