"""A simulated test, worked with keys and mouse from zeroing to the rating."""

import json

import numpy as np
from pytest import approx

from fieldtest.console.practice import new_practice_job
from fieldtest.job.folder import load_job
from fieldtest.recording import read_recording
from fieldtest.units import KSI


def test_from_zeroing_to_the_rating(open_console, monkeypatch):
    folder, truth = new_practice_job()
    comments = [line for line in (folder / "test.toml").read_text().splitlines() if line.startswith("#")]
    crew = open_console(folder, "G2-mid-bot=reversed", stiffness=truth)
    session = crew.session
    crew.wait_until(2)

    assert crew.hears("not armed", "R").kind == "refused"
    assert crew.hears("passed the shunt check", "H").text.startswith("12 of 12")
    crew.click(crew.page.zero)
    crew.until(lambda: crew.page.summary.text() == "Zeroed. All 21 channels are live.")
    crew.until(lambda: abs(session.readings[0].value) < 1e-6)
    assert crew.page.tiles.words(0)[:2] == ("G1-mid-bot", "✓ shunt")

    crew.settle(6)
    crew.press("T")
    crew.click(crew.page.tiles, crew.page.tiles.tile(13).center())
    crew.until(lambda: crew.page.summary.text().startswith("G2-defl answered the tap.  1 of 21"))

    crew.press("F2")
    crew.until(lambda: not session.judge.busy)
    verdict = crew.record()
    assert (verdict.run, verdict.keep, session.chosen_run) == ("left", True, "centre")
    crew.until(lambda: crew.page.verdict.text() == "KEEP left.h5")
    assert "G2-mid-bot is reversed" in crew.page.evidence.toPlainText()
    assert crew.page.checklist.rows[0][0] == "☑ left"
    # The simulated girders are stiffer than drawn, and the truck ran over girder 1.
    assert session.live.peaks[12] / session.forecast.peaks[12] == approx(1 / truth["girders"], abs=0.04)
    assert (session.forecast.effect, session.forecast.shares.argmax()) == ("moment", 0)
    # With the truck gone, the shares are those of its peak.
    shares = crew.page.engineering.bars.opts["height"]
    assert (shares.sum(), shares.argmax()) == (approx(100), 0)

    table = crew.page.checklist
    crew.click(table.viewport(), table.visualItemRect(table.item(3, 0)).center())
    assert any("from those of left;" in check.text and check.passed for check in crew.record().checks)
    assert [crew.record().run for _ in range(2)] == ["centre", "right"]
    assert [run.files for run in load_job(folder).test.runs][2:] == ["runs/right.h5", "runs/left-again.h5", ""]
    assert [line for line in (folder / "test.toml").read_text().splitlines() if line.startswith("#")] == comments
    assert {event.kind for event in read_recording(folder / "runs" / "left.h5").events} >= {"zero", "shunt"}

    crew.press("F4")
    crew.click(crew.page.rate)
    crew.until(lambda: (crew.page.headline.text() and session.report) or session.rating_problem)
    ratings = json.loads((folder / "results" / "results.json").read_text())["ratings"]
    lowest = min(r["factor"] for r in ratings if (r["basis"], r["level"]) == ("calibrated", "inventory"))
    assert f"HL-93 inventory, calibrated: {lowest:.2f}" in crew.page.headline.text()
    assert "Girder 3 is" in crew.page.remarks.toPlainText()

    first = session.rating
    crew.click(crew.page.rate)
    crew.until(lambda: session.rating is not first and session.report)
    said = [event.text for event in session.events if "rating so far" in event.text]
    assert ["(provisional)" in text for text in said] == [False, True, False]
    assert session.rating == first

    bridge, asked = folder / "bridge.toml", []
    bridge.write_text(bridge.read_text().replace('fy = "60 ksi"', 'fy = "40 ksi"'))
    monkeypatch.setattr(session.rater, "submit", lambda call, *callbacks: asked.append(call[1]))
    session.rate()
    assert asked[0].bridge.materials["rebar"].fy == approx(40 * KSI)

    crew.press("F5", "V")
    crew.until(lambda: crew.page.charts.curves)
    one, again = (crew.page.charts.curves[name].getData()[1] for name in ("left", "left-again"))
    assert np.nanmax(np.abs(one - again)) < 0.05 * np.nanmax(one)
