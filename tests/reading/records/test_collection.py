"""How the records of all the files become evidence."""

import numpy as np
import pytest
from diagnostics import causes
from source_tables import cases, collected, one_round, placed, report, sample, survey

from screening.evidence import Exposure, Grades
from screening.messages.private import Private
from screening.messages.reading import collection as said
from screening.messages.reading.totals import NoUsableRows, RowWithoutNumbers
from screening.problems import Problem
from screening.reading.records.collection import Place

S, A = Private("S"), Private("A")


def test_the_tests_of_a_marker_stand_together_in_order_of_appearance():
    collection = collected(tests={"Z1": "Z", "B": "B", "Z2": "Z"}, guessed={"B"})
    collection.name_tests(["Z1", "A"])
    assert collection.finish().tests == [
        ("Z1", "Z", False),
        ("Z2", "Z", False),
        ("B", "B", True),
        ("A", "A", False),
    ]


@pytest.mark.parametrize(
    "name, similar", [("Ig G", True), ("igg", True), ("IgG.", True), (".IgG", False), ("IgM", False)]
)
def test_names_that_differ_in_case_spaces_or_a_last_stop_get_a_warning(name, similar):
    collection = collected(sample(tests=["IgG", name]))
    collection.finish()
    assert causes(collection) == [said.SimilarTestNames([(Private("IgG"), Private(name))])] * similar


@cases(
    "records, names, repeats",
    {
        "thrice": ([sample()] * 3, ["S", "S (2)", "S (3)"], ["", "A", "A"]),
        "other test": ([sample(), sample(tests="B"), sample()], ["S", "S", "S (2)"], ["", "", "A"]),
        "other stratum": ([sample(), sample(stratum="F"), sample()], ["S", "S", "S (2)"], ["", "", "A"]),
        "numbers taken": (
            [sample(), sample(), sample(), sample("S (2)"), sample("S (3)")],
            ["S", "S (4)", "S (5)", "S (2)", "S (3)"],
            ["", "A", "A", "", ""],
        ),
        "one of two tests": ([sample(), sample(tests="BA")], ["S", "S (2)"], ["", "A"]),
        "the most repeated test": (
            [sample(), sample(), sample(tests="AB"), sample(tests="B")],
            ["S", "S (2)", "S (3)", "S (2)"],
            ["", "A", "A", "B"],
        ),
        "marked already": ([sample(), sample(tests="AB", repeats="AB")], ["S", "S (2)"], ["", "AB"]),
        **{name: ([sample(name)], [f"{name} (own)"], [""]) for name in ("pooled", "predicted", "latent")},
        "reserved twice": ([sample("pooled")] * 2, ["pooled (own)", "pooled (own) (2)"], ["", "A"]),
    },
)
def test_a_repeated_or_reserved_study_is_renamed(records, names, repeats):
    samples = collected(*records).finish().samples
    assert [(one.study, "".join(one.repeats)) for one in samples] == list(zip(names, repeats, strict=True))


EXPOSURE = Exposure("S", "", "cohort", 1, 2, 3, 4)


@cases(
    "records, warning",
    {
        "repeat": ([report(), sample(tests="AB")], said.RepeatedStudy([(S, (A,), Private("S (2)"))])),
        "exposure": ([EXPOSURE] * 2, said.RepeatedStudy([(S, (), Private("S (2)"))])),
        "warned of already": ([sample(), sample(repeats=["A"])], None),
        "reserved": ([sample(), sample("latent")], said.ReservedStudyName([("latent", "latent (own)")])),
    },
)
def test_a_new_name_gets_one_warning(records, warning):
    collection = collected(*records)
    collection.finish()
    assert placed(collection) == ([(warning, "a", 3)] if warning else [])


def test_a_reference_follows_its_sample_to_its_final_name():
    collection = collected(*[sample(stratum="F")] * 2, references={Place("a", 3): report("T", "PCR")})
    evidence = collection.finish()
    assert [one.reference for one in evidence.samples] == ["", "PCR"]
    assert evidence.references == [report("S (2)", "PCR", stratum="F")]


def graded(ranks, study="S", marker="M", stratum=""):
    return Grades(study, stratum, marker, ranks, *[[1] * len(ranks)] * 3)


def test_ranks_are_shared_by_the_studies_of_one_marker():
    grades = [
        graded([5, 9]),
        graded([7, 9], "pooled"),
        graded([6], marker="N"),
        graded([7], stratum="F"),
        graded([9]),
    ]
    assert [(one.name, one.ranks, one.cutoffs) for one in collected(grades=grades).finish().grades] == [
        ("S", [1, 3], []),
        ("pooled (own)", [2, 3], []),
        ("S", [1], []),
        ("S / F", [2], []),
    ]


