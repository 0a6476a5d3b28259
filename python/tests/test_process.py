"""Threads, signals, bounds and forks. The system here would take hours, so a test that ends was stopped."""

import multiprocessing
import os
import signal
import threading

import pytest
from systems import katsura

import escalier

ENDLESS = katsura(18)
PRIME = 2**31 - 1


def test_a_timeout_is_a_timeout_error_and_other_threads_run_meanwhile():
    ran = threading.Event()
    seen = []
    threading.Timer(0.05, ran.set).start()
    with pytest.raises(TimeoutError) as caught:
        escalier.groebner(
            ENDLESS, field=PRIME, timeout=1, progress=lambda progress: seen.append((progress, ran.is_set()))
        )
    assert isinstance(caught.value, escalier.Error)
    assert isinstance(seen[-1][0], escalier.Progress) and seen[-1][1]


def test_ctrl_c_leaves_the_ideal_usable():
    ideal = escalier.Ideal(ENDLESS, escalier.Ring([f"x{index}" for index in range(18)], PRIME))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        ideal.groebner_basis()
    assert (ideal + escalier.Ideal("x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10", ideal.ring)).dimension() is None


def test_a_memory_bound_is_a_memory_error():
    with pytest.raises(MemoryError):
        escalier.groebner(ENDLESS, field=PRIME, max_memory=20 << 20)


def test_an_overflow_does_not_end_the_process():
    ring = escalier.Ring("x", parameters="t")
    power = ring("t")
    with pytest.raises(escalier.Error):
        for _ in range(40):
            power = power * power


def size_of_basis(count):
    return len(escalier.groebner(katsura(count), field=PRIME, threads=2))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_it_works_after_fork():
    expected = size_of_basis(10)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(size_of_basis, [10, 10]).get(120) == [expected] * 2
