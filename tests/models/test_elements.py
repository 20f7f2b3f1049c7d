"""Patch tests, and plates with known solutions (Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fieldtest.models.elements.brick import CORNERS, brick_strains, isotropic
from fieldtest.models.elements.shell import FREEDOMS, ROTATION, TWIST, U, V, W, plane_stress, shell_strains
from fieldtest.models.kinds.plate import PlateModel, Rigidities
from fieldtest.models.solver import Factorisation, Pattern
from tests.models.structures import by_girder, point_load
from tests.rating.bridges import SLAB, bridge

sizes, skews, seeds = st.floats(0.2, 3), st.floats(-1.2, 1.2), st.integers(0, 1000)


def shell_matrix(length, width, tan, thickness, poisson=0.3):
    """For a plate whose flexural rigidity is 1."""
    strains, modulus = shell_strains(length, np.array([0, width]), (tan, tan)), 12 * (1 - poisson**2) / thickness**3
    elastic, shear = plane_stress(modulus, poisson), 5 / 6 * modulus / (2 + 2 * poisson) * np.eye(2)
    parts = [(strains.membrane, elastic), (strains.curvature, thickness**2 / 12 * elastic), (strains.shear, shear)]
    return sum(strains.stiffness(rows, thickness * rigidity)[0] for rows, rigidity in parts)


def plate_deflection(cells, thickness, held, skew=0.0):
    """At the centre of a rhombus of unit side under unit pressure. `held` gives the freedoms fixed on each edge."""
    side, nodes = 1 / cells, np.arange((cells + 1) ** 2).reshape(cells + 1, cells + 1)
    matrix = shell_matrix(side, side * np.cos(skew), np.tan(skew), thickness)
    corners = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]], axis=-1).reshape(-1, 4)
    freedoms = (FREEDOMS * corners[:, :, None] + np.arange(FREEDOMS)).reshape(-1, 20)
    places = np.repeat(freedoms, 20, axis=1).ravel(), np.tile(freedoms, 20).ravel()
    stiffness = sparse.csr_array((np.tile(matrix.ravel(), len(corners)), places))
    forces = np.bincount(FREEDOMS * corners.ravel() + W, minlength=stiffness.shape[0]) * side**2 * np.cos(skew) / 4
    free = np.ones((cells + 1, cells + 1, FREEDOMS), dtype=bool)
    free[..., [U, V]] = False
    for edge in (0, -1):
        free[edge, :, held[0]] = free[:, edge, held[1]] = False
    kept = np.flatnonzero(free)
    displacements = np.zeros(free.shape)
    displacements[free] = spsolve(stiffness[kept][:, kept].tocsc(), forces[kept])
    return displacements[cells // 2, cells // 2, W]


@given(length=sizes, width=sizes, tan=skews, splay=st.floats(0, 0.5), seed=seeds)
def test_shell_takes_constant_strain_and_curvature_exactly(length, width, tan, splay, seed):
    (ux, uy, vx, vy, kx, ky, kxy), y = np.random.default_rng(seed).normal(size=7), np.array([0, width, 0, width])
    x = np.array([0, 0, length, length]) + (tan + np.array([0, 0, splay, splay])) * y
    deflection = kx * x**2 / 2 + ky * y**2 / 2 + kxy * x * y
    nodal = np.column_stack([ux * x + uy * y, vx * x + vy * y, deflection, kx * x + kxy * y, ky * y + kxy * x]).ravel()
    strains = shell_strains(length, y[:2], (tan, tan + splay))
    assert strains.membrane[0] @ nodal == approx(np.tile([ux, vy, uy + vx], (4, 1)), abs=1e-9)
    assert strains.curvature[0] @ nodal == approx(np.tile([kx, ky, 2 * kxy], (4, 1)), abs=1e-9)
    assert strains.shear[0] @ nodal == approx(0, abs=1e-9)


@given(length=sizes, width=sizes, height=sizes, tan=skews, taper=st.floats(0, 1), seed=seeds)
def test_brick_takes_constant_strain_exactly(length, width, height, tan, taper, seed):
    places = CORNERS * [length, width, height] / 2
    places[:, 0] += tan * places[:, 1]
    places[[4, 6], 2] -= taper * height
    g = np.random.default_rng(seed).normal(size=(3, 3))
    rows = brick_strains(places[None], isotropic(1.0, 0.2)).rows[0]
    expected = [g[0, 0], g[1, 1], g[2, 2], g[0, 1] + g[1, 0], g[0, 2] + g[2, 0], g[1, 2] + g[2, 1]]
    assert rows @ (places @ g.T * [1, 1, -1]).ravel() == approx(np.tile(expected, (8, 1)), abs=1e-8)


def test_elements_move_freely_only_as_rigid_bodies():
    elastic = isotropic(1.0, 0.2)
    brick = brick_strains((CORNERS @ [[1, 0, 0], [0.2, 0.5, 0], [0, 0, 0.5]])[None], elastic).stiffness(elastic)[0]
    for matrix in (shell_matrix(2.0, 1.0, 0.4, 0.2), brick):
        values = np.linalg.eigvalsh(matrix)
        assert (values < 1e-10 * values.max()).sum() == 6


def test_one_slender_brick_bends_without_locking():
    length, depth, elastic = 20.0, 0.5, isotropic(1.0, 0.3)
    strains = brick_strains(CORNERS[None] * [length, 1, depth] / 2, elastic)
    matrix, forces = strains.stiffness(elastic)[0], np.zeros((8, 3))
    forces[:, 0] = CORNERS[:, 0] * CORNERS[:, 2] / (2 * depth)
    assert forces.ravel() @ np.linalg.pinv(matrix, 1e-12) @ forces.ravel() == approx(length / (depth**3 / 12), rel=1e-3)


@pytest.mark.parametrize("thickness", [1e-2, 1e-4])
def test_square_plates_match_the_classical_solutions_however_thin(thickness):
    assert plate_deflection(16, thickness, ([W, TWIST], [W, ROTATION])) == approx(0.00406, rel=0.005)
    assert plate_deflection(16, thickness, ([W, ROTATION, TWIST],) * 2) == approx(0.00126, rel=0.01)


def test_morleys_rhombic_plate_is_approached_from_below():
    # Morley (1963): 0.000408 q a^4 / D for 30 degrees. The corners' singularity makes every element slow here.
    coarse, fine = (plate_deflection(cells, 0.01, ([W], [W]), np.radians(60)) for cells in (16, 48))
    assert coarse < fine == approx(0.000408, rel=0.04)


def test_levy_plate_matches_the_infinite_strip_under_a_point_load():
    slab = bridge(SLAB, spans=["4 m"], width="26 m", roadway="26 m", deck__strips=13)
    plate = PlateModel(slab, rigidities=Rigidities(*np.ones((3, 13))))
    assert by_girder(plate, "deflection", 2.0, point_load(2.0, 0.0))[6] == approx(0.01695 * 4**2, rel=0.01)


@given(lines=st.integers(1, 6), block=st.integers(1, 5), seed=seeds)
def test_block_solver_matches_a_dense_solve(lines, block, seed):
    random, (row, column) = np.random.default_rng(seed), np.triu_indices(2 * block)
    entries, upper = random.normal(size=(lines, len(row))) + 12 * block * (row == column), np.zeros((42, 42))
    for line, values in enumerate(entries):
        upper[line * block + row, line * block + column] += values
    matrix = (upper + np.triu(upper, 1).T)[: lines * block, : lines * block]
    # The cases begin on different lines, in no order, and one may have no load at all.
    forces = random.normal(size=(len(matrix), 4)) * (np.arange(len(matrix))[:, None] >= random.integers(0, 20, 4))
    factor, expected = Factorisation(Pattern(block, row, column), entries), np.linalg.solve(matrix, forces)
    assert factor.solve(forces) == approx(expected)
    assert factor.solve(sparse.csc_array(forces)) == approx(expected)
    assert factor.solve(sparse.csc_array(forces), np.array([block - 1])) == approx(expected[block - 1 :: block])
