"""Pools of specimens are never read as people, nor people as pools."""

import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, errors, places, take

from screening.messages.reading import pooled_specimens as messages

HEADER = "pool size,pools,positive"


@pytest.mark.parametrize("name", ["pool", "Pool ID", "pool no", "pool number", "pool_name", "pool code"])
def test_a_list_with_the_names_of_pools_is_warned_of(name):
    reading = take(f"{name},rdt|a,pos|b,neg|c,neg")
    assert places(reading, messages.PossibleSpecimenPools) == [(None, name)]


@pytest.mark.parametrize(
    "size", ["size", "specimens", "samples", "mosquitoes", "insects", "ticks", "animals", "n"]
)
def test_a_size_beside_the_name_of_a_pool_is_refused(size):
    assert errors(take(f"pool,{size},rdt|a,5,pos|b,1,neg")) == [(messages.SpecimenPoolsListed, None, size)]


@pytest.mark.parametrize(
    "size", ["pool size", "in pool", "bees per pool", "sizes of my pools", "my pool size"]
)
def test_a_list_with_a_size_of_pools_is_refused(size):
    assert errors(take(f"rdt,{size}|pos,5|neg,1")) == [(messages.SpecimenPoolsListed, None, size)]


def test_a_survey_with_an_unread_size_of_pools_is_refused():
    reading = take("tested,positive,bees per pool|9,1,5")
    assert errors(reading) == [(messages.SpecimenPoolsListed, None, "bees per pool")]


@cases(
    "table, settings",
    {
        "pools of one": ("pool size,rdt|1,pos|1,neg|1,neg", ""),
        "pools of one or blank": ("pool size,rdt|1,pos|NA,neg|1,neg", ""),
        "a size without a pool": ("size,rdt|5,pos|7,neg|5,neg", ""),
        "an empty column of names": ("pool,size,rdt|,5,pos|,7,neg|,5,neg", ""),
        "a count that is named": ("pool,n,rdt|a,5,pos|b,7,neg", "columns: {count: n}"),
        "a pool that is no size": ("swimming pool,rdt|5,pos|7,neg|5,neg", ""),
    },
)
def test_other_lists_are_read(table, settings):
    assert len(accepted(table, settings).surveys) == 1


@cases(
    "header, at",
    {
        "positive": ("tested,positive pools", "positive pools"),
        "negative": ("positive,negative pools", "negative pools"),
        "tested": ("pools,positive", "pools"),
    },
)
def test_counts_of_pools_need_their_size(header, at):
    assert errors(take(f"{header}|9,2")) == [(messages.PoolSizeMissing, None, at)]


@pytest.mark.parametrize("role", ["confirmed", "round", "population_size"])
def test_pools_have_no_columns_of_individuals(role):
    problem = only(take(f"{HEADER},{role}|5,9,2,1"), messages.NotForSpecimenPools)
    assert (problem.cause.role, problem.cause.heading, problem.column) == (role, role, role)


@cases(
    "header, settings, unread",
    {
        "tested": ("positive,tested,pools", "", [("tested", "pools")]),
        "positive": ("positive,tested,pos pools", "", [("positive", "pos pools")]),
        "named": ("positive,tested,pools", "columns: {tested: tested}", []),
        "pools are read already": ("positive,pools tested,total pools", "", []),
        "no pools": ("positive,tested,examined", "", []),
    },
)
def test_a_count_of_pools_may_not_be_passed_over(header, settings, unread):
    found = causes(take(f"pool size,{header}|5,2,9,3", settings), messages.PoolCountNotRead)
    assert [(cause.role, cause.heading) for cause in found] == unread


@pytest.mark.parametrize(
    "size, valid",
    [("0", False), ("1", True), ("2.5", False), ("1000000", True), ("1000001", False), ("", False)],
)
def test_a_pool_has_from_one_to_a_million_specimens(size, valid):
    reading = take(f"{HEADER}|7,9,2|{size},8,1")
    assert errors(reading) == ([] if valid else [(messages.PoolSizeInvalid, 3, "pool size")])


@cases(
    "header, rows, settings, refused",
    {
        "just enough specimens": ("samples tested,positive", "5,10,2", "", True),
        "one too few": ("samples tested,positive", "5,9,2", "", False),
        "one pool and no positive": ("samples tested,positive", "5,5,0", "", True),
        "less than one pool": ("samples tested,positive", "5,4,0", "", False),
        "too few in one row": ("samples tested,positive", "5,10,2|3,5,2", "", False),
        "pools of one": ("samples tested,positive", "1,10,2", "", False),
        "one size above one": ("samples tested,positive", "1,7,1|2,10,2", "", True),
        "only the positives are pools": ("tested,positive pools", "5,10,2", "", True),
        "plain headings": ("tested,positive", "5,10,2", "", False),
        "both are pools": ("pools,positive pools", "5,10,2", "", False),
        "named": ("samples,positive", "5,10,2", "columns: {tested: samples}", False),
        "no column of tested": ("negative,positive pools", "5,10,2", "", False),
        **{
            word: (f"tested ({word}),positive", "5,10,2", "", True)
            for word in ("sample", "specimens", "individuals", "people", "persons", "patients")
        },
    },
)
def test_a_number_tested_that_may_count_specimens_is_refused(header, rows, settings, refused):
    expected = [(messages.PoolsOrSpecimens, None, header.split(",")[0])] if refused else []
    assert errors(take(f"pool size,{header}|{rows}", settings)) == expected


def test_each_population_and_stratum_has_its_pools_by_rising_size():
    table = f"population,sex,{HEADER}|x,f,10,7,1|x,m,5,6,3|x,f,5,9,2|y,f,5,8,4"
    assert accepted(table, "by: [sex]").pools == [
        ("x", "sex=f", "set", [5, 10], [2, 1], [9, 7]),
        ("x", "sex=m", "set", [5], [3], [6]),
        ("y", "sex=f", "set", [5], [4], [8]),
    ]


@cases(
    "rows, other, cause, row",
    {
        "a size twice": ("x,A,5,9,2|x,A,7,6,1|x,A,7,8,3", "", messages.PoolSizeRepeated("x", 7), 4),
        "two tests": ("x,A,5,9,2|x,B,7,8,1", "", messages.SpecimenPoolsSeveralTests("x", "A", "B"), 3),
        "a survey": ("x,A,5,9,2", "population,tested,positive|x,9,1", messages.PoolsAndIndividuals("x"), 2),
        "a study": ("x,A,5,9,2", "study,tp,fp,fn,tn|x,9,1,2,30", messages.PoolsAndIndividuals("x"), 2),
    },
)
def test_pools_that_cannot_be_joined_are_refused(rows, other, cause, row):
    reading = take({"t": f"population,test,{HEADER}|{rows}"} | ({"u": other} if other else {}))
    problem = only(reading, type(cause))
    assert (problem.cause, problem.row, reading.evidence.pools) == (cause, row, [])


def test_some_pools_may_have_no_name():
    assert places(take("pool,rdt|a,pos|,neg|c,neg"), messages.PossibleSpecimenPools) == [(None, "pool")]
