"""The weights, clusters and strata of a list of people, and the totals that they give."""

import numpy as np
import pytest
from diagnostics import causes, only, problems
from scipy import stats
from tiny_tables import accepted, cases, errors, places, take, uses

from screening.messages.general import MoreRows
from screening.messages.reading import weights as messages
from screening.messages.reading.source import BlankName
from screening.messages.reading.unread import SeeTheWarning
from screening.reading.records.weights import survey_weights

WEIGHT, CLUSTER, STRATUM = "columns: {weight: w}", "columns: {cluster: c}", "columns: {stratum: s}"
BOTH = "columns: {cluster: c, stratum: s}"


def listed(heading, printed):
    """A survey in which the first person alone is positive."""
    rows = [f"{cell},{'neg' if i else 'pos'}" for i, cell in enumerate(printed.split(";"))]
    return "|".join([f"{heading},A", *rows])


@cases(
    "cell, settings, kind",
    {
        **{
            cell or "blank": (cell, "", messages.WeightUnreadable)
            for cell in ("", "x", "inf", "-inf", "<2", "1_0")
        },
        "missing": ("99", "|values: {columns: {w: {missing: [99]}}}", messages.WeightUnreadable),
        "zero": ("0", "", messages.WeightNotPositive),
        "negative": ("-1", "", messages.WeightNotPositive),
    },
)
def test_a_weight_is_a_positive_number_in_the_rows_that_are_used(cell, settings, kind):
    table = listed("lot,w", f"a,1;a,3;b,{cell}")
    assert errors(take(table, WEIGHT + settings)) == [(kind, 4, "w")]
    (survey,) = accepted(table, f"{WEIGHT}{settings}|where: {{lot: a}}").surveys
    assert survey.counts[1] == pytest.approx(3 * survey.counts[0])


@cases(
    "table, settings",
    {
        "small": (listed("w", "0.001;0.003"), ""),
        "huge": (listed("w", "1e200;3e200"), ""),
        "decimal commas": ("w;A|0,5;pos|1,5;neg", ""),
        "thousands": ('w,A|500.5,pos|"1,501.5",neg', ""),
        "a code of other columns": (listed("w", "33;99"), "|values: {missing: [99]}"),
    },
)
def test_only_the_ratios_of_weights_matter(table, settings):
    (survey,) = accepted(table, WEIGHT + settings).surveys
    assert survey.counts[1] == pytest.approx(3 * survey.counts[0])


def test_a_weight_may_be_ambiguous_between_semicolons():
    assert errors(take("w;A|1.500;pos|4;neg", WEIGHT)) == [(messages.WeightUnreadable, 2, "w")]


@pytest.mark.parametrize("bad, remarks", [(25, ()), (27, (MoreRows(2),))])
def test_at_most_25_rows_are_named(bad, remarks):
    found = problems(take(listed("w", "1" + ";0" * bad), WEIGHT), messages.WeightNotPositive)
    assert [problem.remarks for problem in found] == [()] * 24 + [remarks]


@pytest.mark.parametrize("role", ["cluster", "stratum"])
def test_a_blank_label_matters_only_in_rows_that_are_used(role):
    table, settings = listed("lot,k", "a,u;a,u;a,v;a,v;b,NA"), f"columns: {{{role}: k}}"
    reading = take(table, settings)
    assert errors(reading) == [(BlankName, 6, "k")] and only(reading, BlankName).cause.role == role
    design = messages.SamplingDesign(False, *((2, None) if role == "cluster" else (None, 2)))
    assert accepted(table, settings + "|where: {lot: a}").surveys[0].sampling == str(design)


@cases(
    "heading, printed, settings, design, freedom",
    {
        "weights": ("w", "1;2;3", WEIGHT, (True, None, None), 2),
        "clusters": ("c", "a;a;b;b;c", CLUSTER, (False, 3, None), 2),
        "strata in any case": ("s", "a;A;b;b;b", STRATUM, (False, None, 2), 3),
        "labels recur in strata": ("s,c", "a,u;a,v;b,u;b,v;b,v", BOTH, (False, 4, 2), 2),
        "all the file's clusters": (
            "lot,c",
            "x,a;x,b;y,c;x,b",
            CLUSTER + "|where: {lot: x}",
            (False, 3, None),
            1,
        ),
        "joined rows": ("id,s,B", "1,a,pos;2,a,neg;3,a,neg", STRATUM, (False, None, 1), 2),
    },
)
def test_the_design_is_recorded(heading, printed, settings, design, freedom):
    (survey,) = accepted(listed(heading, printed), settings).surveys
    assert (survey.sampling, survey.freedom) == (str(messages.SamplingDesign(*design)), [freedom])
    assert survey.clustered == bool(design[1])


