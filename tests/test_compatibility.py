"""What users stored, and the names that their programs use, outlast the release."""

import inspect
import json
import tarfile

import pytest
from helpers import ROOT, command, published

import screening
from screening.storage.versions import FORMAT

# Add to these; never take away.
RELEASED = {
    "accuracy": "table tp fp fn tn test study",
    "analyse": "tables",
    "missed_cases": "table tested confirmed positive sensitivity expected_cases rescreen population",
    "predictive_values": "table prevalence sensitivity specificity test study",
    "prevalence": "table positive tested sensitivity specificity population",
    "ranking": "table accuracies",
    "rules": "table accuracies",
    "Accuracy": "sensitivity specificity false_negative_rate false_positive_rate lr_positive lr_negative "
    "youden",
    "Estimate": "posterior classical note",
    "Interval": "estimate lower upper",
    "MissedCases": "mean variance lower upper p_at_least_1 underreferral rescreen_net_benefit note",
    "PredictiveValues": "ppv npv positive_rate",
    "Prevalence": "posterior classical note apparent",
    "Ranking": "recommended advice total_loss table post_test information",
    "Rules": "regions tree",
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_names_keep_their_arguments(name):
    assert set(RELEASED[name].split()) <= inspect.signature(getattr(screening, name)).parameters.keys()


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_project_of_each_format_opens_whole(number, tmp_path):
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    assert json.loads((tmp_path / "results/v0001/manifest.json").read_text())["format"] == number
    assert command("verify", "v0001", cwd=tmp_path).returncode == 0
    assert "refused" not in command("verify", "v0001", "--recompute", cwd=tmp_path).stdout
    (tmp_path / "screening.yaml").write_text("figures: false\nlevel: 0.9\n")
    assert command("run", tmp_path).returncode == 0
    assert not json.loads(command("diff", "v0001", "v0002", "--json", cwd=tmp_path).stdout)[
        "recommendation_changed"
    ]
    for stored in (tmp_path / "results/v0001/tables").glob("*.csv"):
        before, now = (published(tmp_path, stored.stem, version) for version in ("v0001", "v0002"))
        assert set(before) <= set(now)
        assert stored.stem == "changes" or set(before.dataset) <= set(now.dataset)
