import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldtest.rating.live_load.samples import Samples, loaded_lengths
from fieldtest.rating.stations import Stations


@given(st.integers(0, 1000))
def test_a_lane_load_covers_exactly_the_adverse_part_of_a_broken_line(seed):
    random = np.random.default_rng(seed)
    x, (line, other) = np.cumsum(random.uniform(0.1, 2, 9)), random.normal(size=(2, 9))
    fine = np.linspace(x[0], x[-1], 100_001)
    loaded, lengths = np.interp(fine, x, line) > 0, loaded_lengths(x, line)
    for ordinates in (line, other):
        assert lengths @ ordinates == pytest.approx(
            np.trapezoid(np.interp(fine, x, ordinates) * loaded, fine), abs=2e-3
        )


def test_a_line_is_read_up_to_the_ends_of_the_deck_and_is_nothing_beyond():
    samples = Samples.of(Stations.on([0, 10, 25], [4, 17]))
    for section in (0, 1):
        before, after, *weights = samples.around(np.array([-1, 0, 6.3, 25, 26]), np.array(section))
        line = 1 + samples.x[:, section]
        assert line[before] * weights[0] + line[after] * weights[1] == pytest.approx([0, 1, 7.3, 26, 0])