def test_joined_rows_are_one_person():
    parts = accepted("id,w,A,reference|1,2,pos,|1,2,,1|2,1,neg,0|3,3,neg,1", WEIGHT).samples
    assert parts == accepted("id,w,A,reference|1,2,pos,1|2,1,neg,0|3,3,neg,1", WEIGHT).samples


@cases(
    "heading, printed, settings, row, column, cause",
    {
        "one cluster": ("w,c", "1,a;2,a", "columns: {weight: w, cluster: c}", 2, "c", (True, False)),
        "one person in a stratum": ("s", "a;a;b", STRATUM, 4, "s", (False, True)),
        "one cluster in a stratum": ("s,c", "a,u;a,v;b,u;b,u", BOTH, 4, "s", (True, True)),
    },
)
def test_a_variance_needs_two_units(heading, printed, settings, row, column, cause):
    problem = only(take(listed(heading, printed), settings), messages.SingleSamplingUnit)
    assert (problem.row, problem.column, problem.cause) == (row, column, messages.SingleSamplingUnit(*cause))


@cases(
    "table, expected",
    {
        "counts": ("w,A,n|1,pos,5|2,neg,9", [(messages.SamplingWithCounts, None, "n")]),
        "a missing result": (
            "w,A,B|1,pos,neg|2,neg,|3,neg,neg",
            [(messages.SamplingWithMissingResult, 3, "B")],
        ),
        "no result at all": ("w,A,B|1,pos,neg|2,,|3,neg,neg", []),
        "in a later study": (
            "study,w,A,B,C|x,1,pos,pos,pos|x,2,neg,neg,neg|y,1,,pos,neg|y,2,,,neg",
            [(messages.SamplingWithMissingResult, 5, "B")],
        ),
        "beside the diseased": ("w,A,truth|1,pos,1|2,neg,", [(messages.SamplingWithUnverified, 3, "truth")]),
        "beside the healthy": ("w,A,truth|1,pos,0|2,neg,", [(messages.SamplingWithUnverified, 3, "truth")]),
        "nobody verified": ("w,A,truth|1,pos,|2,neg,", []),
    },
)
def test_a_weighted_list_must_be_complete(table, expected):
    assert errors(take(table, WEIGHT)) == expected


@pytest.mark.parametrize("last, warned", [("reference", True), ("B", False)])
def test_a_curve_is_withheld_only_where_there_would_be_one(last, warned):
    reading = take(f"w,M,A,{last}|1,7,pos,1|2,2,neg,0", WEIGHT + "|cutoffs: {M: [5]}")
    assert places(reading, messages.RocWithheldForSampling) == [(None, "M")] * warned
    assert not reading.refused and not reading.evidence.grades


@pytest.mark.parametrize(
    "last, most, limit", [("truth", 4, None), ("truth", 3, 1), ("B", 2, None), ("B", 1, 1)]
)
def test_the_number_of_cells_is_limited(last, most, limit, monkeypatch):
    monkeypatch.setattr(survey_weights, "_MOST_CELLS", most)
    found = causes(take(f"w,A,{last}|1,pos,1|2,neg,0", WEIGHT), messages.SamplingTooManyPatterns)
    assert found == ([messages.SamplingTooManyPatterns(2, limit)] if limit else [])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("last", ["truth", "B"])
def test_totals_are_scaled_to_the_effective_size(last, seed):
    random, n = np.random.default_rng(seed), 40
    weight, first, cluster = random.integers(1, 9, n), random.integers(0, 2, n), np.arange(n) % 8
    second = (cluster < 3) & (random.random(n) < 0.8)
    rows = [",".join(map(str, row)) for row in np.column_stack([weight, cluster, first, second])]
    evidence = accepted("|".join([f"w,c,A,{last}", *rows]), "columns: {weight: w, cluster: c}")

    def effective(score):  # Korn and Graubard (1998)
        p = np.average(score, weights=weight)
        variance = 8 / 7 * (np.bincount(cluster, weight * (score - p) / weight.sum()) ** 2).sum()
        return min(n, p * (1 - p) / variance * (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, 7)) ** 2)

    if last == "truth":
        (table,) = evidence.samples
        size, cell, counts = effective(second), 2 * ~second + 1 - first, [*table.diseased, *table.healthy]
        assert table.freedom == [7, len(set(cluster[second])) - 1, len(set(cluster[~second])) - 1]
    else:
        (table,) = evidence.surveys
        size, cell, counts = min(effective(first), effective(second)), 2 * (1 - first) + ~second, table.counts
    scaled = weight * size / weight.sum()
    by_cluster = np.bincount(4 * cluster + cell, scaled, 32).reshape(8, 4)
    assert counts == pytest.approx(np.bincount(cell, scaled))
    assert table.listed == np.bincount(cell).tolist()
    assert table.squares == pytest.approx(np.bincount(cell, scaled**2))
    assert table.covariance == pytest.approx(8 * np.cov(by_cluster.T).ravel())


