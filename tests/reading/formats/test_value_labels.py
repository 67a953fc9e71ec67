"""Whether a coded value is read by its code or by its label."""

import random

import numpy as np
import pytest

from screening.messages.private import Private
from screening.messages.reading import programs as messages
from screening.reading.formats import variables
from screening.reading.formats.value_labels import LabelledColumn
from screening.settings import DatasetSettings

COLOURS = {0: "Blue", 1: "Red"}
RESULTS = {1: "Positive", 2: "Negative"}


def read_as(codes, labels, role="tests", missing=(), heading="rdt", **keys):
    """The text of each code, and the causes of the problems."""
    settings = DatasetSettings.model_validate(keys)
    variable = variables.variable(
        heading, np.array(codes, float), "", labels, [(one, one) for one in missing]
    )
    column = LabelledColumn(variable, role, settings, settings)
    texts = list(column.read().map(str))
    assert all(problem.column == heading for problem in column.problems)
    return texts, [problem.cause for problem in column.problems]


def label(code, text):
    return messages.ValueLabel(str(code), Private(text))


def own(**codes):
    return {"values": {"columns": {"rdt": codes}}}


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        *(
            (form, "Low")
            for form in ("1. Low", "[1] Low", "(1) Low", "1:Low", "1=Low", "1 = Low", " 1 - Low")
        ),
        *((form, form) for form in ("1.5 mg", "11. Low", "2. Low", "1 Low", "Grade 1. Low")),
        ("", "1"),
    ],
)
def test_a_label_loses_only_its_own_code(stored, text):
    assert read_as([1], {1: stored}) == ([text], [])


@pytest.mark.parametrize("role", ["tests", "reference"])
@pytest.mark.parametrize(
    ("codes", "labels", "keys", "rest"),
    [
        pytest.param([1, 0], COLOURS, {}, [], id="unknown words"),
        pytest.param([1, 0], {0: "Negative", 1: "Red"}, {}, [], id="one agrees"),
        pytest.param([1, 0, np.nan], COLOURS, {}, [""], id="a blank"),
        pytest.param([1, 0, 9], COLOURS, {"missing": [9]}, [""], id="declared missing"),
        pytest.param(
            [1, 0, 8, 9],
            COLOURS | {8: "Equivocal", 9: "Not done"},
            {},
            ["Equivocal", "Not done"],
            id="no results",
        ),
        pytest.param([1, 0, 9], COLOURS | {9: "Grey"}, own(missing=[9]), ["9"], id="a named third code"),
    ],
)
def test_unknown_labels_of_0_and_1_yield_to_the_codes(role, codes, labels, keys, rest):
    warning = messages.UnknownValueLabels([label(0, labels[0]), label(1, labels[1])])
    assert read_as(codes, labels, role, **keys) == (["1", "0", *rest], [warning])


@pytest.mark.parametrize(
    ("labels", "keys"),
    [
        pytest.param({0: "Negative", 1: "Positive"}, {}, id="known words"),
        pytest.param({0: "Positive", 1: "Red"}, {}, id="one disagrees"),
        pytest.param({1: "Blue", 2: "Red"}, {}, id="other codes"),
        pytest.param(COLOURS | {2: "Grey"}, {}, id="three codes"),
        pytest.param(COLOURS, {"role": None}, id="no role"),
        pytest.param(COLOURS, {"role": "study"}, id="a name"),
        pytest.param(COLOURS, {"grades": {"rdt": ["a", "b"]}}, id="graded"),
        pytest.param(COLOURS, own(positive=["Red"]), id="one label is named"),
        pytest.param(COLOURS, {"where": {"RDT": "red"}}, id="a label selects rows"),
        pytest.param({0: "Healthy", 1: "Diseased"}, {"role": "reference"}, id="a status"),
        pytest.param({9: "Not done"}, {"cutoffs": {"rdt": [1]}}, id="a score without values"),
        pytest.param({1: "Blue", 2: "Red"}, {"cutoffs": {"other": [1]}}, id="another column's cut-offs"),
        pytest.param(
            RESULTS, {"role": "study", "values": {"positive": [1]}}, id="codes of results, in a name"
        ),
        pytest.param(
            RESULTS, {"role": None, "by": "RDT", "values": {"positive": [1]}}, id="and in a stratum"
        ),
        pytest.param(RESULTS, own(positive=[1, "Positive"]), id="both are named"),
    ],
)
def test_otherwise_the_labels_are_read(labels, keys):
    assert read_as(list(labels), labels, **keys) == (list(labels.values()), [])


@pytest.mark.parametrize(
    "keys",
    [
        {"where": {"rdt": [3, 4]}},
        {"grades": {"rdt": [3, 4]}},
        own(positive=[3], negative=[4]),
        {"values": {"missing": [3], "indeterminate": [4]}},
        own(missing=[3, 4]) | {"role": "study"},
    ],
    ids=str,
)
def test_codes_that_the_settings_name_are_read_as_codes(keys):
    assert read_as([3, 4, 5], {3: "Blue", 4: "Red", 5: "Grey"}, **keys) == (["3", "4", "Grey"], [])


