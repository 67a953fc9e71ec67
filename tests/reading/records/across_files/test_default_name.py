"""When a test that a column such as "Method" names takes the dataset's name."""

import pytest
from source_tables import cases, collected, one_round, placed, pools, report, sample, source, survey

from screening.messages.reading.across_files import MethodColumnOverridden
from screening.reading.records.across_files import method_column
from screening.reading.records.collection import Place
from screening.settings import DatasetSettings


@cases(
    "text, options, names",
    {
        **{kind: ("Method|M|M", {"read_as": kind}, {"M"}) for kind in ("counts", "reported", "survey")},
        "with a blank": ("Method|M|", {}, {"M"}),
        "two methods": ("Method|M|N", {}, None),
        "two methods as strata": ("Method|M|N", {"by": ["Method"]}, {"M", "N"}),
        "headed as a test": ("Test|M", {}, None),
        "stated": ("Method|M", {"columns": {"test": "Method"}}, None),
        "no such column": ("TP|1", {}, None),
    },
)
def test_only_a_guessed_column_of_one_method_may_be_overridden(text, options, names):
    collection = collected()
    method_column.collect(source(text, **options), collection)
    assert collection.methods == ({"data/t.csv": names} if names else {})


@pytest.mark.parametrize("kind, columns", [("patterns", [0]), ("counts", [0, 1])])
def test_long_lists_and_names_in_two_parts_are_never_overridden(kind, columns):
    table, collection = source("Method,Kit|M,K", kind), collected()
    table.roles["test"] = columns
    method_column.collect(table, collection)
    assert collection.methods == {}


def scenario(**keys):
    return {
        "scenarios": {
            "s": {
                "prevalence": 0.1,
                "treatment": {"qaly_gain": 1, "qaly_loss": 1, "willingness_to_pay": 9},
                **keys,
            }
        }
    }


@cases(
    "settings",
    {
        "order of signs": lambda name: {"priors": {"tests": [name]}},
        "sensitivity": lambda name: {"priors": {"sensitivity": {name: [1, 1]}}},
        "specificity": lambda name: {"priors": {"specificity": {name: [1, 1]}}},
        "tests": lambda name: scenario(tests=[name]),
        "costs": lambda name: scenario(costs={name: 1}),
        "follow-up costs": lambda name: scenario(follow_up_costs={name: 1}),
        "harms": lambda name: scenario(harms={name: 1}),
        "simultaneous costs": lambda name: scenario(simultaneous_costs={f"X + {name}": 1}),
    },
)
def test_any_setting_that_uses_the_datasets_name_renames_the_test(settings):
    for name, test in [("set", "set"), ("M", "M"), ("other", "M")]:
        collection = collected(sample(tests="M"), methods={"a": {"M"}})
        method_column.use_default_name(collection, DatasetSettings(**settings(name)), "set")
        assert collection.tests == {test: test}
        assert placed(collection) == [(MethodColumnOverridden("set"), "a", None)] * (test == "set")


def test_a_method_that_the_settings_name_keeps_its_name():
    collection = collected(sample(tests="M"), sample(tests="N"), files="ab", methods={"a": {"M"}, "b": {"N"}})
    method_column.use_default_name(collection, DatasetSettings(**scenario(tests=["M", "D"])), "D")
    assert [table.tests for table, _ in collection.studies] == [("M",), ("D",)]


@cases(
    "records, methods, renamed",
    {
        "survey": ([sample(tests="M"), survey(tests="D")], "M", True),
        "rounds": ([sample(tests="M"), one_round(test="D")], "M", True),
        "pools": ([sample(tests="M"), pools("D")], "M", True),
        "method in the survey": ([one_round(test="M"), sample(tests="D")], "M", True),
        "two methods": ([sample(tests="M"), survey(tests="D")], "MN", False),
        "no study": ([one_round(test="M"), survey(tests="D")], "M", False),
        "study of another test": ([one_round(test="M"), sample(tests="X")], "M", False),
        "survey of another test": ([sample(tests="M"), survey(tests="X")], "M", False),
        "survey of the method": ([sample(tests="M"), survey(tests="M")], "M", False),
    },
)
def test_the_test_is_renamed_if_that_gives_a_survey_its_accuracy(records, methods, renamed):
    collection = collected(*records, files="ab", methods={"a": set(methods)})
    method_column.use_default_name(collection, DatasetSettings(), "D")
    assert ("M" not in collection.tests, len(collection.problems)) == (renamed, renamed)


def test_every_record_of_the_file_is_renamed_and_no_other():
    def records(test):
        return [sample(tests=test, repeats=[test]), report(test=test), one_round(test=test), pools(test)]

    cutoffs = {(Place("a", 2), "M"): "4", (Place("b", 6), "X"): "5"}
    collection = collected(
        *records("M"), *records("X"), files="aaaabbbb", methods={"a": {"M"}}, cutoffs=cutoffs
    )
    method_column.use_default_name(collection, DatasetSettings(priors={"tests": ["D"]}), "D")
    expected = collected(*records("D"), *records("X"), files="aaaabbbb")
    for kind in ("studies", "rounds", "pools"):
        assert getattr(collection, kind) == getattr(expected, kind)
    assert list(collection.tests) == ["D", "X"]
    assert collection.cutoffs == {(Place("a", 2), "D"): "4", (Place("b", 6), "X"): "5"}


@pytest.mark.parametrize("other", [sample(tests="M"), survey(tests="M")], ids=["study", "survey"])
def test_the_method_stays_a_test_while_another_file_has_it(other):
    collection = collected(sample(tests="X"), sample(tests="M"), other, files="cab", methods={"a": {"M"}})
    method_column.use_default_name(collection, DatasetSettings(priors={"tests": ["D"]}), "D")
    assert list(collection.tests) == ["X", "D", "M"]
