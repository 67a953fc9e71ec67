"""Real processes that are killed, run out of room, race each other, or fail."""

import errno
import os
import resource
import signal
import subprocess
import time
from functools import partial

import duckdb
import pytest
from helpers import COMMAND, PAIR, SCENARIO, command, published, row, write

from screening.cli import maintenance
from screening.messages.commands import RunFailed
from screening.messages.pipeline import ImpossibleResult, UnexpectedFailure
from screening.storage import versions

pytestmark = pytest.mark.slow


@pytest.fixture
def project(tmp_path):
    return write(
        tmp_path, {"data/pair.csv": PAIR, "data/pair.yaml": SCENARIO, "screening.yaml": "figures: false"}
    )


def start(project, *extra):
    return subprocess.Popen(
        [*COMMAND, "run", project, *extra], stdout=subprocess.PIPE, text=True, start_new_session=True
    )


def wait_for(project, pattern, process):
    while not any(project.glob(pattern)):
        assert process.poll() is None, f"the run ended before {pattern}"
        time.sleep(0.002)


def whole_versions(project):
    found = versions.published(project)
    assert not any(maintenance.verify(version, recompute=False) for version in found)
    return [version.name for version in found]


def test_after_kill_9_at_each_phase_the_next_run_recovers(project):
    for moment in (
        ".screening/run-*/plan.json",
        ".screening/run-*/*/accuracy.duckdb",
        "results/.partial-*/tables",
    ):
        process = start(project)
        wait_for(project, moment, process)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        whole_versions(project)
    assert command("run", project).returncode == 0
    assert whole_versions(project) == ["v0001"] and not list(project.glob("results/.partial*"))


def test_jobs_that_outlive_their_run_cannot_publish_old_data(project):
    process = start(project, "--", "--quiet")  # with options for Snakemake there is no fork server
    wait_for(project, ".screening/run-*/*/load.duckdb", process)
    process.kill()  # Snakemake and its jobs go on
    write(project, {"data/pair.csv": PAIR.replace("80", "81")})
    assert command("run", project).returncode == 0
    assert whole_versions(project) == ["v0001"] and published(project, "accuracy").estimate[
        1
    ] == pytest.approx(88 / 101)


def test_two_runs_at_once_an_edit_meanwhile_and_an_open_database(project):
    first = start(project)
    wait_for(project, ".screening/run-*/*/load.duckdb", first)
    write(project, {"data/pair.csv": PAIR.replace("80", "81")})
    second = start(project)
    first.communicate()
    (project / "results/v0001/screening.duckdb").chmod(0o644)
    with duckdb.connect(project / "results/v0001/screening.duckdb"):  # for writing, as a user's client does
        assert "Waiting for another run" in second.communicate()[0]
    assert (first.returncode, second.returncode, whole_versions(project)) == (0, 0, ["v0001", "v0002"])
    assert [published(project, "accuracy", name).estimate[1] for name in ("v0001", "v0002")] == pytest.approx(
        [87 / 100, 88 / 101]
    )


def test_running_out_of_room_publishes_nothing_and_says_so(project):
    # The second limit is enough for each stage's database, but not for the published one.
    for size, log in ((1_000_000, "load-batch1.log"), (6_500_000, "publish-all.log")):
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))
        done = command("run", project, preexec_fn=limit)
        assert done.returncode == 1 and str(RunFailed()) in done.stdout and whole_versions(project) == []
        assert log in done.stdout and os.strerror(errno.EFBIG) in done.stdout
    assert command("run", project).returncode == 0


FAULT = """
import sys
if "prevalence" in sys.orig_argv or "screening.pipeline.server" in sys.orig_argv:
    from screening.analysis.prevalence import stage
    from screening.analysis.rows import rows
    sound = stage.tables
    def tables(inputs, fit):
        yield from sound(inputs, fit)
        if not inputs.settings.scenarios:
            yield rows("prevalence", population="p", test="A", method="posterior", estimate={})
    stage.tables = tables
"""


def run_with_fault(project, estimate):
    write(project, {"data/unlucky.csv": PAIR, "fault/sitecustomize.py": FAULT.format(estimate)})
    path = os.pathsep.join(filter(None, [str(project / "fault"), os.environ.get("PYTHONPATH")]))
    assert command("run", project, env=os.environ | {"PYTHONPATH": path}).returncode == 1
    assert set(published(project, "accuracy").dataset) == {"pair"}
    return row(published(project, "problems"), severity="error", dataset="unlucky")


def test_a_failure_in_one_datasets_statistics_refuses_it_alone_and_is_tried_again(project):
    problem = run_with_fault(project, "1 / 0")
    assert problem.code == UnexpectedFailure.code and "unlucky.log" in problem.message
    assert "ZeroDivisionError" in (project / ".screening/logs/failures/unlucky.log").read_text()
    assert command("run", project).returncode == 0 and row(published(project, "changes")).kind == "mended"


def test_an_impossible_result_is_never_published(project):
    problem = run_with_fault(project, "1.5")
    assert problem.code == ImpossibleResult.code
    assert "prevalence.estimate" in problem.message and "in_range" in problem.message
    assert "unlucky" not in set(published(project, "prevalence").dataset)
