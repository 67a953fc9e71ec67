"""Which lists of people in several files are one study."""

import pytest
from diagnostics import causes
from source_tables import cases, collected, placed, report, sample, survey

from screening.evidence import Grades
from screening.messages.private import Private
from screening.messages.reading import across_files as said
from screening.messages.reading.collection import WeightedTablesNotAdded
from screening.reading.records.across_files import split_studies


def added(*records, files="ab", lists="abc", headings=None, **fields):
    collection = collected(
        *records, files=files, lists_of_people=set(lists), reference_headings=headings or {}, **fields
    )
    split_studies.add_up(collection)
    return collection


def people(table):
    return {
        p: tuple(n)
        for p, *n in zip(table.patterns, table.diseased, table.healthy, table.unverified, strict=True)
    }


@cases(
    "second, options, is_added",
    {
        "alike": (sample(), {}, True),
        "one test in common": (sample(tests="AB"), {}, True),
        "two words for a reference": (sample(), {"headings": {"a": "Truth", "b": "Gold standard"}}, True),
        "two spellings": (sample(), {"headings": {"a": "Culture", "b": "culture."}}, True),
        "two references": (sample(), {"headings": {"a": "Culture", "b": "PCR"}}, False),
        "other study": (sample("T"), {}, False),
        "other stratum": (sample(stratum="F"), {}, False),
        "other design": (sample(design="case-control"), {}, False),
        "other test": (sample(tests="B"), {}, False),
        "one file": (sample(), {"files": "aa"}, False),
        "first is no list": (sample(), {"lists": "b"}, False),
        "second is no list": (sample(), {"lists": "a"}, False),
    },
)
def test_only_lists_of_one_study_and_test_are_added_up(second, options, is_added):
    collection = added(sample(), second, **options)
    assert [place.row for _, place in collection.studies] == ([2] if is_added else [2, 3])
    assert (placed(collection) == [(said.ListsAddedUp(["S"], "a"), "b", 3)]) == is_added


def test_a_test_that_one_part_lacks_is_not_done_there():
    second = sample(tests="BA", patterns=("+-", "--"), unverified=(5, 6))
    ((table, _),) = added(sample(), second, sample(unverified=(1, 0)), files="abc").studies
    assert (table.tests, table.patterns) == (["A", "B"], ["+?", "-+", "--", "-?"])
    assert people(table) == {"+?": (16, 2, 1), "-+": (8, 1, 5), "--": (2, 9, 6), "-?": (4, 18, 0)}


def test_a_part_that_fits_two_tables_joins_the_first():
    collection = added(sample(), sample(tests="B"), sample(tests="AB"), files="abc")
    assert [(list(table.tests), sum(table.diseased)) for table, _ in collection.studies] == [
        (["A", "B"], 20),
        (["B"], 10),
    ]


def test_lists_of_a_survey_are_added_up():
    assert [table.counts for table, _ in added(survey(), survey(counts=(1, 20))).surveys] == [[4, 27]]


@pytest.mark.parametrize("first, second", [("w", ""), ("", "w")])
@pytest.mark.parametrize("record", [sample, survey])
def test_a_weighted_part_is_refused(record, first, second):
    collection = added(sample(sampling=first), record(sampling=second), headings={"a": "Ref", "b": "Ref"})
    assert placed(collection) == [(WeightedTablesNotAdded(Private("S")), "b", 3)]


@cases(
    "study, part, options, joins",
    {
        "alike": (sample(), survey(), {}, True),
        "other study": (sample(), survey("T"), {}, False),
        "other stratum": (sample(), survey(stratum="F"), {}, False),
        "other test": (sample(), survey(tests="B"), {}, False),
        "other reference": (sample(), survey(), {"headings": {"a": "Culture", "b": "PCR"}}, False),
        "no reference column": (sample(), survey(), {"headings": {"a": "Ref"}}, False),
        "study is no list": (sample(), survey(), {"lists": "b"}, False),
        "part is no list": (sample(), survey(), {"lists": "a"}, False),
        "reported": (report(), survey(), {}, False),
    },
)
def test_a_part_in_which_nobody_was_verified_joins_its_study(study, part, options, joins):
    collection = added(study, part, **{"headings": {"a": "Ref", "b": "Ref"}} | options)
    ((table, _),) = collection.studies
    assert len(collection.surveys) == (not joins)
    assert people(table) == {"+": (8, 1, 3), "-": (2, 9, 7)} if joins else table == study


def test_the_unverified_part_brings_its_own_tests():
    ((table, _),) = added(sample(), survey(tests="AB"), headings={"a": "Ref", "b": "Ref"}).studies
    assert people(table) == {"+?": (8, 1, 0), "-?": (2, 9, 0), "++": (0, 0, 3), "--": (0, 0, 7)}


OTHER = sample(diseased=(7, 3))


@cases(
    "records, files, is_partial",
    {
        "two versions": ([OTHER], "ab", True),
        "a copy and a version": ([OTHER, sample()], "abb", True),
        "copies": ([sample()], "ab", False),
        "one of two files": ([OTHER, sample(tests="B")], "aab", False),
        "beside another study": ([OTHER, sample("T")], "abb", False),
        "beside a study of another test": ([OTHER, sample("T", "B")], "abb", True),
        "other stratum": ([sample(stratum="F")], "ab", False),
    },
)
def test_a_tests_only_study_cannot_stand_for_it_if_its_files_differ(records, files, is_partial):
    collection = added(sample(), *records, files=files, lists="")
    assert placed(collection) == [(said.StudyInSeveralFiles("S", ["A"], ["a", "b"]), "b", 3)] * is_partial
    assert collection.studies[0] == (sample(repeats=["A"] if is_partial else ()), ("a", 2))


def test_each_test_of_a_partial_study_is_marked():
    collection = added(sample(tests="AB"), sample(tests="AB", diseased=(7, 3)), lists="")
    assert collection.studies[0][0].repeats == ["A", "B"]
    assert [cause.tests for cause in causes(collection)] == [("A",), ("B",)]


def test_grades_are_added_up_by_value_within_the_study_and_marker():
    first = Grades("S", "", "M", [1, 3], [1, 2], [3, 4], [5, 6])
    second = Grades("S", "", "M", [2, 3], [10, 20], [30, 40], [50, 60])
    others = [first._replace(study="T"), second._replace(study="T"), first._replace(marker="N")]
    both = Grades("S", "", "M", [1, 2, 3], [1, 10, 22], [3, 30, 44], [5, 50, 66])
    grades = [first, second, *others]
    assert sorted(added(sample(), sample(), grades=grades).grades) == sorted([both, *others])
    assert added(survey(), survey(), grades=grades).grades == grades
