import gc
import os

import pytest

# Tests run side by side, and the matrices are small. test_cores.py and test_threads.py use more cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("GEARPAIR_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The modules and the tests stay to the end, so a search for garbage among them would only cost time."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()
