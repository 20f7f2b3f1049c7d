"""How far a model is from the test: weighted residuals, and their exact Jacobian.

The unknowns are the logarithms of the multipliers, then of the sensors' gains, then each run's path terms. Residuals
come in groups (one sensor in one run, one frequency, one shape, one prior), and each group has a Student-t loss: a bad
gauge loses its vote as a whole, instead of steering the fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.calibration.modal_targets import SHAPE_ERROR, ModalTargets
from fieldtest.calibration.observations import RunObservations
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.parameters import Parameter
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Loads

GAIN_DEVIATION = 0.015
GAIN_TAILS = 3.0
"""Now and then a gain is far off, which must be able to compete with damage under that gauge."""
LOOSE_DEVIATION = 0.12
"""For heavy-tailed parameters, in place of their narrow core, where a Gaussian prior is needed."""

LEAST_MODEL_ERROR = 0.012
USUAL_MODEL_ERROR = 0.04
_USUAL_WEIGHT = 10
_TAILS = 4.0
_FREQUENCY_TAILS = 12.0
GAUSSIAN = 1e8
_PATH_STEP = 0.01


@dataclass(frozen=True, eq=False)
class Residuals:
    """Residuals in standard deviations. `groups` gives each one's group; `sizes` and `tails` are by group."""

    values: Array
    groups: Indices
    sizes: Array
    tails: Array

    @classmethod
    def each(cls, values: Array, tails: Array | float) -> "Residuals":
        return cls(values, np.arange(len(values)), np.ones(len(values)), np.broadcast_to(tails, len(values)))

    @classmethod
    def joined(cls, parts: Sequence["Residuals"]) -> "Residuals":
        starts = np.cumsum([0, *(len(part.sizes) for part in parts)])
        groups = np.concatenate([part.groups + start for part, start in zip(parts, starts, strict=False)])
        values, sizes, tails = (
            np.concatenate([getattr(part, key) for part in parts]) for key in ("values", "sizes", "tails")
        )
        return cls(values, groups, sizes, tails)

    @cached_property
    def squares(self) -> Array:
        return np.bincount(self.groups, self.values**2, len(self.sizes))

    @property
    def cost(self) -> float:
        return float((self.tails + self.sizes) @ np.log1p(self.squares / self.tails) / 2)

    @property
    def weights(self) -> Array:
        return ((self.tails + self.sizes) / (self.tails + self.squares))[self.groups]


@dataclass(frozen=True)
class SharedMiss:
    """Gauges at one section of several girders that all read about `gain` times what the other sensors imply."""

    sensors: tuple[int, ...]
    gain: float


@dataclass(frozen=True, eq=False)
class Problem:
    """`heavy_tails` lets a girder or a gain leave its narrow prior altogether."""

    model: FiniteElementModel
    parameters: tuple[Parameter, ...]
    readout: Readout
    shares: Array
    runs: tuple[RunObservations, ...]
    targets: ModalTargets | None = None
    heavy_tails: bool = True
    gain_tails: float = GAIN_TAILS
    omitted: int | None = None
    """A run that is computed but has no say."""
    scatter: float = 0.0
    exposure: Array | float = 0.0
    """Times `scatter`, it is how much further each sensor's gain may be off. See `gauge_scatter`."""
    shared_misses: tuple[SharedMiss, ...] = ()
    """The section under these gauges is in doubt, and with it the size of their readings."""

    @cached_property
    def free(self) -> Indices:
        """The unknowns that are not fixed."""
        return np.flatnonzero(self.bounds[1] > self.bounds[0])

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        low, high = np.log([[parameter.low, parameter.high] for parameter in self.parameters]).T
        return self.vector(low, -np.inf), self.vector(high, np.inf)

    @property
    def gains(self) -> slice:
        return slice(len(self.parameters), len(self.parameters) + len(self.shares))

    @cached_property
    def paths(self) -> list[slice]:
        ends = self.gains.stop + np.cumsum([0, *(run.path_terms for run in self.runs)])
        return [slice(start, end) for start, end in pairwise(ends)]

    @property
    def size(self) -> int:
        return self.paths[-1].stop if self.runs else self.gains.stop

    def vector(self, parameters: Sequence[float], nuisance: float) -> Array:
        """One value for each unknown."""
        return np.concatenate([parameters, np.full(self.size - len(parameters), nuisance)])

    @cached_property
    def prior_deviations(self) -> Array:
        spreads = [
            LOOSE_DEVIATION if p.heavy_tailed and not self.heavy_tails else np.log(p.spread) for p in self.parameters
        ]
        deviations = self.vector(spreads, 1.0)
        deviations[self.gains] = np.hypot(self.smooth_gain_deviations, self.scatter * self.exposure)
        return deviations

    @cached_property
    def smooth_gain_deviations(self) -> Array:
        """Each gain's, were there no cracks under the gauges."""
        deviations = np.full(len(self.shares), GAIN_DEVIATION)
        for miss in self.shared_misses:
            deviations[list(miss.sensors)] = abs(np.log(miss.gain))
        return deviations

    def prior_residuals(self, unknowns: Array) -> Residuals:
        tails = self.vector([2.0 if p.heavy_tailed else GAUSSIAN for p in self.parameters], GAUSSIAN)
        tails[self.gains] = self.gain_tails
        centre = self.vector([np.log(p.prior) for p in self.parameters], 0.0)
        return Residuals.each((unknowns - centre) / self.prior_deviations, tails if self.heavy_tails else GAUSSIAN)

    def at(self, unknowns: Array, near: FiniteElementModel | None = None) -> "Trial":
        multipliers = {
            parameter.name: float(np.exp(value)) for parameter, value in zip(self.parameters, unknowns, strict=False)
        }
        return Trial(self, unknowns, (near or self.model).with_multipliers(multipliers))


