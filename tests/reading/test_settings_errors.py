"""Each mistake in the settings gives a message of ours, at its key and its line."""

import pytest
from diagnostics import problems

from screening.messages import settings as rules
from screening.messages.reading import settings_file as forms
from screening.problems import InputError
from screening.reading import settings_file
from screening.settings import DatasetSettings, Priors

LOSSES = "losses: {false_negative: 9, false_positive: 1}"


def error_in(text, folder):
    (folder / "dataset.yaml").write_text(text)
    with pytest.raises(InputError) as raised:
        settings_file.read(folder / "dataset.yaml", "dataset.yaml", DatasetSettings)
    (problem,) = problems(raised)
    return problem


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        ("priors: {x: 1}", "priors.x", forms.UnknownKey("x", list(Priors.model_fields))),
        ("precision: {prevalence: 0.1}", "precision.screened", forms.MissingKey("screened")),
        ("priors: {prevalence: [1]}", "priors.prevalence", forms.IncompletePair()),
        (
            "priors: {prevalence: [1, 2, 3]}",
            "priors.prevalence",
            forms.WrongLength("['1', '2', '3']", "most", 2, "item"),
        ),
        ("grades: {A: [x]}", "grades.A", forms.WrongLength("['x']", "least", 2, "item")),
        ("priors: 3", "priors", forms.WrongType("3", "mapping")),
        ("files: {a: {design: x}}", "files.a.design", forms.UnknownChoice("x", ["cohort", "case-control"])),
        ("title: b", "title", forms.RepeatedKey("title", 1)),
        ("values: {positive: X, negative: x}", "values", rules.CodeWithTwoMeanings("x")),
    ],
)
def test_a_mistake_stands_at_its_key(text, key, cause, tmp_path):
    problem = error_in(f"title: a\n{text}", tmp_path)
    assert (problem.cause, problem.column, problem.row) == (cause, key, 2)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("prevalence: 12", forms.OutOfRange("12", "lt", 1, proportion=0.12)),
        ("prevalence: 120", forms.OutOfRange("120", "lt", 1)),
        ("prevalence: 0", forms.OutOfRange("0", "gt", 0)),
        ("prevalence: 12%", forms.WrongType("12%", "number")),
        ("prevalence: nan", forms.WrongType("nan", "finite")),
        ("people: 1.5", forms.WrongType("1.5", "integer")),
        ("people: null", forms.MissingValue()),
        ("search: maybe", forms.WrongType("maybe", "boolean")),
        ("unit: ''", forms.WrongLength("", "least", 1, "character")),
        ("prevalence: {cases: 3}", rules.KeysOfOneForm([("cases", "of"), ("population",)])),
        ("prevalence: {cases: 3, of: 2}", rules.StatedPartAboveWhole(3, 2, "cases")),
        ("budget: 1", rules.KeyNeedsLosses("budget", targets_suffice=True)),
        (f"{LOSSES}, threshold: 0.1", rules.ThresholdOrHarm("losses")),
        (f"{LOSSES}, harms: {{A: 1}}", rules.KeyNeedsAnother("harms")),
        (f"{LOSSES}, costs: {{A: {{value: 2, low: 3, high: 4}}}}", rules.ValueOutsideItsRange(2, "low", 3)),
    ],
)
def test_a_mistake_in_a_scenario(keys, cause, tmp_path):
    assert error_in(f"scenarios: {{s: {{{keys}}}}}", tmp_path).cause == cause
