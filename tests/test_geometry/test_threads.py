"""A loop shared between threads gives what one thread would."""

import threading

import pytest

from geometry._base.errors import InputError, collected_warnings, warn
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
