import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from fieldtest.rating.roots import where_it_runs_out


@given(st.floats(0.05, 9.5), st.floats(0.3, 6))
def test_a_root_is_found_as_scipy_finds_it_and_never_short_of_it(capacity, power):
    def reserve(load):
        return capacity - (load + load**power) / 2

    found = where_it_runs_out(reserve, 0.0, 20.0, 1e-9)
    assert found == pytest.approx(brentq(reserve, 0, 20), abs=3e-8)
    assert reserve(found) <= 0


def test_each_equation_has_its_own_range():
    squares = np.array([[2.0, 9.0], [0.01, 400.0]])
    assert where_it_runs_out(lambda x: squares - x**2, 0.0, squares + 1, 1e-12) == pytest.approx(np.sqrt(squares))


@given(st.floats(0.01, 0.99))
def test_a_jump_is_found(place):
    found = where_it_runs_out(lambda x: np.where(x < place, 1 + x, -5.0), 0.0, 1.0, 1e-6)
    assert place <= found <= place + 1e-6


@pytest.mark.parametrize(("reserve", "end"), [(1.0, 3.0), (-1.0, 2.0)])
def test_without_a_root_it_ends_at_an_end_of_the_range(reserve, end):
    assert where_it_runs_out(lambda x: reserve + 0 * x, 2.0, 3.0, 1e-6) == pytest.approx(end, abs=1e-6)
