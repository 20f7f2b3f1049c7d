"""A finite element model with its multipliers: influence surfaces, modes and exact gradients from one factorisation."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.errors import InputError, nearest_hint
from fieldtest.job.bridge import Bridge
from fieldtest.models.assembly import Assembly, scale_of, total
from fieldtest.models.interface import Modes
from fieldtest.models.mesh_surfaces import MeshSurfaces, solved_surfaces
from fieldtest.models.parameters import Parameter, Scaling, bridge_parameters, girder_scaling
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Response
from fieldtest.models.softening import WHOLE, BayFactors, Softening, member_of
from fieldtest.models.solver import Factorisation, one_thread
from fieldtest.models.stiffness import Stiffness, in_vibration
from fieldtest.models.vibration import Eigenpairs, lowest_modes, shape_adjoints


class FiniteElementModel:
    """A grillage, shell or solid model. Copies with other multipliers share the assembly."""

    def __init__(
        self,
        name: str,
        assembly: Assembly,
        multipliers: Mapping[str, float] | None = None,
        softening: Softening = WHOLE,
    ) -> None:
        self.name, self.assembly, self.softening = name, assembly, softening
        used = {
            "mass",
            "outer_mass",
            *(name for scaling in set(assembly.blocks.scalings) for name in in_vibration(scaling)),
        }
        every = [parameter for parameter in bridge_parameters(assembly.bridge) if parameter.name in used]
        self.parameters: tuple[Parameter, ...] = (*every, *softening.parameters(assembly.bridge))
        self.multipliers = {parameter.name: parameter.drawn for parameter in self.parameters}
        drawn = {parameter.name: parameter.drawn for parameter in every}
        self._as_drawn = Stiffness(assembly, drawn, BayFactors(), vibrating=False)
        for key, value in (multipliers or {}).items():
            if key not in self.multipliers:
                raise InputError(f'The {name} model has no parameter "{key}". {nearest_hint(key, self.multipliers)}')
            self.multipliers[key] = float(value)
        self._pairs: Eigenpairs | None = None
        self._similar_pairs: Eigenpairs | None = None

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key not in ("stiffness", "_vibrating", "_mass")}

    @property
    def bridge(self) -> Bridge:
        return self.assembly.bridge

    @property
    def has_deck(self) -> bool:
        """Whether the deck is a member of its own, which acts with the girders through axial force."""
        return ("deck",) in self.assembly.blocks.scalings and bool(self.assembly.section.stretch.any())

    def with_multipliers(self, multipliers: Mapping[str, float]) -> Self:
        return self._like({**self.multipliers, **multipliers}, self.softening)

    def softened(self, softening: Softening) -> Self:
        """With the freedom to be soft in these places, and in no others."""
        dropped = {p.name for p in self.softening.parameters(self.bridge)} - {
            p.name for p in softening.parameters(self.bridge)
        }
        return self._like({name: value for name, value in self.multipliers.items() if name not in dropped}, softening)

    def _like(self, multipliers: Mapping[str, float], softening: Softening) -> Self:
        model = type(self)(self.name, self.assembly, multipliers, softening)
        model._similar_pairs, model._as_drawn = self._pairs or self._similar_pairs, self._as_drawn
        if model.multipliers == self.multipliers and softening == self.softening:
            model.stiffness = self.stiffness
        return model

    def as_drawn(self) -> Self:
        """All copies share its factorisation, but not their modes, from which it would find its own a little apart."""
        model = type(self)(self.name, self.assembly)
        model._as_drawn = self._as_drawn
        return model

    @cached_property
    def stiffness(self) -> Stiffness:
        """Under a truck."""
        if self.multipliers == self._as_drawn.multipliers:
            return self._as_drawn
        bays = self.softening.factors(self.bridge, self.assembly.mesh, self.multipliers, vibrating=False)
        return Stiffness(self.assembly, self.multipliers, bays, vibrating=False)

    @cached_property
    def _vibrating(self) -> Stiffness:
        bays = self.softening.factors(self.bridge, self.assembly.mesh, self.multipliers, vibrating=True)
        stiffness = Stiffness(self.assembly, self.multipliers, bays, vibrating=True)
        if all(value == 1 for name, value in self.multipliers.items() if name.startswith("vibration")):
            stiffness.factor = self.factor
        return stiffness

    @property
    def factor(self) -> Factorisation:
        return self.stiffness.factor

    def in_bay(self, scaling: Scaling, bay: int) -> float:
        """All that multiplies one part of the stiffness in one bay."""
        factors = self.stiffness.bays.factors.get(member_of(scaling) or "")
        return scale_of(scaling, self.multipliers) * (1.0 if factors is None else float(factors[bay]))

    def local_multipliers(self, girder: int, station: float) -> tuple[float, float]:
        """All that multiplies a girder's modulus at a station, and its deck's."""
        factors, centres = self.stiffness.bays.factors, self.assembly.mesh.centres
        own, deck = (
            scale_of(scaling, self.multipliers)
            * (float(np.interp(station, centres, factors[scaling[-1]])) if scaling[-1] in factors else 1.0)
            for scaling in (girder_scaling(girder), ("deck",))
        )
        return own, deck

    def local_slopes(self, girder: int, station: float) -> Array:
        """The derivatives of their logarithms by each parameter's: (2, parameters)."""
        bays, centres, slopes = self.stiffness.bays, self.assembly.mesh.centres, np.zeros((2, len(self.parameters)))
        for row, scaling in enumerate((girder_scaling(girder), ("deck",))):
            for column, parameter in enumerate(self.parameters):
                slope = bays.slopes.get(parameter.name, {}).get(scaling[-1])
                slopes[row, column] = (
                    parameter.name in scaling
                    if slope is None
                    else np.interp(station, centres, slope / bays.factors[scaling[-1]])
                )
        return slopes

    def influence(self, responses: Sequence[Response]) -> MeshSurfaces:
        readout = Readout(self.assembly, responses)
        return solved_surfaces(readout, readout.rows(self.multipliers, self.stiffness.bays), self.factor)

    def modes(self, count: int) -> Modes:
        pairs = self.eigenpairs(count)
        vectors = pairs.vectors[:, :count]
        return Modes(
            np.sqrt(pairs.values[:count]) / (2 * np.pi),
            lambda x, y: self.assembly.deck_rows(np.ravel(x), np.ravel(y)) @ vectors,
        )

    def eigenpairs(self, count: int) -> Eigenpairs:
        if self._pairs is None or self._pairs.count != count:
            with one_thread():
                self._pairs = lowest_modes(self._vibrating.factor, self._mass, count, self._similar_pairs)
        return self._pairs

    def adjoints(self, readout: Readout) -> Array:
        """One column for each response: times the forces of a load case, it gives the response."""
        return self.factor.solve(readout.rows(self.multipliers, self.stiffness.bays).T)

    def gradients(self, readout: Readout, adjoints: Array, displacements: Array) -> Array:
        """The responses' derivatives by the logarithm of each parameter: (parameters, cases, responses)."""
        changes = {
            key: (rows @ displacements).T
            for key, rows in readout.row_gradients(self.multipliers, self.stiffness.bays).items()
        }
        for scaling, energy in self.stiffness.changes(displacements, adjoints).items():
            changes[scaling] = changes.get(scaling, 0) - energy
        return self._by_parameter(changes)

    def frequency_gradients(self, count: int) -> Array:
        """Derivatives of the frequencies' logarithms: (parameters, modes)."""
        pairs = self.eigenpairs(count)
        vectors = pairs.vectors[:, :count]
        strain, kinetic = self._vibrating.changes(vectors, vectors), self._mass_changes(vectors, vectors)
        changes = {key: np.diag(energy) / pairs.values[:count] / 2 for key, energy in strain.items()}
        return self._by_parameter(changes | {key: -np.diag(energy) / 2 for key, energy in kinetic.items()})

    def shape_gradients(self, count: int, modes: Indices, x: Array, y: Array) -> Array:
        """Derivatives of some modes' shapes at points: (parameters, modes, points)."""
        pairs, rows = self.eigenpairs(count), self.assembly.deck_rows(x, y)
        vectors, own = pairs.vectors[:, modes], np.arange(len(modes))
        adjoints = shape_adjoints(self._vibrating.factor, self._mass, pairs, rows.T.toarray(), modes)
        # Each mode meets its own adjoints only.
        strain, kinetic = (
            self._by_parameter(changes(adjoints.reshape(len(adjoints), -1), vectors))
            .reshape(-1, *adjoints.shape[1:], len(modes))
            .swapaxes(2, 3)[:, own, own]
            for changes in (self._vibrating.changes, self._mass_changes)
        )
        modal_mass = self._by_parameter(self._mass_changes(vectors, vectors))[:, own, own, None]
        return pairs.values[modes, None] * kinetic - strain - modal_mass * (rows @ vectors).T / 2

    @cached_property
    def _mass(self) -> sparse.csr_array:
        return total(self.assembly.mass, self.multipliers)

    def _mass_changes(self, left: Array, right: Array) -> dict[Scaling, Array]:
        energies = self.assembly.kinetic_energies
        return {key: scale_of(key, self.multipliers) * energy(left, right) for key, energy in energies.items()}

    def _by_parameter(self, changes: Mapping[tuple[str, ...], Array]) -> Array:
        zero = np.zeros_like(next(iter(changes.values())))
        return np.array(
            [sum((change for key, change in changes.items() if p.name in key), zero) for p in self.parameters]
        )