@dataclass(frozen=True, eq=False)
class Trial:
    """One set of unknowns, and its model. Everything is computed when first asked for."""

    problem: Problem
    unknowns: Array
    model: FiniteElementModel

    def __getstate__(self) -> dict[str, object]:
        """Without the displacements, which are large, and which a refit in another process does not need."""
        return {key: value for key, value in vars(self).items() if key != "displacements"}

    def posed_as(self, problem: Problem) -> "Trial":
        """The same point in a problem that weighs the same runs differently, with no solve repeated."""
        return replace(self, problem=problem).sharing(self)

    def sharing(self, other: "Trial") -> "Trial":
        """With all that has been solved for in another trial of the same bridge, unknowns and runs."""
        kept = ["adjoints", "forces", "displacements", "readings", "_reading_gradients"]
        kept += ["_modal", "_modal_gradients"] * (self.problem.targets is other.problem.targets)
        vars(self).update({key: value for key, value in vars(other).items() if key in kept})
        return self

    def moved(self, step: Array) -> "Trial":
        return self.problem.at(self.unknowns + step, self.model)

    def without_run(self, index: int) -> "Trial":
        """The start of a refit in which one run has no say."""
        return _NearFit(replace(self.problem, omitted=index), self.unknowns, self.model, self).sharing(self)

    @property
    def within_bounds(self) -> Array:
        low, high = self.problem.bounds
        return (self.unknowns > low + 1e-9) & (self.unknowns < high - 1e-9)

    @cached_property
    def adjoints(self) -> Array:
        """Scaled to give each sensor's reading, gain included."""
        return self.model.adjoints(self.problem.readout) * self._scale

    @cached_property
    def forces(self) -> list[sparse.csr_array]:
        return [self.model.assembly.load_rows(loads) for loads in self._driven]

    @cached_property
    def displacements(self) -> Array:
        """Under each position of each run."""
        return self.model.factor.solve(sparse.vstack(self.forces).T)

    @cached_property
    def readings(self) -> list[Array]:
        return [forces @ self.adjoints for forces in self.forces]

    def model_error(self) -> Array:
        """For each sensor, the model's miss as a share of the peaks, among the sensors of its kind."""
        levels, counts = np.full((2, len(self.problem.runs), len(self.problem.shares)), np.nan)
        for index, run, seen in self._counted():
            if run.traces.run.kind != "speed":
                read = seen.any(axis=0)
                squares = np.nanmean((self.readings[index] - run.measured)[:, read] ** 2, axis=0)
                levels[index, read] = np.maximum(squares - run.noise[read] ** 2, 0) / run.peaks[read] ** 2
                counts[index, read] = run.independent
        kinds = np.array([response.kind for response in self.problem.readout.responses])
        errors = np.full(len(kinds), USUAL_MODEL_ERROR)
        for kind in set(kinds[np.isfinite(levels).any(axis=0)]):
            own, count = levels[:, kinds == kind], np.nansum(counts[:, kinds == kind])
            # The worst traces may be bad gauges. And a few readings can be fitted exactly, which proves nothing.
            found = np.nanmean(np.minimum(own, np.nanquantile(own, 0.75)))
            errors[kinds == kind] = np.sqrt(
                (count * found + _USUAL_WEIGHT * USUAL_MODEL_ERROR**2) / (count + _USUAL_WEIGHT)
            )
        return np.maximum(errors, LEAST_MODEL_ERROR)

    def residuals(self, model_error: Array) -> Residuals:
        parts = [self.problem.prior_residuals(self.unknowns)]
        for index, run, seen in self._counted():
            scaled = (self.readings[index] - run.measured) / run.deviations(model_error)
            sizes = seen.mean(axis=0) * run.independent
            parts.append(Residuals(scaled[seen], np.nonzero(seen)[1], sizes, np.full(len(sizes), _TAILS)))
        return Residuals.joined([*parts, *self._modal])

    def jacobian(self, model_error: Array) -> Array:
        problem = self.problem
        blocks = [np.diag(1 / problem.prior_deviations)]
        for index, run, seen in self._counted():
            by_parameter, along, across = self._reading_gradients[index]
            block, (position, sensor) = np.zeros((seen.sum(), problem.size)), np.nonzero(seen)
            block[:, : len(problem.parameters)] = by_parameter[:, seen].T
            block[np.arange(len(sensor)), problem.gains.start + sensor] = self.readings[index][seen]
            block[:, problem.paths[index]] = np.hstack(
                [along[seen][:, None] * run.along[position], across[seen][:, None] * run.across[position]]
            )
            blocks.append(block / run.deviations(model_error)[sensor, None])
        nuisance = problem.size - len(problem.parameters)
        return np.vstack([*blocks, *(np.pad(block, ((0, 0), (0, nuisance))) for block in self._modal_gradients)])

    @property
    def _scale(self) -> Array:
        return self.problem.shares * np.exp(self.unknowns[self.problem.gains])

    def _counted(self) -> list[tuple[int, RunObservations, Array]]:
        return [
            (index, run, np.isfinite(run.measured))
            for index, run in enumerate(self.problem.runs)
            if index != self.problem.omitted
        ]

    @property
    def _driven(self) -> list[Loads]:
        return [
            run.driven(self.unknowns[path]) for run, path in zip(self.problem.runs, self.problem.paths, strict=True)
        ]

    @cached_property
    def _reading_gradients(self) -> list[tuple[Array, Array, Array]]:
        """For each run: by parameter, and by the vehicle's position along and across the bridge."""
        if not self.forces:
            return []
        unscaled = self.model.gradients(self.problem.readout, self.adjoints / self._scale, self.displacements)
        by_parameter = np.split(
            unscaled * self._scale, np.cumsum([forces.shape[0] for forces in self.forces])[:-1], axis=1
        )
        along, across = (
            [self.model.assembly.load_slopes(loads, *step) @ self.adjoints for loads in self._driven]
            for step in _PATH_STEP * np.eye(2)
        )
        return list(zip(by_parameter, along, across, strict=True))

    @cached_property
    def _modal(self) -> list[Residuals]:
        if not (targets := self.problem.targets):
            return []
        modes = self.model.modes(targets.count)
        pairs = targets.paired_with(modes)
        parts = [
            Residuals.each(
                np.log(modes.frequencies[pairs] / targets.frequencies) / targets.frequency_deviations, _FREQUENCY_TAILS
            )
        ]
        for measured, computed in zip(
            targets.shapes[targets.has_shape], modes.at(targets.x, targets.y).T[pairs[targets.has_shape]], strict=True
        ):
            miss = _shape_miss(measured, computed)[0]
            parts.append(
                Residuals(miss, np.zeros(len(miss), dtype=int), np.array([len(miss) - 1.0]), np.array([_TAILS]))
            )
        return parts

    @cached_property
    def _modal_gradients(self) -> list[Array]:
        if not (targets := self.problem.targets):
            return []
        modes = self.model.modes(targets.count)
        pairs = targets.paired_with(modes)
        blocks = [(self.model.frequency_gradients(targets.count)[:, pairs] / targets.frequency_deviations).T]
        if len(shaped := pairs[targets.has_shape]):
            gradients, shapes = (
                self.model.shape_gradients(targets.count, shaped, targets.x, targets.y),
                modes.at(targets.x, targets.y),
            )
            for index, measured in enumerate(targets.shapes[targets.has_shape]):
                blocks.append(_shape_miss(measured, shapes[:, shaped[index]])[1] @ gradients[:, index].T)
        return blocks