def test_the_effective_size_is_at_most_the_real_one():
    (survey,) = accepted("s,A" + "|a,pos" * 9 + "|a,neg|b,pos" + "|b,neg" * 9, STRATUM).surveys
    assert survey.counts == pytest.approx([10, 10])


@pytest.mark.parametrize(
    "heading",
    [
        "weight",
        "weights",
        "wgt",
        "wght",
        "wt",
        "pweight",
        "sampling weight",
        "survey_wt",
        "final weight2",
        "hh weight",
        "IPW",
        "pw",
        "weight_final",
        "WTMEC2YR",
        "wtint2yr",
        "v005",
        "hv005",
        "expansion factor",
        "raked weight",
        "design weight",
        "person weight",
    ],
)
def test_a_column_that_looks_like_weights_is_warned_of(heading):
    reading = take(listed(heading, "1.5;2.5;"), "columns: {tests: [A]}")
    assert places(reading, messages.PossibleSamplingWeights) == [(None, heading)]
    assert uses(reading, heading) == (SeeTheWarning(),)


@cases(
    "heading, printed, settings, warned",
    {
        **{
            body: (f"weight,{body}", "1.5,x;2.5,x", "", False)
            for body in ("height", "ht", "BMI", "kg", "length")
        },
        "sampling weights beside height": ("pweight,height", "1.5,x;2.5,x", "", True),
        "words": ("weight", "low;high", "", False),
        "part of a heading": ("pweight gain", "1.5;2.5", "", False),
        "weights are named": ("pweight,w", "1.5,1;2.5,2", WEIGHT, False),
        "counts": ("pweight,n", "1.5,5;2.5,9", "", False),
        **{
            name: (name, "a;a;b", "", True)
            for name in (
                "cluster",
                "PSU",
                "survey cluster id",
                "enumeration area",
                "SDMVPSU",
                "v001",
                "hv021",
            )
        },
        "one cluster": ("cluster", "a;a;a", "", False),
        "a cluster each": ("cluster", "a;b;c", "", False),
        "clusters are named": ("cluster,c", "a,u;a,u;b,v", CLUSTER, False),
        "counted clusters": ("cluster,n", "a,5;a,9;b,7", "", False),
        "more than a cluster": ("cluster headache", "a;a;b", "", False),
    },
)
def test_which_unread_columns_may_describe_the_sampling(heading, printed, settings, warned):
    reading, first = take(listed(heading, printed), settings), heading.split(",")[0]
    kinds = (messages.PossibleSamplingWeights, messages.PossibleSamplingClusters)
    assert places(reading, kinds) == [(None, first)] * warned and not reading.refused
    assert (SeeTheWarning() in uses(reading, first)) == warned


def test_no_usable_weight_is_an_error_for_each_row():
    assert errors(take(listed("w", "0;0"), WEIGHT)) == [
        (messages.WeightNotPositive, row, "w") for row in (2, 3)
    ]


def test_the_weight_of_a_row_that_is_left_out_changes_nothing():
    def surveys(weight):
        return accepted(listed("lot,w", f"a,1;a,3;b,{weight}"), WEIGHT + "|where: {lot: a}").surveys

    assert surveys("1e300") == surveys("2")


def test_a_verified_person_may_lack_all_results():
    (sample,) = accepted("w,A,B,truth|1,pos,neg,1|2,,,1|3,neg,neg,0", WEIGHT).samples
    assert sample.patterns == ["+-", "--", "??"]


def test_a_change_of_weight_is_no_sampling_weight():
    assert not places(take(listed("weight gain", "1.5;2.5")), messages.PossibleSamplingWeights)
