import os

# Tests run side by side, and the matrices are small. test_cores.py and test_threads.py use more cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("GEARPAIR_THREADS", "1")
