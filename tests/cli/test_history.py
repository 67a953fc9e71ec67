"""What `screening diff` prints of a list of changes."""

import json

import pytest

from screening.cli import history


def change(kind, subject, before, after):
    return {"dataset": "d", "kind": kind, "subject": subject, "before": before, "after": after, "cause": "t"}


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    def diff(changes):
        versions = [tmp_path / "v0001", tmp_path / "v0002"]
        monkeypatch.setattr(history.versions, "published", lambda project: versions)
        monkeypatch.setattr(history, "_changes", lambda before, after: changes)
        history.diff(tmp_path, None, "latest", as_json=False)
        return [line.strip() for line in capsys.readouterr().out.splitlines() if line]

    return diff


def test_advice_comes_first_then_the_eight_estimates_that_moved_most(printed):
    estimates = [change("estimate", f"e{n}", "100", str(100 + n)) for n in range(1, 12)]
    assert printed([*estimates, change("recommendation", "clinic", "A", "B")]) == [
        "From v0001 to v0002",
        "d",
        "Recommendation, clinic: A → B",
        *(f"Estimate, e{n}: 100 → {100 + n}" for n in range(11, 3, -1)),
        "… and 3 more estimates; --json lists all.",
        "Cause: t",
        "A recommendation changed.",
    ]


def test_eight_estimates_are_all_shown_and_change_no_advice(printed):
    lines = printed([change("estimate", f"e{n}", "1", "2") for n in range(8)])
    assert lines[2:] == [
        *(f"Estimate, e{n}: 1 → 2" for n in range(8)),
        "Cause: t",
        "No recommendation changed.",
    ]
    assert printed([])[1:] == ["Nothing changed."]


def test_a_missed_target_is_told_to_people_and_to_scripts(printed, tmp_path, capsys):
    assert printed([change("targets", "clinic, today", "met", "missed")])[2:] == [
        "Targets, clinic, today: met → missed",
        "Cause: t",
        "No recommendation changed.",
        "What meets the targets changed.",
    ]
    history.diff(tmp_path, None, "latest", as_json=True)
    found = json.loads(capsys.readouterr().out)
    assert (found["recommendation_changed"], found["targets_changed"]) == (False, True)
