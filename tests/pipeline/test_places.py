"""Real runs in places that lack something, and under plain Snakemake."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from helpers import COMMAND, ROOT, command, published, write

from screening.cli import maintenance
from screening.pipeline import home

pytestmark = pytest.mark.slow

COUNTS = "tp,fp,fn,tn\n5,1,2,9\n"
SHARE = """
import errno, os
def refuse(*arguments, **options):
    raise OSError(errno.EOPNOTSUPP, "Operation not supported")
os.symlink = os.link = refuse
"""


def test_a_share_without_links_no_home_and_an_odd_path(tmp_path):
    project = write(tmp_path / "why? a=b#%20*[x]", {"data/a.csv": COUNTS})
    pd.DataFrame({"ELISA": ["pos", "neg", "pos"], "reference": ["pos", "neg", "neg"]}).to_parquet(
        tmp_path / "b"
    )
    (tmp_path / "b").rename(project / "data/b?.parquet")
    write(tmp_path, {"share/sitecustomize.py": SHARE, "file": ""})
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "MPL"))}
    path = os.pathsep.join(filter(None, [str(tmp_path / "share"), os.environ.get("PYTHONPATH")]))
    environment |= {"HOME": str(tmp_path / "file/home"), "PYTHONPATH": path}

    done = command("run", project, env=environment)
    assert (done.returncode, done.stderr) == (0, "")
    assert set(published(project, "accuracy").dataset) == {"a", "b?"}
    assert not (project / "results/latest").is_symlink()
    assert maintenance.verify(project / "results/latest", recompute=False) == 0
    assert {path.name for path in tmp_path.iterdir()} == {project.name, "share", "file"}


def test_a_sound_home_is_left_alone_and_a_nameless_user_gets_a_name(tmp_path, monkeypatch):
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    assert home.fallback_variables(tmp_path / "spare") == {}
    monkeypatch.setenv("XDG_CACHE_HOME", str(write(tmp_path, {"file": ""}) / "file/cache"))
    monkeypatch.setattr(home.getpass, "getuser", lambda: {}["no such user"])
    assert set(home.fallback_variables(tmp_path / "spare")) == {"XDG_CACHE_HOME", "USER"}


@pytest.mark.parametrize("words", [["run"], ["add", "people.csv"]])
def test_sigterm_leaves_no_copy_of_anybody_and_publishes_nothing(tmp_path, words):
    people = "id,ELISA,reference\n" + "".join(f"SECRET{n},{n % 2},{n % 3 % 2}\n" for n in range(300_000))
    project = write(tmp_path / "project", {"people.csv": people, "data/list.csv": people})
    (temporary := tmp_path / "temporary").mkdir()
    process = subprocess.Popen([*COMMAND, *words], cwd=project, env=os.environ | {"TMPDIR": str(temporary)})
    while not any(project.glob(".screening/logs/load-*" if words == ["run"] else "data/.adding-*/*")):
        assert process.poll() is None
        time.sleep(0.002)
    process.terminate()
    assert process.wait() == 128 + signal.SIGTERM
    holding = [path for path in tmp_path.rglob("*") if path.is_file() and b"SECRET" in path.read_bytes()]
    assert sorted(holding) == [project / "data/list.csv", project / "people.csv"]
    assert not list(project.glob("results/v*")) and not list(project.glob(".screening/run-*"))


def snakemake(project, *words):
    arguments = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", project, *words]
    return subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True)


def test_a_dry_run_keeps_the_logs_and_a_graph_is_a_graph_alone(tmp_path):
    logs = {
        ".screening/logs/load-batch1.log": "why it failed",
        ".screening/logs/snakemake.log": "its account",
    }
    write(tmp_path, {"data/a.csv": COUNTS, **logs})
    assert snakemake(tmp_path, "-n").returncode == 0
    for done in (snakemake(tmp_path, "--dag"), command("run", tmp_path, "--", "--dag")):
        assert done.stdout.startswith("digraph") and done.stdout.rstrip().endswith("}")
    assert {name: (tmp_path / name).read_text() for name in logs} == logs


def test_as_a_module_a_refusal_is_told_and_fails_the_run(tmp_path):
    own = (
        f'module screening:\n    snakefile: "{ROOT / "Snakefile"}"\n\nuse rule * from screening as ours_*\n\n'
    )
    own += "rule mine:\n    default_target: True\n    input: rules.ours_publish.output\n"
    write(
        tmp_path,
        {"Snakefile": own, "data/bad.csv": COUNTS.replace("5", "-5"), "screening.yaml": "figures: false"},
    )
    done = snakemake(tmp_path, "--snakefile", tmp_path / "Snakefile")
    assert done.returncode == 1 and "Refused: bad" in done.stdout and "Published v0001" in done.stdout
