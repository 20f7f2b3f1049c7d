"""HTML from templates. Everything that is not marked as markup is escaped, so users' text stays text."""

import math
import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fieldtest import __version__
from fieldtest.units import UnitSystem, display_unit


@cache
def environment() -> Environment:
    templates = Environment(
        loader=PackageLoader("fieldtest.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"fixed": _fixed, "percent": _percent, "figures": _figures, "words": words}
    return templates


def prepare(template: str) -> None:
    """Compile it and those that it includes, which takes longer than filling them in."""
    source = Path(environment().get_template(template).filename or "").read_text(encoding="utf-8")
    for name in re.findall(r'{% (?:include|extends|from|import) "(.+?)"', source):
        prepare(name)


def render(template: str, units: UnitSystem, **values: Any) -> Markup:
    """In a template, `unit("moment")` is the reader's unit, with `.label`, `.number(si)` and `.text(si)`."""
    page = environment().get_template(template)
    return Markup(page.render(unit=lambda quantity: display_unit(quantity, units), version=__version__, **values))


def _fixed(value: float | None, decimals: int = 2) -> str:
    return "–" if value is None or math.isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}"


def _percent(share: float | None, decimals: int = 0) -> str:
    return "–" if share is None or math.isnan(share) else f"{_fixed(100 * share, decimals)}\u00a0%"


def _figures(value: float) -> str:
    """About three significant figures, with no exponent."""
    decimals = 2 if 0.1 <= value < 10 else 1 - math.floor(math.log10(value or 10))
    return _fixed(value, min(max(decimals, 0), 6))


def words(name: str) -> str:
    return name.replace("_", " ").replace("iii", "III").replace(" ii", " II")
