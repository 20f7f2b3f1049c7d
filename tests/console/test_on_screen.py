"""What the X screen shows, which is not always what the window would draw if it were asked."""

import subprocess
import sys
import tomllib

import numpy as np
import pytest
from pytest import approx

from fieldtest.recording import Channel, Recording, write_recording
from fieldtest.units import parse_quantity
from tests.console.x_screen import missing_tools, x_screen

RIG = "".join(
    f'[[sensors]]\nname = "{kind}"\nkind = "{kind}"\n' for kind in ("strain_gauge", "displacement", "accelerometer")
)
RECORD_TAB, STRIPS = (170, 20), np.s_[75:690, 320:1015]


@pytest.fixture
def screen(tmp_path):
    if missing_tools():
        pytest.skip(f"needs {' and '.join(missing_tools())}")
    with x_screen(tmp_path) as screen:
        probe = [sys.executable, "-c", "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"]
        if subprocess.run(probe, env=screen.environment, capture_output=True).returncode:
            pytest.skip("Qt lacks the libraries for an X screen")
        yield screen


def charts(picture):
    """Where the traces are in each chart, as found from the long line of its left axis."""
    grey = (picture.max(axis=2) < 200) & (np.ptp(picture, axis=2) < 30)
    axis = int(grey.sum(axis=0).argmax())
    edges = np.flatnonzero(np.diff(grey[:, axis], prepend=False, append=False)).reshape(-1, 2)
    return [np.ptp(picture[top:bottom, axis + 2 :], axis=2) > 80 for top, bottom in edges if bottom - top > 80]


def height(trace):
    """As a share of its chart's."""
    rows = np.flatnonzero(trace.any(axis=1))
    return np.ptp(rows) / len(trace) if len(rows) else 0.0


def peak(trace):
    """Where it is highest, as a share of its chart's width."""
    top = np.flatnonzero(trace.any(axis=1))[0]
    return np.nonzero(trace[top : top + 5])[1].mean() / trace.shape[1]


def test_the_strip_charts_follow_a_crossing(screen, tmp_path):
    """Something heavy is on the simulated bridge from 6 to 16 s, and again every 20 s."""
    (tmp_path / "rig.toml").write_text(RIG)

    def showing(condition):
        found = charts(screen.picture()[STRIPS])
        return found if len(found) == 3 and all(map(np.any, found)) and condition(*found) else None

    def has_left(strain, deflection, acceleration):
        """The deflection is back down, after a peak that is wholly in view."""
        now = np.flatnonzero(deflection[:, -25:].any(axis=1))
        low = len(now) and now[0] > 0.7 * len(deflection)
        return low and height(deflection) > 0.3 and 0.2 < peak(deflection) < 0.85

    with screen.console(tmp_path / "rig.toml", "--simulate"):
        screen.click(*RECORD_TAB)
        screen.until(lambda: showing(lambda strain, *_: height(strain) > 0.3))
        # Asked of the screen until it holds, since a capture may fall between the halves of a frame.
        screen.until(lambda: showing(lambda s, d, a: has_left(s, d, a) and abs(peak(s) - peak(d)) < 0.03))
        _, _, acceleration = screen.until(lambda: showing(has_left))
    rows, columns = np.nonzero(acceleration)
    middle = np.median(rows)
    for side in (rows < middle - 3, rows > middle + 3):
        assert len(np.unique(columns[side] // 20)) >= len(np.unique(columns // 20)) - 2


def test_a_dragged_window_becomes_a_run(screen, starter):
    job = starter()
    before = (job / "test.toml").read_text(encoding="utf-8")
    times = np.arange(6000) / 10
    write_recording(Recording((Channel("G1", "m", 10.0, np.sin(times / 40)),)), job / "runs" / "day.h5")
    with screen.console(job / "runs" / "day.h5"):
        (trace,) = screen.until(lambda: [c for c in charts(screen.picture()[45:, 215:]) if height(c) > 0.5])
        columns = np.flatnonzero(trace.any(axis=0)) + 1366 - trace.shape[1]
        screen.xdotool("key", "x")
        start, end = np.interp([150, 450], [0, 600], columns[[0, -1]]).astype(int)
        screen.drag(start, end, 300)
        # Qt hands out a key before mouse events that still wait, so the shading must first reach the drag's end.
        screen.until(lambda: screen.picture()[200, end - 6].min() < 240)
        screen.xdotool("key", "k")
        screen.until(lambda: "window" in tomllib.loads((job / "test.toml").read_text(encoding="utf-8"))["runs"][0])
    after = (job / "test.toml").read_text(encoding="utf-8")
    run = tomllib.loads(after)["runs"][0]
    assert run["file"] == "runs/day.h5"
    assert [parse_quantity(end, "time") for end in run["window"]] == approx([150, 450], abs=4)
    assert set(before.splitlines()) <= set(after.splitlines())
