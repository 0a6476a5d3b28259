"""Guesses on executors, and journals."""

import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from systems import quadrics

import escalier

# It has a point for each square, so a lost share would show.
PARABOLA = ["x^2 = y", "z = x*y + 1"]
PRIME = 10007


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(2)
        self.shares = []

    def submit(self, work, task, start, end):
        self.shares.append((start, end))
        return super().submit(work, task, start, end)


def recorded(path):
    lines = path.read_text().splitlines()[2:] if path.exists() else []
    return [tuple(map(int, line.split()[:2])) for line in lines if "#" in line]


def test_shares_cover_the_guesses_once():
    system, secret = quadrics(31, 5, 10, 1)
    with Counting() as executor:
        assert escalier.solve(system, field=31, guess=2, executor=executor) == [secret]
    assert [number for share in executor.shares for number in range(*share)] == list(range(31**2))
    parts = [escalier.solve(system, field=31, guess=2, part=(number, 3)) for number in (1, 2, 3)]
    assert sorted(parts, key=len) == [[], [], [secret]]


def test_the_first_point_cancels_the_rest():
    with Counting() as executor:
        [point] = escalier.solve(["x = y + 1"], field=2**31 - 1, guess=1, executor=executor, any=True)
    assert point["x"] == point["y"] + 1 and len(executor.shares) < 1000


def test_a_timeout_bounds_the_whole_run():
    with Counting() as executor, pytest.raises(TimeoutError):
        escalier.solve(["x = y", "x = y + 1"], field=2**61 - 1, guess=1, executor=executor, timeout=0.3)


def test_a_timeout_stops_the_shares_that_run():
    futures = []

    class Keeping(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    with Keeping(1) as executor, pytest.raises(TimeoutError, match="after 0 guesses"):
        escalier.solve(quadrics(31, 22, 30, 1)[0], field=31, guess=2, executor=executor, timeout=0.5)
    assert isinstance(futures[0].exception(), TimeoutError)


def test_a_journal_resumes_and_refuses_another_system(tmp_path):
    path = tmp_path / "run.journal"
    arguments = {"field": "3[a]/(a^2+1)", "guess": 1, "journal": path}
    points = escalier.solve(PARABOLA, "y,z,x", **arguments)
    path.write_bytes(path.read_bytes()[:-5])
    with Counting() as executor:
        assert escalier.solve(PARABOLA, "y,z,x", executor=executor, **arguments) == points
    assert len(points) == 9 and 0 < len(executor.shares) < 9
    with pytest.raises(escalier.JournalError, match="another system"):
        escalier.solve(["x^2 = y", "z = x*y"], "y,z,x", **arguments)


def expected_points():
    return sorted((x * x % PRIME, (x**3 + 1) % PRIME, x) for x in range(PRIME))


def test_a_killed_worker_loses_nothing():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(progress):
            if victims and 0 < progress.done < progress.total:
                os.kill(victims.pop(), signal.SIGKILL)

        executor = client.get_executor()
        points = escalier.solve(PARABOLA, "y,z,x", field=PRIME, guess=1, executor=executor, progress=kill_one)
    assert not victims
    assert [tuple(point.values()) for point in points] == expected_points()


KILLED_RUN = """
import escalier, pickle, sys, time
from concurrent.futures import ThreadPoolExecutor
system, arguments = pickle.load(sys.stdin.buffer)
escalier.solve(system, executor=ThreadPoolExecutor(1), in_flight=2, progress=lambda _: time.sleep(0.2), **arguments)
"""


def test_a_killed_run_resumes(tmp_path):
    path = tmp_path / "run.journal"
    arguments = {"variables": "y,z,x", "field": PRIME, "guess": 1, "journal": path}
    with subprocess.Popen([sys.executable, "-c", KILLED_RUN], stdin=subprocess.PIPE, cwd=Path(tmp_path)) as run:
        run.stdin.write(pickle.dumps((PARABOLA, arguments)))
        run.stdin.close()
        while len(recorded(path)) < 4 and run.poll() is None:
            time.sleep(0.01)
        run.kill()
    done = sum(end - start for start, end in recorded(path))
    assert 0 < done < PRIME
    with Counting() as executor:
        points = escalier.solve(PARABOLA, executor=executor, **arguments)
    assert [tuple(point.values()) for point in points] == expected_points()
    assert sum(end - start for start, end in executor.shares) == PRIME - done