@cases(
    "direction, ranges, cutoffs",
    {
        "open": (1, [(-np.inf, np.inf)], [1, 2, 3]),
        "low is positive": (-1, [(-np.inf, np.inf)], [-1, -2, -3]),
        "on the bounds": (1, [(1, 3)], [np.nan, 2, 3]),
        "narrowed": (1, [(0, 9), (1, 2)], [np.nan, 2, np.nan]),
        "never widened": (1, [(1, 2), (0, 9)], [np.nan, 2, np.nan]),
    },
)
def test_a_cut_off_is_given_only_where_every_result_is_known(direction, ranges, cutoffs):
    collection = collected(grades=[graded([0.6, 1.4, 2.6, 3.4])])
    for decided in ranges:
        collection.record_scale("M", direction, decided)
    np.testing.assert_array_equal(collection.finish().grades[0].cutoffs, cutoffs)


def test_a_cut_off_is_nobodys_value_in_another_study():
    collection = collected(grades=[graded([0.6, 1.4]), graded([1, 1.1], "T")])
    collection.record_scale("M", 1, (-np.inf, np.inf))
    (cutoff,) = collection.finish().grades[0].cutoffs
    assert 1 < cutoff < 1.1


BLANK = np.nan
TOO_MANY = "tested", said.RoundTestsTooMany(2, 91, 90)


@cases(
    "rounds, error",
    {
        "all the negatives": ([one_round(), one_round(2, 90)], None),
        "one more": ([one_round(), one_round(2, 91)], TOO_MANY),
        "all but the confirmed": ([one_round(positive=BLANK, confirmed=10), one_round(2, 90)], None),
        "and one more": ([one_round(positive=BLANK, confirmed=10), one_round(2, 91)], TOO_MANY),
        "none confirmed": ([one_round(confirmed=BLANK), one_round(2, 91, confirmed=BLANK)], TOO_MANY),
        "nothing known": ([one_round(1, 90, BLANK, BLANK), one_round(2, 91, 1, BLANK)], TOO_MANY),
        "backwards": ([one_round(2, 90), one_round()], None),
        "repeated": ([one_round()] * 3, (None, said.RepeatedSurveyRow(S, A))),
        "gap": ([one_round(), one_round(3, 50)], ("round", said.RoundMissing(3, 2))),
        "no first": ([one_round(test="B"), one_round(2)], ("round", said.RoundMissing(2, 1))),
        "blank confirmed": (
            [one_round(), one_round(2, 50, 1, BLANK)],
            ("confirmed", said.RoundWithoutConfirmed()),
        ),
        "other stratum": ([one_round(), one_round(stratum="F")], None),
    },
)
def test_each_round_must_follow_the_one_before(rounds, error):
    collection = collected(*rounds)
    collection.finish()
    assert [(p.row, p.column, p.cause) for p in collection.problems] == ([(3, *error)] if error else [])


@pytest.mark.parametrize(
    "earlier, cause, added",
    [(199, NoUsableRows(), 1), (200, NoUsableRows(), 0), (200, RowWithoutNumbers(), 1)],
)
def test_errors_of_rounds_stop_at_two_hundred_but_warnings_never_hide_one(earlier, cause, added):
    collection = collected(
        one_round(2), problems=[Problem(RowWithoutNumbers())] + [Problem(cause)] * (earlier - 1)
    )
    collection.finish()
    assert len(collection.problems) == earlier + added


@pytest.mark.parametrize("positive, confirmed", [(10, 4), (BLANK, 4), (10, BLANK)])
def test_the_first_round_is_a_survey_and_confirmed_rounds_are_a_programme(positive, confirmed):
    rounds = [
        one_round(1, 100, positive, confirmed, stratum="F"),
        one_round(2, 50, 5, confirmed, stratum="F"),
    ]
    evidence = collected(*rounds[::-1]).finish()
    assert evidence.surveys == [survey(counts=(10, 90), stratum="F")] * (positive == 10)
    assert evidence.rounds == rounds * (confirmed == 4)


@cases(
    "first, second, error",
    {
        "same tests": (survey(tests="AB"), survey(tests="BA"), said.RepeatedPopulation(S, [Private("B"), A])),
        "some tests": (survey(tests="AB"), survey(), None),
        "other stratum": (survey(), survey(stratum="F"), None),
        "first weighted": (survey(sampling="w"), survey(tests="B"), said.WeightedTablesNotAdded(S)),
        "second weighted": (survey(), survey(tests="B", sampling="w"), said.WeightedTablesNotAdded(S)),
        "weighted alone": (survey(), survey("T", sampling="w"), None),
    },
)
def test_a_population_is_given_once_for_its_tests(first, second, error):
    collection = collected(first, second)
    collection.finish()
    assert placed(collection) == ([(error, "a", 3)] if error else [])


def test_tables_of_different_tests_are_different_people_of_one_population():
    second = survey(tests="BA", counts=(1, 20))._replace(patterns=("?+", "+-"))
    (merged,) = collected(sample(tests="C"), survey(), second).finish().surveys
    assert merged.tests == ["A", "B"]
    assert dict(zip(merged.patterns, merged.counts, strict=True)) == {"+?": 4, "-?": 7, "-+": 20}


def test_counts_and_reported_accuracies_are_kept_apart():
    evidence = collected(sample(), report("T"), EXPOSURE).finish()
    assert (evidence.samples, evidence.reports, evidence.exposures) == ([sample()], [report("T")], [EXPOSURE])
