"""When the sizes of a survey's strata make a standard population, and when its dates make a period."""

import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, errors, places, take, uses

from screening.messages.reading import surveys as messages
from screening.messages.reading.unread import SeeTheWarning

HEADER = "population,sex,population size,tested,positive"
TOWN = f"{HEADER}|x,f,600,50,5|x,m,400,40,8"
BY = "by: [sex]"


def test_a_standard_has_each_stratum_with_its_size_and_counts():
    assert accepted(f"{TOWN}|x,u,0,,|y,f,1,9,0", BY).standards == [
        ("x", "set", ["sex=f", "sex=m"], [600, 400], [5, 8], [50, 40]),
        ("y", "set", ["sex=f"], [1], [0], [9]),
    ]


@cases(
    "heading, settings, cause",
    {
        "no strata": ("population", "", messages.SizesWithoutStrata()),
        "years": ("year", "by: [year]", messages.StrataAreTimes("year")),
        "months": ("month", "by: [month]", messages.StrataAreTimes("month")),
        "other dates": ("date,week", "by: [week]", messages.StrataAreTimes("week")),
        "named dates": ("wave", "by: [wave]|columns: {date: wave}", messages.StrataAreTimes("wave")),
    },
)
def test_sizes_need_strata_that_are_not_times(heading, settings, cause):
    first, second = ("a,a", "b,b") if "," in heading else "ab"
    reading = take(f"{heading},population size,tested,positive|{first},600,50,5|{second},400,40,8", settings)
    assert causes(reading, type(cause)) == [cause]
    assert places(reading, type(cause)) == [(None, "population size")]
    assert uses(reading, "population size") == (SeeTheWarning(),)
    assert not reading.refused and not reading.evidence.standards


@cases(
    "settings, names",
    {"guessed": ("", ["t"]), "named": ("columns: {population: region}", ["n", "s"])},
)
def test_regions_that_are_strata_are_one_population(settings, names):
    evidence = accepted(
        "region,population size,tested,positive|n,600,50,5|s,400,40,8", f"by: [region]|{settings}"
    )
    assert [standard.population for standard in evidence.standards] == names


@pytest.mark.parametrize("size", ["-1", "1e999"])
def test_a_size_is_finite_and_not_negative(size):
    assert [error[1:] for error in errors(take(f"{TOWN}|x,u,{size},9,1", BY))] == [(4, "population size")]


@cases(
    "tables, cause, row",
    {
        "blank": (f"{TOWN}|x,u,,9,1", messages.StratumSizeBlank("sex=u"), 4),
        "differs": (f"{TOWN}|x,m,300,,", messages.StratumSizesDiffer("sex=m", 300, 400), 4),
        "not surveyed": (f"{TOWN}|x,u,1,0,0", messages.StratumNotSurveyed("sex=u"), 4),
        "all zero": (f"{HEADER}|x,f,0,50,5|x,m,0,40,8", messages.StratumSizesAllZero("x"), 2),
        "two tests": (
            f"test,{HEADER}|A,x,f,600,50,5|B,x,m,400,40,8",
            messages.StandardisedSeveralTests("x", ["A", "B"]),
            2,
        ),
        **{
            name: ({"t": TOWN, "u": other}, cause, 2)
            for name, other, cause in [
                (
                    "no size",
                    "population,sex,tested,positive|x,u,9,1",
                    messages.StrataWithoutSizes("x", ["sex=u"]),
                ),
                ("a survey", "population,tested,positive|x,9,1", messages.StandardisedNameTaken("x")),
                ("a study", "study,tp,fp,fn,tn|x,9,1,2,30", messages.StandardisedNameTaken("x")),
                (
                    "pools",
                    "population,sex,pool size,pools,pos|x,u,5,9,1",
                    messages.StandardisedNameTaken("x"),
                ),
            ]
        },
    },
)
def test_sizes_that_make_no_standard_are_refused(tables, cause, row):
    reading = take(tables, BY)
    assert errors(reading) == [(type(cause), row, "population size")]
    assert (only(reading, type(cause)).cause, reading.evidence.standards) == (cause, [])


def test_one_population_has_at_most_25_errors():
    assert len(errors(take(TOWN + "".join(f"|x,s{i},,{i + 5},1" for i in range(26)), BY))) == 25


DATED = "population,test,date,tested,positive"


@cases(
    "tables, days",
    {
        "two people": (f"{DATED}|x,A,2021-05-03,2,1|x,A,2021-05-09,1,0", [("03", "09")]),
        "one person a row": (f"{DATED}|x,A,2021-05-03,1,1|x,A,2021-05-09,1,0", []),
        "identifiers": (f"{DATED},id|x,A,2021-05-03,5,1,p", []),
        "one date blank": (f"{DATED}|x,A,2021-05-03,5,1|x,B,,6,1", []),
        "a later file ends later": (
            {"a": f"{DATED}|x,A,2021-05-03,5,1", "b": f"{DATED}|x,B,2021-05-20,6,1"},
            [("03", "20")],
        ),
        "a file has no dates": (
            {"a": f"{DATED}|x,A,2021-05-03,5,1", "b": "population,test,n,pos|x,B,6,1"},
            [],
        ),
        "a list has no dates": (
            {"a": f"{DATED}|x,A,2021-05-03,5,1", "b": "population,B|x,pos|x,neg|x,neg"},
            [],
        ),
        "confirmed alone": ("date,tested,confirmed|2021-05-03,50,1", [("03", "03")]),
    },
)
def test_a_period_needs_a_date_for_every_count_and_none_of_a_person(tables, days):
    assert [(period.first[-2:], period.last[-2:]) for period in accepted(tables).periods] == days
