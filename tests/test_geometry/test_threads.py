"""A loop shared between threads or forks gives what one thread would."""

import multiprocessing
import os
import sys
import threading

import pytest
from pairs import linear_case

from dynamics import Solver
from dynamics._response.simulate import steady_run
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.forks import in_background, in_forks
from geometry._base.threads import in_threads, thread_count


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setenv("GEARPAIR_THREADS", "2")


def test_values_and_warnings_keep_their_order_when_a_later_item_finishes_first():
    second_is_done = threading.Event()

    def work(item):
        if item == 0:
            assert second_is_done.wait(30)
        warn(f"item {item}")
        second_is_done.set()
        return 10 * item

    with collected_warnings() as said:
        assert list(in_threads(work, range(3))) == [0, 10, 20]
    assert said == ["item 0", "item 1", "item 2"]


def test_a_thread_that_hides_its_warnings_leaves_those_of_another():
    both_inside = threading.Barrier(2, timeout=30)

    def work(hides):
        if hides:
            with collected_warnings():
                both_inside.wait()
                warn("hidden")
                both_inside.wait()
        else:
            both_inside.wait()
            warn("shown")
            both_inside.wait()

    with collected_warnings() as said:
        list(in_threads(work, [True, False]))
    assert said == ["shown"]


def test_the_first_error_is_raised():
    def work(item):
        raise InputError(f"item {item}")

    with pytest.raises(InputError, match="item 0"):
        list(in_threads(work, range(4)))


def test_a_loop_inside_a_shared_one_has_one_thread():
    assert list(in_threads(lambda _: thread_count(), range(2))) == [1, 1]
    assert thread_count() == 2


@pytest.mark.parametrize("count", ["0", "-1", "many"])
def test_a_wrong_count_is_refused(monkeypatch, count):
    monkeypatch.setenv("GEARPAIR_THREADS", count)
    with pytest.raises(InputError, match="GEARPAIR_THREADS"):
        thread_count()


@pytest.fixture
def forking(monkeypatch):
    if sys.platform != "linux":
        pytest.skip("forks are used on Linux only")
    monkeypatch.setenv("GEARPAIR_FORK", "1")


def test_forks_give_values_and_warnings_in_order(forking):
    def work(item):
        warn(f"item {item}")
        return item, os.getpid(), thread_count()

    with collected_warnings() as said:
        items, processes, threads = zip(*in_forks(work, range(5)), strict=True)
    assert (items, said) == ((0, 1, 2, 3, 4), [f"item {item}" for item in range(5)])
    assert len(set(processes) - {os.getpid()}) == 2
    assert set(threads) == {1}


def test_what_a_dead_fork_left_is_done_here(forking):
    parent = os.getpid()
    assert list(in_forks(lambda item: item if os.getpid() == parent else os._exit(1), range(5))) == [0, 1, 2, 3, 4]


def test_an_error_in_a_fork_is_raised_here(forking):
    with pytest.raises(ZeroDivisionError):
        list(in_forks(lambda item: 1 / item, [1, 0, 2]))


def test_a_fork_whose_value_is_not_wanted_is_ended(forking):
    with in_background(os.getpid) as fork:
        assert fork() == fork() != os.getpid()
    others = multiprocessing.active_children()
    with in_background(threading.Event().wait):
        assert len(multiprocessing.active_children()) == len(others) + 1
    assert multiprocessing.active_children() == others


def test_ctrl_c_does_not_wait_for_the_runs_of_other_threads():
    loaded = linear_case()
    run, is_running = steady_run(loaded.system, loaded.operation, Solver("compiled")), threading.Event()

    def work(item):
        if item == 0:
            assert is_running.wait(30)
            raise KeyboardInterrupt
        is_running.set()
        while run.cycles < 20_000:
            run.go(1)

    with pytest.raises(KeyboardInterrupt):
        list(in_threads(work, range(2)))
    assert run.cycles < 20_000
