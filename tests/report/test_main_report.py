import csv
import os
import shutil
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from playwright.sync_api import sync_playwright
from pytest import approx

import fieldtest
from fieldtest.job.load_test.runs import Run
from fieldtest.processing.health import Verdict
from fieldtest.report.illustrations import Illustrations
from tests.virtual import crawl, tee_in_bricks, usual_rig, virtual_job

BRIDGE, SENSOR, RUN = "<script>alert(1)</script> & Sons", "=1+1<b>$x^$", "@SUM(A1)<i>"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A simulated test whose names would run as markup, mathematics or formulas if they were not kept as text."""
    folder, truth = tmp_path_factory.mktemp("report"), tee_in_bricks().with_multipliers({"girder_2": 0.6})
    rig = usual_rig(truth.bridge)
    sensors = [s.model_copy(update={"name": SENSOR}) if s.name == "G1-bot" else s for s in rig.sensors]
    runs = [crawl("left", -2.6), crawl("centre", 0.0), crawl("right", 2.6), Run(name="ambient", kind="ambient")]
    job = virtual_job(
        folder,
        truth,
        truth.bridge.changed(name=BRIDGE),
        runs,
        rig.model_copy(update={"sensors": tuple(sensors)}),
        lambda _, values: values.update({name: -values[name] for name in {SENSOR} & set(values)}),
        units="si",
    )
    renamed = (job.test.runs[0].model_copy(update={"name": RUN}), *job.test.runs[1:])
    results = fieldtest.analyze(
        fieldtest.Job(folder, job.bridge, job.rig, job.test.model_copy(update={"runs": renamed}))
    )
    return results, fieldtest.write_results(results, folder / "out")


@pytest.fixture(scope="module")
def opened(written):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("FIELDTEST_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page, events = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True), []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(written[1].as_uri())
        yield page, events
        browser.close()


def test_the_report_needs_nothing_but_itself(written, opened):
    page, events = opened
    assert events == [written[1].as_uri()]
    assert page.locator("svg[role=img]").count() >= 10
    targets = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    assert [target for target in targets if page.locator(target).count() != 1] == []


def test_the_report_opens_with_the_decision_and_its_summary_has_the_ratings(written, opened):
    page, results = opened[0], written[0]
    assert "Girder 2 tested soft" in page.locator("#decision").inner_text()
    assert page.locator("#decision").bounding_box()["y"] < page.locator("nav").bounding_box()["y"]
    assert page.get_by_text("Simulated data").first.bounding_box()["y"] < 768
    factors = [f"{results.headlines[basis].factor:.2f}" for basis in ("code", "model", "calibrated")]
    assert page.locator("#summary .factor").all_inner_texts() == factors
    assert "Girder 2 is" in page.locator("#findings").inner_text()


def test_a_sensor_that_the_fit_finds_faulty_is_drawn_so(written):
    job, measured = written[0].job, written[0].measured
    illustrations = Illustrations()
    for verdict, marked in ((Verdict(), False), (Verdict("inconsistent", "It disagrees."), True)):
        verdicts = (verdict, *[Verdict()] * (len(measured.sensors) - 1))
        illustrations.begin(fieldtest.Results(job, replace(measured, verdicts=verdicts, modal_analyses={})))
        assert (">faulty<" in illustrations.finished()["layout"]) == marked


def test_names_stay_text_in_the_page(opened):
    page = opened[0]
    assert page.locator("h1").inner_text() == BRIDGE
    assert page.locator("script, td i, svg b").count() == 0
    assert SENSOR in page.locator("#findings").inner_text()
    assert page.locator("svg text", has_text=SENSOR).count() >= 2


def test_it_prints_within_the_width_of_the_paper(opened):
    page = opened[0]
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 less the margins
    try:
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
        assert page.pdf().startswith(b"%PDF")
    finally:
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 1366, "height": 768})


def test_tables_are_in_the_readers_units_and_hold_no_formula(written):
    results, report = written
    with (report.parent / "tables/peaks.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["run"], rows[0]["sensor"], rows[0]["unit"]) == (f"'{RUN}", f"'{SENSOR}", "µε")
    assert float(rows[0]["measured"]) == approx(1e6 * results.as_dict()["runs"][RUN]["peaks"][SENSOR], rel=1e-5)
    book = load_workbook(report.parent / "tables/tables.xlsx")
    assert book["peaks"]["B2"].value == SENSOR
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
