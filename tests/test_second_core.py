import os
import subprocess
import sys
import time
from functools import partial

import pytest

from fieldtest import second_core as sharing
from fieldtest.errors import InputError
from fieldtest.second_core import Errands, Tasks, second_core, shared


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(sharing, "cores", lambda: 2)
    with second_core():
        yield


def once_lent(task):
    tasks = Tasks([task])
    while tasks.waiting:
        time.sleep(0.01)
    return tasks.results()[0]


def refuse():
    raise InputError("No such girder.")


def die_unless_in(process):
    return "done" if os.getpid() == process else os._exit(1)


def wait_for(path):
    while not path.exists():
        time.sleep(0.01)


def note(path, word):
    with path.open("a") as log:
        print(word, file=log)


def test_tasks_run_in_another_process_and_keep_their_order(two_cores):
    assert once_lent(os.getpid) != os.getpid()
    assert once_lent(partial(print, "noise")) is None
    assert shared(partial(pow, base, 2) for base in range(50)) == [base**2 for base in range(50)]


def test_an_error_over_there_is_raised_here(two_cores):
    with pytest.raises(InputError, match="No such girder"):
        once_lent(refuse)


def test_the_work_is_finished_if_the_other_process_dies(two_cores):
    assert once_lent(partial(die_unless_in, os.getpid())) == "done"
    assert shared([os.getpid] * 3) == [os.getpid()] * 3


def test_errands_are_left_to_the_other_process_while_it_lives(two_cores):
    assert os.getpid() not in Errands([os.getpid] * 3).results()
    assert Errands([partial(die_unless_in, os.getpid()), os.getpid]).results() == ["done", os.getpid()]
    assert Errands([os.getpid]).results() == [os.getpid()]


def test_errands_go_before_older_tasks(two_cores, tmp_path):
    Tasks([partial(wait_for, tmp_path / "both are offered")])
    task = Tasks([partial(note, tmp_path / "log", "task")])
    Errands([partial(note, tmp_path / "log", "errand")])
    (tmp_path / "both are offered").touch()
    while task.waiting:
        time.sleep(0.01)
    task.results()
    assert (tmp_path / "log").read_text().split() == ["errand", "task"]


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (script := tmp_path / "mine.py").write_text(
        "import os, sys, time\nfrom fieldtest import second_core as s\n"
        "open(sys.argv[0] + '.log', 'a').write('ran')\ns.cores = lambda: 2\n"
        "with s.second_core():\n    tasks = s.Tasks([os.getpid])\n    while tasks.waiting: time.sleep(0.01)\n"
        "    assert tasks.results() != [os.getpid()]\n"
    )
    subprocess.run([sys.executable, script], check=True, timeout=120)
    assert (tmp_path / "mine.py.log").read_text() == "ran"
