"""Checks over all the files: one study under two names, too many tests, and the strata that are stored."""

from contextlib import nullcontext

import numpy as np
import pytest
from diagnostics import causes
from source_tables import cases, collected, placed, report, sample, source, survey

from screening.evidence import Evidence, Stratum, Unnamed
from screening.messages.private import Private
from screening.messages.reading import across_files as said
from screening.problems import InputError
from screening.reading import size_limits
from screening.reading.records.across_files import duplicate_studies, panel_size, strata

NAME, COUNTS = "author and year", "counts"


def fifty(study, **fields):
    return sample(study, **{"diseased": (15, 5), "healthy": (3, 27)} | fields)


@cases(
    "first, second, files, likeness",
    {
        "spelling": (report("Kim 2018"), report("KIM, 2018"), "aa", NAME),
        "et al": (report("Kim 2018"), report("Kim et. al 2018 [123]"), "ab", NAME),
        "accents": (report("Öz 2018"), report("öz (2018)"), "aa", NAME),
        "year in brackets": (report("Kim 2018"), report("Kim [2018]"), "aa", NAME),
        "same name": (fifty("Kim 2018"), fifty("Kim 2018"), "ab", None),
        "no year": (report("Kim 18"), report("Kim, 18"), "aa", None),
        "four letters": (report("Özil"), report("özil."), "aa", None),
        "short number": (report("Öz 123"), report("Öz, 123"), "aa", None),
        "long number": (report("Öz 12345"), report("Öz, 12345"), "aa", None),
        **{sign: (report("Kim 2018 5"), report(f"Kim 2018 {sign}5"), "aa", None) for sign in "<>≤≥+"},
        "other test": (report("Kim 2018"), report("Kim, 2018", "B"), "aa", None),
        "other second test": (sample("Kim 2018", "AB"), sample("Kim, 2018", "AC"), "aa", None),
        "other stratum": (report("Kim 2018"), report("Kim, 2018", stratum="F"), "aa", None),
        "name and counts": (fifty("Kim 2018"), fifty("Kim, 2018"), "ab", NAME),
        "fifty people": (fifty("a"), fifty("b"), "ab", COUNTS),
        "forty-nine": (fifty("a", diseased=(15, 4)), fifty("b", diseased=(15, 4)), "ab", None),
        "one file": (fifty("a"), fifty("b"), "aa", None),
        "other diseased": (fifty("a"), fifty("b", diseased=(16, 5)), "ab", None),
        "other healthy": (fifty("a"), fifty("b", healthy=(4, 27)), "ab", None),
        "other patterns": (fifty("a"), fifty("b", patterns=("-", "+")), "ab", None),
        "counts of another test": (fifty("a"), fifty("b", tests="B"), "ab", None),
    },
)
def test_two_studies_are_alike_by_name_or_by_counts(first, second, files, likeness):
    collection = collected(first, second, files=files)
    duplicate_studies.warn(collection)
    warning = said.PossibleDuplicateStudy([(second.study, likeness, first.study, "a", 2)])
    assert placed(collection) == ([(warning, files[1], 3)] if likeness else [])


def test_equal_counts_within_one_of_several_files_are_no_duplicate():
    collection = collected(fifty("a"), fifty("b"), sample("c"), files="aab")
    duplicate_studies.warn(collection)
    assert collection.problems == []


@pytest.mark.parametrize("seed", range(6))
def test_a_study_is_a_duplicate_only_of_one_with_its_test_and_stratum(seed):
    random = np.random.default_rng(seed)
    kinds = [(str(random.choice(["A", "B"])), str(random.choice(["F", "M"]))) for _ in range(7)]
    collection = collected(*(report("Kim 2018" + "." * i, t, stratum=s) for i, (t, s) in enumerate(kinds)))
    duplicate_studies.warn(collection)
    found = [(problem.row, problem.cause.duplicates[0].earlier_row) for problem in collection.problems]
    assert found == [(i + 2, kinds.index(kind) + 2) for i, kind in enumerate(kinds) if kind in kinds[:i]]


@pytest.fixture
def small_limits(monkeypatch):
    for name, limit in {"TESTS_TOGETHER": 3, "PAIRS_TOGETHER": 6, "CUT_OFFS_IN_A_TABLE": 4}.items():
        monkeypatch.setattr(size_limits, name, limit)


@cases(
    "cutoffs, grades, error",
    {
        "at the limit": ({"X": "12"}, {"Y": "abc"}, None),
        "mostly cut-offs": ({"X": "123"}, {"Y": "abc"}, (5, 4, "cutoffs", "X")),
        "mostly grades": ({"X": "12"}, {"Y": "abcd"}, (5, 4, "grades", "Y")),
        "of another table": ({"Z": "12345"}, {}, None),
    },
)
def test_the_cut_offs_of_a_table_are_limited(small_limits, cutoffs, grades, error):
    cutoffs, grades = ({name: list(own) for name, own in given.items()} for given in (cutoffs, grades))
    table = source("X,Y|1,a", "patterns", cutoffs=cutoffs, grades=grades)
    with pytest.raises(InputError) if error else nullcontext():
        panel_size.check_cut_offs(table, table.headings)
    assert causes(table.account) == ([said.TooManyCutoffs(*error)] if error else [])


def test_the_markers_of_a_study_are_limited(small_limits):
    table = source("X|1")
    panel_size.check_markers(table, "S", 3)
    with pytest.raises(InputError):
        panel_size.check_markers(table, "S", 4)
    assert causes(table.account) == [said.TooManyTestsInStudy(Private("S"), 4, 3)]


@pytest.mark.parametrize("record", [sample, survey])
@cases(
    "tests, error",
    {
        "three tests": ("ABC", None),
        "four tests": ("ABCD", said.TooManyTestsInStudy("S", 4, 3)),
        "three markers": ("AB12", None),
        "six pairs": ("A123456", None),
        "seven pairs": ("AB123", said.TooManyTestPairs("S", 7, 6, "M", 3)),
    },
)
def test_too_many_tests_or_pairs_are_refused_once_a_file(small_limits, record, tests, error):
    collection = collected(*[record(tests=tests)] * 3, files="aab")
    collection.tests |= dict.fromkeys("123456", "M")
    panel_size.check(collection)
    assert placed(collection) == ([(error, "a", None), (error, "b", None)] if error else [])


@pytest.mark.parametrize("kind", ["samples", "reports", "grades", "exposures", "surveys", "rounds", "pools"])
def test_only_the_strata_of_stored_tables_are_stored(kind):
    collection = collected()
    strata.collect(source("sex,TP|F,1|M,2", by=["sex"]), collection)
    unnamed = [Unnamed("S", stratum, "t.csv") for stratum in ("", "sex=F", "sex=M")]
    evidence = Evidence(**{kind: [sample(stratum="sex=F")]}, unnamed=unnamed)
    strata.add_to_evidence(collection, evidence)
    assert (evidence.strata, evidence.unnamed) == ([Stratum("sex=F", ["sex"], ["F"])], unnamed[:2])


def test_a_table_without_strata_records_none():
    collection = collected()
    strata.collect(source("sex,TP|F,1"), collection)
    assert collection.strata == {}
