"""A source of accuracy answers for its samples everywhere: nothing falls back on their raw counts."""

from dataclasses import make_dataclass

from diagnostics import notes
from helpers import PAIR, analyse, row, rows
from pytest import approx

from screening.analysis.accuracy.single_study import studies
from screening.analysis.accuracy.single_study.sources import counts
from screening.messages.accuracy.comparison import CountsNotComparable
from screening.messages.accuracy.reference import CorrectedForReference
from screening.messages.methods.base import Statement


class Halving(Statement):
    topic = "halving"

    def parts(self):
        yield "every count was halved"


def halving(tables, inputs):
    halved = [
        t._replace(diseased=[n / 2 for n in t.diseased], healthy=[n / 2 for n in t.healthy]) for t in tables
    ]
    plain = counts.fit(halved, inputs)
    methods = {
        "covers": lambda *_: True,
        "measurement": lambda _, __, tests: plain.measurement(halved[0], tests),
    }
    fields = vars(plain) | {"statements": [Halving()]}
    return make_dataclass("Halved", list(fields), namespace=methods)(**fields)


def test_a_new_source_gives_predictive_values_and_methods_and_no_raw_comparison(monkeypatch):
    whole = analyse(PAIR)
    monkeypatch.setattr(studies, "SOURCES", (halving, *studies.SOURCES))
    halved = analyse(PAIR)
    before, after = (
        row(r["predictive_values"], test="A", measure="ppv", method="classical") for r in (whole, halved)
    )
    assert after.estimate == approx(87 / 114) and after.lower < before.lower - 0.02
    assert rows(halved["comparison"], test="A").p_value.isna().tolist() == [True, True]
    assert notes(halved, "comparison") == [CountsNotComparable()]
    assert row(halved["methods"], topic="halving").text == "Every count was halved."


def test_a_scenario_says_what_a_corrected_accuracy_assumes():
    stated = {"reference_accuracy": {"sensitivity": 0.99, "specificity": 0.995}}
    corrected, plain = (analyse(PAIR, scenarios={"s": {"prevalence": 0.1}}, **keys) for keys in (stated, {}))
    assert notes(corrected, "scenarios", CorrectedForReference)
    assert not notes(plain, "scenarios", CorrectedForReference)
