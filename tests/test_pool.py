import threading

from bspet_core import pool
from bspet_core.language import _, speaking
from bspet_core.pool import Batch, run_all


def translated(text, _stop):
    return _(text)


def test_workers_speak_the_callers_language():
    with speaking("es"):
        assert run_all(translated, ["Seed"] * 3, Batch(threads=2)) == ["Semilla"] * 3
    assert run_all(translated, ["Seed"], Batch()) == ["Seed"]


def test_closing_ends_a_batch(monkeypatch):
    monkeypatch.setattr(pool, "CLOSING", closing := threading.Event())
    begun = []

    def until_stopped(task, stop):
        begun.append(task)
        closing.set()
        while not stop():
            threading.Event().wait(0.01)

    assert (run_all(until_stopped, range(5), Batch(threads=1)), begun) == ([], [0])
