"""The report's tables put each number under its own heading."""

from dataclasses import replace

import numpy as np
from report import worked
from report.worked import CELLS, clopper_pearson, says, scenario, view
from scipy import stats

from screening.report.tables import catalogue

SPAN = "#% (# to #)"


def line(tables, title, **equal):
    (table,) = [table for table in tables if table.title == title]
    rows = [dict(zip(table.headings, row, strict=True)) for row in table.rows]
    return next(row for row in rows if equal.items() <= row.items())


def of(dataset, title, **equal):
    return line(catalogue.dataset_tables(view(dataset)), title, **equal)


def first(cell):
    return cell.partition(" (")[0]


def test_accuracy_and_predictive_values():
    row = of("one", "Accuracy", Method="classical")
    says(row["Sensitivity"], SPAN, *100 * clopper_pearson(80, 20))
    says(row["Specificity"], SPAN, *100 * clopper_pearson(570, 30))
    says(f"{first(row['LR+'])} {first(row['LR−'])}", "# #", 0.8 / 0.05, 0.2 / 0.95)
    row = of("one", "Predictive values", Method="classical")
    says(f"{first(row['PPV'])} {first(row['NPV'])}", "#% #%", 4000 / 87.5, 90250 / 912.5)
    row = of("one", "Precision", Measure="ppv")
    assert [row[key] for key in ("Prevalence", "Screened", "Cases", "Healthy")] == [
        "5%",
        "2,000",
        "100",
        "600",
    ]


def test_prevalence_and_missed_cases():
    row = of("cohort", "Prevalence", Method="classical")
    says(
        f"{row['Tested positive']} {row['Prevalence']}",
        f"#% {SPAN}",
        110 / 7,
        *100 * clopper_pearson(100, 600),
    )
    missed = np.array([worked.missed().mean(), *worked.missed().interval(0.95)])
    row = of("programme", "Missed cases")
    says(row["Missed"], "# (# to #)", *missed)
    says(first(row["Underreferral"]), "#%", 100 * missed[0] / 424)


def test_comparisons():
    row = of("pair", "Two tests on the same people", Measure="sensitivity")
    says(f"{first(row['Difference'])} {row['p']}", "#% #", 87 - 89, stats.binomtest(7, 16).pvalue)
    says(row["Chance higher"], "#%", 100 * stats.beta.sf(0.5, 7.25, 9.25))
    tp, _, fn, _ = np.transpose(worked.STUDIES)
    test = stats.chi2_contingency([tp, fn])
    row = of("studies", "Whether the studies agree", Measure="sensitivity")
    says(f"{row['Statistic']} {row['df']} {row['p']}", "# # #", test.statistic, test.dof, test.pvalue)
    cells = list(of("risk", "Exposure and disease", Method="classical").values())[1:]
    exposed, others = 32 / 79, 45 / 62
    wanted = 100 * exposed, 100 * others, 100 * (exposed - others), exposed / others, 32 * 17 / 47 / 45
    says(" ".join(map(first, cells)), "#% #% #% # #", *wanted)


def test_the_tables_of_a_scenario():
    tables = list(catalogue.scenario_tables(scenario("pair")))
    row = line(tables, "All strategies, best first", Strategy="A AND B ★")
    shown = [
        first(row[key]) for key in ("Sensitivity", "Specificity", "Testing cost", "Total loss", "Net benefit")
    ]
    (se, sp), total = worked.accuracy("A AND B"), worked.loss("A AND B")
    says(" ".join(shown), "#% #% # # #", 100 * se, 100 * sp, worked.parts("A AND B")[2], total, 10 - total)
    cases, healthy = CELLS[:, 0] * [10, 90]
    for row in (
        line(tables, "What each pattern of results means", Pattern="A+ B+", Seen="88", Action="treat"),
        line(tables, "The steps of the best tree", Action="treat"),
    ):
        shown = f"{row['Share of people']} {row['Chance of disease']}"
        says(shown, "#% #%", cases + healthy, 100 * cases / (cases + healthy))
    assert list(line(tables, "The losses assumed", Action="treat").values()) == ["treat", "0", "25"]
    row = line(tables, "Where each strategy is best", Axis="prevalence", Strategy="A AND B")
    start, end = (float(row[key].rstrip("%")) / 100 for key in ("From", "To"))
    around = [worked.best(p=p) for p in (0.99 * start, 1.01 * start, 0.99 * end, 1.01 * end)]
    assert around == ["treat none", "A AND B", "A AND B", "A"]


def test_the_region_of_any_tree_is_not_given_to_the_published_one():
    own = scenario("pair")
    regions = [row | {"strategy": "adaptive"} for row in own.rows("regions")]
    own = replace(own, view=replace(own.view, tables=own.view.tables | {"regions": regions}))
    row = line(catalogue.scenario_tables(own), "Where each strategy is best", Axis="prevalence")
    assert row["Strategy"].startswith("some decision tree")


def test_agreement():
    row = of("kits", "Agreement, which is not accuracy", Test="new", Versus="old")
    says(first(row["Kappa"]), "#", 0.6812)
    says(row["Overall"], SPAN, *100 * clopper_pearson(170, 30))
    says(row["On its positives"], SPAN, *100 * clopper_pearson(60, 21))
    says(row["On its negatives"], SPAN, *100 * clopper_pearson(110, 9))


def test_a_files_stem_does_not_pose_as_a_name():
    assert of("programme", "Missed cases")["Population"] == "table0.csv"
    assert of("cohort", "Accuracy")["Test"] == "the test"
    assert of("survey", "Prevalence")["Population"] == "town"
