"""Work shared with a second process, which changes when a result is ready and never what it is.

Tasks are pure functions with their arguments. Whatever the other process has not begun, or cannot finish, is done by
the one that wants the result. It is a fresh interpreter on a pipe, so a caller's own script is never run again.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

T = TypeVar("T")

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
_ON_WINDOWS = ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS")
_PIPE = 1 << 20
"""Bytes. The thread that reads a result must wait its turn at the interpreter again for each pipeful."""
_open: list["_Partner"] = []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_seldom() -> None:
    """An analysis makes half a million lasting objects and next to no garbage, so a search for it is time lost."""
    gc.set_threshold(500_000)


@contextmanager
def second_core(*modules: str) -> Iterator[None]:
    """Tasks that begin inside this are shared, if there is a core to spare. The other process loads `modules` first."""
    partner = None
    if cores() > 1 and not _open:
        with suppress(OSError):
            _open.append(partner := _Partner(modules))
    try:
        yield
    finally:
        if partner:
            _open.pop().close()


class Tasks(Generic[T]):
    """They begin on the second core when it has nothing more urgent. Put the longest first."""

    urgency = 0

    def __init__(self, tasks: Iterable[Callable[[], T]]) -> None:
        self._tasks = list(tasks)
        self.waiting = deque(range(len(self._tasks)))
        self.done: dict[int, T] = {}
        self.lent = threading.Lock()
        """Held while the other process has one of them."""
        if _open and self._tasks:
            _open[0].offer(self, pickle.dumps(self._tasks, pickle.HIGHEST_PROTOCOL))

    def results(self) -> list[T]:
        self._see_begun()
        while self.lent.locked() and _open and (others := _open[0].oldest()):
            with suppress(Exception):  # It is raised again for whoever wants that result.
                others._do_last()
        with self.lent:
            # One that failed over there raises its error here.
            self.done |= {index: task() for index, task in enumerate(self._tasks) if index not in self.done}
        return [self.done[index] for index in range(len(self._tasks))]

    def _see_begun(self) -> None:
        while self.waiting:
            self._do_last()

    def _do_last(self) -> None:
        if (index := _taken(self.waiting.pop)) is not None:
            self.done[index] = self._tasks[index]()


class Errands(Tasks[T]):
    """Tasks that need a library which this process can do without. The other does them all."""

    urgency = 1

    def _see_begun(self) -> None:
        if _open:
            _open[0].wait_to_lend(self)


class _Awaited(Tasks[T]):
    urgency = 2


def begun(tasks: Iterable[Callable[[], T]]) -> Callable[[], list[T]]:
    """The other process starts on them at once. Calling the answer does the rest, and gives the results in order."""
    every = list(tasks)
    rest = _Awaited(every[1:])
    return lambda: [task() for task in every[:1]] + rest.results()


def shared(tasks: Iterable[Callable[[], T]]) -> list[T]:
    return begun(tasks)()


def _taken(pop: Callable[[], int]) -> int | None:
    try:
        return pop()
    except IndexError:
        return None


class _Partner:
    """The other process, and a thread that hands it one task at a time."""

    def __init__(self, modules: Iterable[str]) -> None:
        path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pipesize=_PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": path},
            creationflags=sum(getattr(subprocess, flag, 0) for flag in _ON_WINDOWS),
        )
        self._offers: list[tuple[Tasks[Any], bytes]] = []
        self._changed, self._closed = threading.Condition(), False
        self._thread = threading.Thread(target=self._hand_out, daemon=True)
        self._thread.start()

    def offer(self, tasks: Tasks[Any], pickled: bytes) -> None:
        with self._changed:
            self._offers += [] if self._closed else [(tasks, pickled)]
            self._changed.notify_all()

    def wait_to_lend(self, tasks: Tasks[Any]) -> None:
        """Until the other process has begun the last of them, or never will."""
        with self._changed:
            self._changed.wait_for(lambda: not any(one is tasks and one.waiting for one, _ in self._offers))

    def oldest(self) -> Tasks[Any] | None:
        return next((tasks for tasks, _ in self._offers if tasks.waiting and not isinstance(tasks, Errands)), None)

    def close(self) -> None:
        self._stop()
        self._process.kill()
        self._thread.join()
        with suppress(OSError), self._process:
            pass

    def _stop(self) -> None:
        with self._changed:
            self._offers, self._closed = [], True
            self._changed.notify_all()

    def _most_urgent(self) -> tuple[Tasks[Any], bytes] | None:
        """The oldest of those that are equally urgent."""
        with self._changed:
            self._changed.notify_all()
            while not self._closed:
                self._offers = [offer for offer in self._offers if offer[0].waiting]
                if self._offers:
                    return max(self._offers, key=lambda offer: offer[0].urgency)
                self._changed.wait()
        return None

    def _hand_out(self) -> None:
        held, requests, answers = None, self._process.stdin, self._process.stdout
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                pickle.load(answers)  # Nothing is lent until it has started.
                while offer := self._most_urgent():
                    tasks, pickled = offer
                    with tasks.lent:
                        if (index := _taken(tasks.waiting.popleft)) is not None:
                            _send(requests, (pickle.dumps(None) if tasks is held else pickled), pickle.dumps(index))
                            held = tasks
                            if answer := pickle.load(answers):
                                tasks.done[index] = pickle.loads(answer)
        finally:
            self._stop()


def serve() -> None:
    """The other process. It ends when its pipe closes, however its parent ended."""
    collect_seldom()
    requests, answers, sys.stdout = sys.stdin.buffer, os.fdopen(os.dup(1), "wb"), sys.stderr
    os.dup2(2, 1)
    for module in sys.argv[1:]:
        importlib.import_module(module)
    tasks: list[Callable[[], object]] = []
    answer = b""
    while True:
        _send(answers, pickle.dumps(answer))
        tasks, index, answer = pickle.load(requests) or tasks, pickle.load(requests), b""
        with suppress(Exception):
            answer = pickle.dumps(tasks[index](), pickle.HIGHEST_PROTOCOL)


def _send(pipe: Any, *pickles: bytes) -> None:
    pipe.writelines(pickles)
    pipe.flush()
