import html
import re

import pytest

from fieldtest.models import build_model
from fieldtest.rating import governing, rate_by_code, rate_by_model
from fieldtest.report.rating_sheets import rating_sections
from fieldtest.report.rating_tables import rating_tables
from tests.rating.bridges import SLAB, STEEL, TEE, TYPE_II, bars, bridge

EVERYTHING = {
    "methods": ["lrfr", "lfr"],
    "vehicles": ["design", "SU7"],
    "trucks": {"<img src=x>": {"axles": "40 kip"}},
    "factors": {"impact": 0.2},
    "diagnostic": {"girder": 2, "measured": "100 ue", "calculated": "120 ue", "test_vehicle": {"axles": "50 kip"}},
    "proof": {"carried": {"axles": "90 kip"}},
}
WEAK = bridge(TEE, girders__bars=[bars(5.5, 4)], rating=EVERYTHING | {"reverse_cracks": [{"girders": 1}]})


@pytest.fixture(scope="module")
def weak():
    return [rate_by_code(WEAK), rate_by_model(WEAK, build_model(WEAK, "grillage"))]


def sums(page):
    """Each sheet's arithmetic as a checker would key it in, and its printed result."""
    for line in re.findall(r'class="arithmetic">RF = (.*?) = <b>(.*?)</b>', page, flags=re.S):
        yield eval(" ".join(line[0].split()).replace("×", "*").replace("−", "-")), float(line[1])


@pytest.mark.parametrize(("base", "units"), [(TYPE_II, "us"), (STEEL, "si"), (SLAB, "us")])
def test_the_printed_numbers_of_every_sheet_give_its_factor(base, units):
    described = bridge(base, rating=EVERYTHING)
    rated = rate_by_code(described)
    page = rating_sections(described, [rated], units)
    worked, printed = zip(*sums(page), strict=True)
    assert len(worked) >= 8
    assert worked == pytest.approx(printed, rel=0.01)
    assert printed[0] == pytest.approx(governing(rated.ratings).factor, abs=5e-4)
    assert not re.search(r">-?(nan|inf)\b", page)


def test_the_sections_show_postings_tests_and_overrides_and_keep_names_as_text(weak):
    page = rating_sections(WEAK, weak, "us")
    text = html.unescape(re.sub(r"<[^>]+>", " ", page))
    for expected in ("Code factors", "Model as drawn", "Diagnostic test", "Proof test", "reverse crack", "<img src=x>"):
        assert expected in text
    assert "to 0.2; the standard value is 0.33" in text
    assert "<img" not in page
    worst = min(
        (one for one in weak[1].ratings if (one.method, one.vehicle) == ("lrfr", "SU7")), key=lambda one: one.factor
    )
    assert f'class="number low">{38.75 * (worst.factor - 0.3) / 0.7:.1f}<' in page


def test_each_row_of_the_table_holds_its_own_arithmetic_in_the_readers_units(weak):
    us, si = (rating_tables(WEAK, weak, units) for units in ("us", "si"))
    rows = us["ratings"]
    capacity = rows["condition and system"] * rows["phi"] * rows["Rn"]
    factors = (capacity - rows["gamma DC"] * rows["DC"] - rows["gamma DW"] * rows["DW"]) / (
        rows["gamma LL"] * rows["LL+IM"]
    )
    assert list(factors) == pytest.approx(list(rows["factor"]))
    assert list(si["ratings"]["station (m)"]) == pytest.approx(list(rows["station (ft)"] * 0.3048))
    assert {"rating_summary", "diagnostic_adjustment", "proof_loads", "shear_methods", "dead_loads"} <= set(us)


def test_a_bridge_that_cannot_be_rated_says_why():
    bare = bridge(TEE, girders__bars=None)
    page = rating_sections(bare, [rate_by_code(bare)], "us")
    assert "This rating is incomplete" in page
    assert "no bottom reinforcement" in page
    assert list(rating_tables(bare, [rate_by_code(bare)], "us")) == ["not_rated"]
