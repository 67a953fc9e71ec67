"""What the processes of one test run share. Workers inherit the environment that is set here."""

import os
from tempfile import TemporaryDirectory

# The workers already fill the cores. numpy reads this on import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        folder = TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        os.environ["SCREENING_TESTS_FOLDER"] = folder.name
