"""`analyze`, `rate` and the console's rating, each beside release 1 in the same run.

python -m benchmarks.speed [--rounds N] [--only PART] [JOB ...]     (in a git clone; the two sample jobs always run)
"""

import argparse
import compileall
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median

import psutil

from fieldtest import load_job
from fieldtest.console.field_rating import rate_so_far, write_report
from fieldtest.console.worker import Worker

RELEASE_1 = "82597f8"
ROOT = Path(__file__).parents[1]
SAMPLES = [ROOT / "sample_runs" / name for name in ("riverside", "simulated")]

TEE_BEAMS = """
spans = [{spans}]
width = "{width} ft"
roadway = "{roadway} ft"
skew = "{skew} deg"
materials.concrete = {{ kind = "concrete", fc = "4 ksi" }}
materials.rebar = {{ kind = "steel", fy = "60 ksi" }}
deck = {{ thickness = "8 in", material = "concrete" }}

[girders]
count = {girders}
spacing = "8 ft"
material = "concrete"
section = {{ shape = "rectangle", width = "18 in", depth = "32 in" }}
bars = [
    {{ area = "10 in^2", height = "4.5 in", material = "rebar" }},
    {{ area = "11 in^2", height = "37 in", material = "rebar" }},
]
stirrups = [{{ area = "0.4 in^2", spacing = "9 in", material = "rebar" }}]
"""

# It loads all that a rating needs by rating once, so that the second rating is timed without any start-up.
WITHOUT_START_UP = """
import sys, time, fieldtest
fieldtest.rate(sys.argv[1])
began = time.perf_counter()
fieldtest.rate(sys.argv[2])
print(time.perf_counter() - began)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def unpack_release(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE_1, "fieldtest"], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def started(tree: Path, *arguments: object, output: int = subprocess.DEVNULL) -> psutil.Popen:
    command, env = [sys.executable, *map(str, arguments)], os.environ | {"PYTHONPATH": str(tree)}
    return psutil.Popen(command, cwd=tree, env=env, stdout=output, stderr=subprocess.DEVNULL)


def cost(tree: Path, *arguments: object) -> Cost:
    """Wall time, and the peak memory of all of the command's processes together."""
    began, peak, process = time.perf_counter(), 0, started(tree, "-m", "fieldtest", *arguments)
    children: list[psutil.Process] = []
    for tick in count():
        if process.poll() is not None:
            break
        with suppress(psutil.Error):
            # Finding them reads every process's entry, on a core that the command may want.
            children = children if tick % 10 else process.children()
            peak = max(peak, sum(one.memory_info().rss for one in (process, *children)))
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"fieldtest {' '.join(map(str, arguments))} failed in {tree}")
    return Cost(time.perf_counter() - began, peak / 1e6)


def side_by_side(label: str, release: Path, rounds: int, *arguments: object) -> list[Cost]:
    """Medians, for release 1 and then for this checkout. They take turns, so that both meet the same disturbances."""
    turns = [[cost(tree, *arguments) for tree in (release, ROOT)] for _ in range(rounds)]
    old, new = (
        Cost(median(c.seconds for c in own), median(c.megabytes for c in own)) for own in zip(*turns, strict=True)
    )
    print(
        f"{label}: {old.seconds:.1f} s to {new.seconds:.1f} s, {old.seconds / new.seconds:.2f} times as fast; "
        f"{old.megabytes:.0f} MB to {new.megabytes:.0f} MB, {new.megabytes / old.megabytes:.2f} of it",
        flush=True,
    )
    return [old, new]


def tee_beams(folder: Path, spans: int, girders: int, skew: int = 0) -> Path:
    sizes = {"spans": ", ".join(['"50 ft"'] * spans), "width": 8 * girders - 2, "roadway": 8 * girders - 4}
    path = folder / f"{spans}-by-{girders}-at-{skew}.toml"
    path.write_text(TEE_BEAMS.format(girders=girders, skew=skew, **sizes))
    return path


def growth(folder: Path, rounds: int) -> None:
    def seconds(*size: int) -> float:
        bridges = tee_beams(folder, 1, 3), tee_beams(folder, *size)
        runs = (started(ROOT, "-c", WITHOUT_START_UP, *bridges, output=subprocess.PIPE) for _ in range(rounds))
        return median(float(run.communicate()[0]) for run in runs)

    for small, large in (((1, 4), (4, 10)), ((1, 6), (5, 12))):
        few, many = seconds(*small), seconds(*large)
        print(f"spans and girders {small} to {large}: {few:.2f} s to {many:.2f} s, {many / few:.1f} times", flush=True)


def one_more_run(path: Path, folder: Path) -> list[float]:
    """The console's worker has rated all but the last loaded run. The seconds to its next rating, and to the final."""
    job, worker, seconds = load_job(path), Worker(), []
    last = [run for run in job.test.runs if run.loaded][-1]
    before = replace(job, test=job.test.model_copy(update={"runs": tuple(r for r in job.test.runs if r is not last)}))
    afresh = partial(rate_so_far, afresh=True)
    for call in ((rate_so_far, before), (write_report, folder / "console"), (rate_so_far, job), (afresh, job)):
        began = time.perf_counter()
        worker.submit(call, lambda _: None, sys.exit)
        while worker.busy:
            worker.poll(1.0)
        seconds.append(time.perf_counter() - began)
    worker.close()
    return [seconds[2], seconds[2] + seconds[3]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=("analyze", "rate", "growth"))
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        release = unpack_release(folder / "release")
        for tree in (release, ROOT):
            compileall.compile_dir(tree / "fieldtest", quiet=1)
        for job in [*SAMPLES, *(job.resolve() for job in asked.jobs)] if asked.only in (None, "analyze") else ():
            old, new = side_by_side(
                f"analyze {job.name}", release, asked.rounds, "analyze", job, "-o", folder / job.name
            )
            waits = zip(*(one_more_run(job, folder) for _ in range(asked.rounds)), strict=True)
            for label, wait in zip(("provisional", "final"), map(median, waits), strict=True):
                shares = f"{wait / new.seconds:.2f} of this, {wait / old.seconds:.2f} of release 1"
                print(f"  one more run, {label}: {wait:.1f} s, {shares}", flush=True)
        for size in ((3, 10, 0), (5, 12, 0), (3, 10, 20)) if asked.only in (None, "rate") else ():
            label = "rate {} spans by {} girders, skew {}".format(*size)
            side_by_side(label, release, asked.rounds, "rate", tee_beams(folder, *size), "--json")
        if asked.only in (None, "growth"):
            growth(folder, asked.rounds)


if __name__ == "__main__":
    main()