def test_cutoffs_apply_to_the_codes_of_a_fully_labelled_score():
    labels, cutoffs = {1: "Mild", 2: "Severe"}, {"rdt": [2]}
    warning = messages.CutoffsOnCodes([label(1, "Mild"), label(2, "Severe")])
    assert read_as([2, 1], labels, cutoffs=cutoffs) == (["2", "1"], [warning])
    assert read_as([2, 1, 3], labels, cutoffs=cutoffs) == (["Severe", "Mild", "3"], [])


@pytest.mark.parametrize(
    ("code", "labels", "keys", "is_stray"),
    [
        (0, {2: "Negative"}, {}, True),
        (1, {2: "Positive"}, {}, True),
        (0, {2: "Positive"}, {}, False),
        (3, {2: "Negative"}, {}, False),
        (0, {2: "Negative"}, {"cutoffs": {"rdt": [1]}}, False),
        (0, {2: "Negative"}, own(missing=[0]), False),
    ],
)
def test_a_bare_0_or_1_is_unknown_beside_a_label_of_its_usual_meaning(code, labels, keys, is_stray):
    expected = messages.without_label(str(code)) if is_stray else str(code)
    assert read_as([code], labels, **keys) == ([expected], [])


@pytest.mark.parametrize(
    ("text", "keys", "kind", "meaning"),
    [
        ("Negative", own(positive=[3]), messages.ValueLabelOverridden, "positive"),
        ("Positive", own(negative=[3]), messages.ValueLabelOverridden, "negative"),
        ("Positive", own(missing=[3]), messages.ValueLabelOverridden, "missing"),
        ("Positive", {"values": {"missing": [3]}}, messages.ValueLabelContradicted, "missing"),
        (
            "Healthy",
            {"values": {"positive": [3]}, "role": "reference"},
            messages.ValueLabelContradicted,
            "positive",
        ),
        (
            "Negative",
            own(positive=[3]) | {"values": {"negative": [3], "columns": {"rdt": {"positive": [3]}}}},
            messages.ValueLabelOverridden,
            "positive",
        ),
        ("Healthy", {"values": {"positive": [3]}}, None, None),
        ("Positive", own(positive=[3]), None, None),
        ("Equivocal", own(positive=[3]), None, None),
        ("Positive", {"grades": {"rdt": [3, 4]}}, None, None),
        ("Negative", own(positive=[3]) | {"role": "count"}, None, None),
    ],
)
def test_a_named_code_against_its_label_is_reported(text, keys, kind, meaning):
    assert read_as([3], {3: text}, **keys) == (["3"], [kind(label(3, text), meaning)] if kind else [])


@pytest.mark.parametrize(
    ("labels", "keys", "text"),
    [
        ({}, {}, ""),
        ({9: "Refused to say"}, {}, ""),
        ({9: "Not done"}, {}, ""),
        ({9: "Grey"}, own(negative=["Grey", 9]), "Grey"),
        ({9: "Grey"}, own(negative=[9]), "9"),
        ({}, own(negative=[9]), "9"),
    ],
)
def test_a_declared_missing_value_is_blank_unless_the_settings_name_it(labels, keys, text):
    assert read_as([9], labels, missing=[9], **keys) == ([text], [])


@pytest.mark.parametrize(
    ("keys", "is_warned"),
    [
        ({"role": "tests", "heading": "age"}, True),
        ({"role": "reference"}, True),
        ({"role": None}, True),
        ({"role": "count"}, False),
        ({"role": None, "heading": "age"}, False),
        ({"role": None, "by": "rdt"}, False),
        ({"role": None, "where": {"rdt": "x"}}, False),
        ({"role": None, "columns": {"tests": "other"}}, False),
    ],
    ids=str,
)
def test_a_result_declared_missing_is_warned_of_where_results_may_stand(keys, is_warned):
    warning = messages.ResultDeclaredMissing(label(9, "Positive"))
    assert read_as([9], {9: "Positive"}, missing=[9], **keys) == ([""], [warning] * is_warned)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rule", [None, "positive", "negative", "exclude", "error"])
def test_only_a_rule_for_inconclusive_results_keeps_those_declared_missing(seed, rule):
    draw = random.Random(seed)
    labels = dict(
        zip(
            draw.sample(range(2, 99), 3),
            ["Positive", "Negative", draw.choice(["Inconclusive", "Equivocal"])],
            strict=True,
        )
    )
    _, negative, unclear = labels
    codes = [unclear, negative, *draw.choices(list(labels), k=10)]
    lost = [negative] if rule else [unclear, negative]
    assert read_as(codes, labels, missing=[negative, unclear], indeterminate=rule) == (
        ["" if code in lost else labels[code] for code in codes],
        [messages.ResultDeclaredMissing(label(code, labels[code])) for code in lost],
    )
