import subprocess
import sys
from pathlib import Path

RIVERSIDE = Path(__file__).parents[1] / "sample_runs" / "riverside"
SLOW = {"civilpy", "h5py", "matplotlib", "pandas", "pint", "scipy.optimize", "scipy.signal", "scipy.stats"}


def loaded_by(script):
    command = [sys.executable, "-c", f"import sys; {script}; print(*sys.modules)", RIVERSIDE]
    return SLOW & set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_a_rating_waits_for_no_library_that_it_does_not_use():
    assert loaded_by("import fieldtest; fieldtest.rate(sys.argv[1], model='grillage').as_dict()") == set()


def test_one_core_needs_only_the_library_for_tables_and_the_other_only_that_for_figures():
    assert loaded_by("import fieldtest.report.main_report") == {"pandas"}
    assert loaded_by("import fieldtest.report.drawings") == {"matplotlib"}
