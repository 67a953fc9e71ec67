"""Which reported row gives the accuracy of a sample's reference."""

import numpy as np
import pytest
from source_tables import cases, collected, one_round, placed, pools, report, sample, survey

from screening.messages.accuracy.reference import ReferenceNoBetterThanChance
from screening.messages.reading import across_files as said
from screening.reading.records.across_files import references
from screening.reading.records.collection import Place


def linked(*records, files=None):
    """The first record is in file a, whose reference is PCR, and the others in b."""
    files = files or "a" + "b" * (len(records) - 1)
    collection = collected(*records, files=files, reference_headings={"a": "PCR"})
    references.link(collection)
    return collection


@cases(
    "rows, chosen",
    {
        "any study": ([("T", "")], 0),
        "own study": ([("T", ""), ("S", "")], 1),
        "own stratum": ([("T", ""), ("T", "F"), ("T", "M")], 1),
        "no stratum": ([("T", "M"), ("T", "")], 1),
        "stratum before study": ([("S", ""), ("T", "F")], 1),
        "study within the stratum": ([("T", "F"), ("S", "F")], 1),
    },
)
def test_the_nearest_row_corrects_the_sample(rows, chosen):
    rows = [report(study, "Pcr", stratum=stratum) for study, stratum in rows]
    collection = linked(sample(stratum="F"), *rows)
    assert collection.references == {Place("a", 2): rows[chosen]._replace(test="PCR")}
    assert collection.reference_rows == {Place("b", 3 + i): "Pcr" for i in range(len(rows))}
    assert (len(collection.studies), collection.tests, collection.problems) == (1, {"A": "A"}, [])


@cases(
    "rows, problem",
    {
        "three rows": ([report(study, "PCR") for study in "TUV"], (said.ReferenceRowRepeated("PCR"), "b", 4)),
        "other stratum": (
            [report("T", "pcr", stratum="M")],
            (said.ReferenceRowMissing("PCR", ["S / F"]), "a", 2),
        ),
        "counts": ([sample("T", ["PCR"])], (said.ReferenceRowMissing("PCR", ["S / F"]), "a", 2)),
        "no sensitivity": ([report("T", "PCR", (np.nan, 0.9))], (said.ReferenceRowIncomplete("PCR"), "b", 3)),
        "no specificity": ([report("T", "PCR", (0.9, np.nan))], (said.ReferenceRowIncomplete("PCR"), "b", 3)),
        "chance": ([report("T", "PCR", (0.25, 0.75))], (ReferenceNoBetterThanChance("PCR"), "b", 3)),
        "just above chance": ([report("T", "PCR", (0.26, 0.75))], None),
    },
)
def test_a_missing_repeated_or_useless_row_is_reported(rows, problem):
    assert placed(linked(sample(stratum="F"), *rows)) == ([problem] if problem else [])


def test_a_repeated_row_is_reported_once_for_all_samples():
    collection = linked(sample(), sample("W"), report("T", "PCR"), report("U", "PCR"), files="aabb")
    assert (placed(collection), collection.references) == ([(said.ReferenceRowRepeated("PCR"), "b", 5)], {})


def test_counts_that_were_rebuilt_from_percentages_give_their_accuracy():
    collection = linked(sample(), sample("T", ["PCR"], (8, 2), (1, 19), reported=True))
    (row,) = collection.references.values()
    assert (row.study, list(row.value), list(row.size)) == ("T", [0.8, 0.95], [10, 20])


def test_only_samples_with_that_reference_are_corrected():
    records = [sample(), report("T"), sample("U"), sample("V"), report("W", "PCR")]
    collection = collected(*records, files="aabcd", reference_headings={"a": "PCR", "b": "Culture"})
    references.link(collection)
    assert (list(collection.references), collection.problems) == ([Place("a", 2)], [])


@pytest.mark.parametrize(
    "other",
    [sample("U", ["A", "PCR"]), survey(tests=["PCR"]), one_round(test="PCR"), pools("PCR")],
    ids=lambda record: type(record).__name__,
)
def test_the_row_stays_a_study_where_the_reference_is_a_test_too(other):
    row = report("T", "PCR")
    collection = linked(sample(), row, other)
    assert (collection.studies[1][0], list(collection.tests)) == (row, ["A", "PCR"])


def test_a_reported_row_of_another_test_stays_a_study():
    collection = linked(sample(), report("T", "B"), report("T", "PCR"))
    assert [table.tests for table, _ in collection.studies] == [("A",), ("B",)]
    assert collection.reference_rows == {Place("b", 4): "PCR"}


def test_the_row_of_one_reference_does_not_stand_in_for_another():
    records = [sample(), sample("T"), report("U", "PCR", stratum="M"), report("U", "Culture")]
    collection = collected(*records, files="abcc", reference_headings={"a": "PCR", "b": "Culture"})
    references.link(collection)
    assert list(collection.references) == [Place("b", 3)]
    assert placed(collection) == [(said.ReferenceRowMissing("PCR", ["S"]), "a", 2)]
