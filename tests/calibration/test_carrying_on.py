"""A fit that starts from an earlier one must still hear what the new readings say."""

from dataclasses import replace

import pytest

from fieldtest import process
from fieldtest.calibration.fit import calibrate
from fieldtest.models.catalogue import shell_model
from fieldtest.models.responses import wheel_loads
from tests.calibration.test_softness import CRACKS, SPAN, STRUCK, with_planted
from tests.models.structures import by_girder
from tests.virtual import VEHICLES, tee_in_bricks, virtual_job


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    measured = process(virtual_job(tmp_path_factory.mktemp("sound"), tee_in_bricks())).measured
    return calibrate(shell_model(measured.job.bridge), measured)


def test_damage_that_the_earlier_fit_had_not_seen_is_found(tmp_path, sound):
    measured = process(virtual_job(tmp_path, with_planted(STRUCK))).measured
    assert not sound.model.softening.damage
    assert [one.girder for one in calibrate(sound.drawn, measured, sound).model.softening.damage] == [4]


def test_a_sensor_that_has_gone_wrong_since_is_left_out(tmp_path, sound):
    def reads_low(_, values):
        values["G2-defl"] *= 0.6

    measured = process(virtual_job(tmp_path, tee_in_bricks(), faults=reads_low)).measured
    health = calibrate(sound.drawn, measured, sound).measurements.health
    assert [name for name, verdict in health.items() if verdict.status != "ok"] == ["G2-defl"]


def test_known_cracks_are_kept_once_whether_a_run_comes_or_goes(tmp_path):
    every = process(virtual_job(tmp_path, with_planted(CRACKS))).measured
    fewer, drawn = replace(every, as_recorded=every.as_recorded[1:]), shell_model(every.job.bridge)
    afresh = [calibrate(drawn, measured) for measured in (every, fewer)]
    for wanted, earlier in (afresh, afresh[::-1]):
        carried = calibrate(drawn, wanted.measurements, earlier)
        assert [cracks.name for cracks in carried.model.softening.cracks] == ["cracking"]
        loads = wheel_loads(VEHICLES["light"], SPAN / 2 + 5, -1.2)
        quick, full = (by_girder(fit.model, "moment", SPAN / 2, loads) for fit in (carried, wanted))
        assert quick == pytest.approx(full, abs=0.01 * full.max())