@dataclass(frozen=True, eq=False)
class _NearFit(Trial):
    """A trial so near a `fit` that it has the same slopes. Its readings are solved for; its modes follow the slopes."""

    fit: Trial

    def moved(self, step: Array) -> Trial:
        exact = super().moved(step)
        return replace(self, unknowns=exact.unknowns, model=exact.model)

    @cached_property
    def _reading_gradients(self) -> list[tuple[Array, Array, Array]]:
        return self.fit._reading_gradients

    @cached_property
    def _modal_gradients(self) -> list[Array]:
        return self.fit._modal_gradients

    @cached_property
    def _modal(self) -> list[Residuals]:
        step = (self.unknowns - self.fit.unknowns)[: len(self.problem.parameters)]
        return [
            replace(part, values=part.values + slopes @ step)
            for part, slopes in zip(self.fit._modal, self._modal_gradients, strict=True)
        ]


def _shape_miss(measured: Array, computed: Array) -> tuple[Array, Array]:
    """The difference of two shapes of unit length, and its derivative by the computed one."""
    seen = np.isfinite(measured)
    target, length = measured[seen] / np.linalg.norm(measured[seen]), np.linalg.norm(computed[seen])
    sign, direction = np.copysign(1.0, target @ computed[seen]), computed[seen] / length
    derivative = sign * (np.eye(seen.sum()) - np.outer(direction, direction)) / length @ np.eye(len(seen))[seen]
    return (sign * direction - target) / SHAPE_ERROR, derivative / SHAPE_ERROR
