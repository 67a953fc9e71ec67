"""Each sentence of the report and of the terminal, against numbers worked out from the counts."""

import ast
import re

import numpy as np
import pytest
from helpers import ROOT
from report import worked
from report.worked import CELLS, RULES, beta, loss, says, scenario, summarised, view
from scipy import optimize, stats

from screening.report import assumptions, findings, summary
from screening.report.scenario import answers, explorer
from screening.storage import database

SURE, CHANGE, WORTH = "How sure is this?", "What would change the answer?", "Is more evidence worth having?"
FINDS = "finds #% (# to #) of cases and clears #% (# to #) of healthy people."
SE, SP = beta(80, 20), beta(570, 30)  # of the dataset "one"
RNG = np.random.default_rng(2)


def paragraph(dataset, heading):
    return dict(answers.compose(scenario(dataset)).paragraphs)[heading]


def found(dataset):
    return list(findings.sentences(view(dataset)))


def printed(dataset):
    lines = worked.project()[1].splitlines()
    return lines[lines.index(dataset) + 1].strip()


def tie(first, second, axis):
    return optimize.brentq(lambda x: loss(first, **{axis: x}) - loss(second, **{axis: x}), 1e-4, 0.99)


def test_what_comes_of_the_advice():
    answer = answers.compose(scenario("pair"))
    assert worked.best() == "A AND B"
    assert answer.advice == "Give A, and B only if A is positive. Treat if both are positive."
    lead = "At a prevalence of #%, # of every # people have the condition. Among those #, expect:"
    says(answer.lead, lead, 10, 100, 1000, 1000)
    se, sp = worked.accuracy("A AND B")
    retested = [100, 900] @ CELLS @ worked.A
    says(
        "; ".join(map(" ".join, answer.outcomes)),
        "# cases found; # cases missed; # false alarms; # tests given; # cost of testing",
        *(100 * se, 100 * (1 - se), 900 * (1 - sp), 1000 + retested, 500 + retested),
    )


def test_what_comes_of_named_actions():
    people = CELLS * [[100], [900]]
    wanted = []
    for cells in ([2, 3], [1], [0]):
        wanted += [people[:, cells].sum(), people[0, cells].sum()]
    wording = "; ".join(f"# {action} (# with the condition)" for action in ("wait", "watch", "operate"))
    says("; ".join(map(" ".join, answers.compose(scenario("actions")).outcomes[:3])), wording, *wanted)
    assert "tree" not in paragraph("pair", CHANGE)


def test_how_sure_the_advice_is():
    saving = summarised(loss("treat none") - loss("A AND B", cells=worked.draws()))
    chances = worked.chances_of_being_best()
    says(
        paragraph("pair", SURE),
        "Against not testing, it saves # (# to #) a person, after paying for the tests. The chance that it "
        "is truly the best strategy is #%. Its nearest rival is A, with #%.",
        *(*saving, 100 * chances["A AND B"], 100 * chances["A"]),
        rel=0.03,
    )
    assert paragraph("clear", SURE).endswith("truly the best strategy is over 99%.")


def test_exact_inputs_and_a_simpler_strategy():
    total = 10 * (1 - 0.8 * 0.999) + 22.5 * 0.05 * 0.5 + 0.5 + 4.2 * 0.125
    says(
        paragraph("close", SURE),
        "Against not testing, it saves # a person, after paying for the tests. The accuracies and the "
        "prevalence were given as exact, so no uncertainty is allowed for. A simpler strategy is nearly as "
        "good: A.",
        10 - total,
    )
    assert " Simpler and nearly as good: A." in printed("close")
    assert paragraph("close", "Bear in mind:") == "A and B are assumed independent given true status."


def test_what_would_change_the_advice():
    says(
        paragraph("pair", CHANGE).removeprefix(scenario("pair").row["caution"] + " "),
        "If the prevalence is below #%, the best is to treat nobody; if it is above #%, the best is A. "
        "The treatment threshold is #%: above that chance of disease, it pays to treat. If the "
        "treatment threshold is below #%, the best is A; if it is above #%, the best is to treat nobody.",
        100 * tie("A AND B", "treat none", "p"),
        100 * tie("A AND B", "A", "p"),
        20,
        100 * tie("A AND B", "A", "t"),
        100 * tie("A AND B", "treat none", "t"),
    )
    # 25 (1 - p) = 20 p + 1.25 (1 - p) + 0.5
    assert f"above {23.25 / 43.75:.1%}, the best is to treat everybody." in paragraph("exact", CHANGE)
    assert paragraph("budget", CHANGE).endswith(
        "The budget is 0.55 a person, and only what is within it counts here; another one may change the "
        "answer."
    )


def regret(losses, weights=None):
    """Strategies × states: the best on average, less the average of each state's best."""
    return np.average(losses, 1, weights).min() - np.average(np.min(losses, 0), 0, weights)


def test_what_knowing_the_accuracy_is_worth():
    cases_known = worked.draws().copy()
    cases_known[:, 1] = CELLS[1]
    worth = [1000 * regret([loss(r, cells=cells) for r in RULES]) for cells in (worked.draws(), cases_known)]
    says(
        paragraph("pair", WORTH),
        "Perfect knowledge would save # per 1,000 people, which is the most that any study could be worth. "
        "The most useful thing to measure is the sensitivities (#).",
        *worth,
        rel=0.06,
    )
    hardly = "Hardly: even perfect knowledge would lower the avoidable loss by less than 0.1%."
    assert paragraph("clear", WORTH) == hardly


def test_what_a_further_study_is_worth():
    def losses(p):
        return [100 * p, 25 * (1 - p), 20 * p + 1.25 * (1 - p) + 0.5]

    perfect = 1000 * regret(losses(stats.beta.ppf(np.linspace(0.0001, 0.9999, 5000), 2, 60)))
    cases = np.arange(51)
    sampled = 1000 * regret(losses((2 + cases) / 112), stats.betabinom.pmf(cases, 50, 2, 60))
    says(
        paragraph("unsure", WORTH),
        "Perfect knowledge would save # per 1,000 people, which is the most that any study could be worth. "
        "The most useful thing to measure is the prevalence (#). A further study of 50 people would save #.",
        *(perfect, perfect, sampled),
        rel=0.06,
    )


def test_what_a_result_means_without_a_decision():
    found_cases = 50 * RNG.beta(80.5, 20.5, 100_000)
    alarms = 950 * RNG.beta(30.5, 570.5, 100_000)
    ppv = summarised(100 * found_cases / (found_cases + alarms))
    assert answers.compose(scenario("one")).advice == "What a result means at a prevalence of 5%"
    says(
        paragraph("one", "A:"),
        "A positive result means a #% (# to #) chance of having the condition. Among 1,000 people, expect # "
        "cases found, # missed and # false alarms.",
        *(*ppv, 50 * SE[0], 50 * (1 - SE[0]), 950 * (1 - SP[0])),
        rel=0.01,
    )
    wording = "town: At a prevalence of 5%, the chance of disease after a positive result is #% for A."
    says(printed("one"), wording, ppv[0], rel=0.01)


def test_the_terminal_gives_the_advice_and_its_loss():
    says(
        printed("pair").removesuffix(" " + scenario("pair").row["caution"]),
        "clinic: Give A, and B only if A is positive. Treat if both are positive. Expected loss # a person, "
        "# less than without testing.",
        loss("A AND B"),
        loss("treat none") - loss("A AND B"),
    )
    assert printed("Refused: refused").startswith("data/refused/table0.csv, row 2, column tp: -1 is not")
    assert worked.project()[1].count("Refused") == 1


def test_the_terminal_names_changed_advice_and_counts_problems():
    with database.connect() as connection:
        connection.execute("""
            CREATE TABLE changes AS FROM (VALUES
                ('d', 'recommendation', 'clinic', 'A', 'B', 'a.csv'),
                ('d', 'estimate', 'x', '1', '2', 'a.csv'),
                ('e', 'recommendation', 'town', NULL, 'A', 'e.yaml')
            ) t(dataset, kind, subject, before, after, cause)
        """)
        assert summary.changed(connection, "recommendation") == [
            ["d", "clinic: A → B (cause: a.csv)"],
            ["e", "town: none → A (cause: e.yaml)"],
        ]
    problems = (worked.project()[0] / "results/latest/tables/problems.csv").read_text()
    with worked.connect() as connection:
        assert summary.summarise(connection).warnings == problems.count(",warning,") > 0


def test_accuracy_and_a_counted_prevalence():
    accuracy, prevalence = found("cohort")
    says(accuracy, f"The test {FINDS}", *100 * SE, *100 * SP)
    wording = "In the study, #% tested positive, and the true prevalence is #% (# to #)."
    says(prevalence, wording, 100 * 110 / 700, *100 * beta(100, 600, prior=1))


def test_single_tests_are_told_and_their_rules_are_not():
    first, second = found("pair")
    says(first, f"A {FINDS}", *100 * beta(87, 13), *100 * beta(373, 27))
    says(second, f"B {FINDS}", *100 * beta(89, 11), *100 * beta(369, 31))


def test_several_studies_are_told_by_their_prediction():
    accuracy, *differences = found("studies")
    rows = view("studies").rows("accuracy", study="predicted", method="posterior")
    by_measure = {row["measure"]: [100 * row[key] for key in ("estimate", "lower", "upper")] for row in rows}
    wording = f"In a new setting, to judge by all its studies, T {FINDS}"
    says(accuracy, wording, *by_measure["sensitivity"], *by_measure["specificity"])
    tp, fp, fn, tn = np.transpose(worked.STUDIES)
    assert max(stats.chi2_contingency(table).pvalue for table in ([tp, fn], [tn, fp])) < 0.05
    assert differences == [
        f"The studies of T differ in {measure} by more than chance would explain."
        for measure in ("sensitivity", "specificity")
    ]
    assert found("strata")[1].startswith("In a new setting with site=south, to judge by all its studies, T ")


def test_a_survey_comes_before_the_accuracy():
    prevalence, accuracy = found("survey")
    wording = "In “town”, 20% tested positive, and the true prevalence is #% (# to #)."
    says(prevalence, wording, *100 * worked.surveyed_prevalence(), rel=0.001)
    assert accuracy == "A finds 80% of cases and clears 95% of healthy people."
    assert found("unknown") == ["In “town”, 20% tested positive, but the true prevalence is not known."]


def test_the_area_under_the_curve():
    cases, healthy = (RNG.dirichlet(counts + 1 / 3, 50_000) for counts in worked.GRADES)
    area = (cases * (healthy.cumsum(axis=1) - healthy / 2)).sum(axis=1)
    wording = (
        "G ranks a case above a healthy person #% (# to #) of the time (the AUC; a coin toss gives 50%)."
    )
    says(found("graded")[0], wording, *100 * summarised(area), rel=0.01)


def test_missed_cases():
    missed = worked.missed()
    assert missed.sf(0) > 0.995
    says(
        found("programme")[0],
        "After round 1 of the programme, at a sensitivity of 74%, about # (# to #) cases were missed. The "
        "chance that any was is over 99%. Screening the negatives again would lose #.",
        *(missed.mean(), *missed.interval(0.95), round(2 * 424 - 100 * 0.74 * missed.mean(), -1)),
    )
    unknown = (
        "After round 1 of the programme, at a sensitivity of 74%, the number of cases missed is not known."
    )
    assert found("unbounded")[0] == unknown


@pytest.mark.parametrize(("measure", "scale"), [("risk", lambda p: p), ("odds", lambda p: p / (1 - p))])
def test_exposure(measure, scale):
    ratio = scale(RNG.beta(32.5, 47.5, 100_000)) / scale(RNG.beta(45.5, 17.5, 100_000))
    wording = f"In the study, the exposed had # (# to #) times the {measure} of the unexposed."
    says(*found(measure), wording, *summarised(ratio, np.median), rel=0.02)


def test_which_of_two_tests_is_better():
    assert found("differ")[2:] == [
        f"In the study, B has a higher sensitivity than A, by {85 - 55} percentage points.",
        f"In the study, B has a higher specificity than A, by {(190 - 170) // 2} percentage points.",
    ]


def test_precision_by_the_delta_method():
    def ppv(positive, se, sp):
        return se * (positive + sp - 1) / (se + sp - 1) / positive

    point = np.array([0.05 * 0.8 + 0.95 * 0.05, 0.8, 0.95])
    slopes = np.array([(ppv(*point + step) - ppv(*point - step)) / 2e-6 for step in 1e-6 * np.eye(3)])
    variances = slopes**2 * point * (1 - point) / [2000, 100, 600]
    says(
        found("one")[-1],
        "With 2,000 people screened at a prevalence of 5%, the PPV of A is #%, with a standard error of # "
        "percentage points; #% of its variance comes from the validation study.",
        *(100 * ppv(*point), 100 * variances.sum() ** 0.5, 100 * variances[1:].sum() / variances.sum()),
    )


def test_assumptions():
    assert assumptions.lines(view("exact")) == [
        "Default priors: Jeffreys for sensitivity and specificity, and uniform for prevalence.",
        "Losses and costs are taken as exact, and are in the unit in which they were given.",
        "table0.csv: Taken as known.",
    ]
    expected = "The number of cases expected before screening: mean 27, variance 81."
    assert assumptions.lines(view("programme"))[0] == expected


def test_the_explorer_says_what_it_covers():
    plain = (
        f"It covers the {len(RULES) + 1} strategies that were worked out for this scenario. The tree "
        "(adaptive) keeps its published steps; at other values another tree may do better."
    )
    assert explorer.scope(scenario("pair")) == plain
    assert explorer.scope(scenario("budget")) == f"{plain} The map shows the best within the budget."
    assert explorer.scope(scenario("actions")).endswith("Each strategy keeps its published actions.")
    assert explorer.scope(scenario("six")).endswith(
        "scenario. Each rule keeps its order of tests, and rules far down the ranking are left out."
    )


def test_what_would_overturn_the_advice_is_in_the_report_and_on_the_terminal():
    caution = scenario("pair").row["caution"]
    regret = loss("A AND B", p=2 / 11) - loss(worked.best(p=2 / 11), p=2 / 11)
    assert f"a prevalence of 18.2% ({worked.best(p=2 / 11)} saves {regret:.3g} a person)" in caution
    assert paragraph("pair", CHANGE).startswith(caution) and printed("pair").endswith(caution)


def test_a_constant_in_every_loss_changes_no_verdict():
    for heading in (SURE, WORTH):
        assert paragraph("pair-shifted", heading) == paragraph("pair", heading)


def test_the_priors_that_are_named_are_those_that_were_used():
    pair, studies, triple = (" ".join(assumptions.lines(view(n))) for n in ("pair", "studies", "triple"))
    assert "Jeffreys for each study's own" in studies
    assert "Normal(0, 10²) for the means and half-normal(1)" in studies
    assert "shrunk prior" in triple
    assert "shrunk" not in pair + studies and "Normal" not in pair + triple


def test_agreement():
    sentence = "new and old agree on #% (# to #) of people, and kappa is # (# to #)."
    overall = 100 * worked.clopper_pearson(170, 30)
    says(found("kits")[-1].partition(", ")[2], sentence, *overall, 0.6812, 0.5772, 0.7852)


def test_a_files_stem_is_never_quoted_as_a_name():
    for name in worked.DATASETS.keys() - {"namesake"}:
        told = " ".join([*found(name), *assumptions.lines(view(name))])
        assert not re.search(r"table\d(?!\.csv)", told), name
    assert 'Accuracy from "table0.csv".' in " ".join(assumptions.lines(view("survey")))
    assert found("two files")[0].startswith("In table1.csv, 20% tested positive")
    assert found("namesake")[1].startswith("In “table0”, ")


def test_a_grade_is_told_in_words_and_a_useless_interval_as_such():
    area, middle, top = found("graded")
    assert middle.startswith("G at mid or higher finds") and top.startswith("G at high finds")
    assert "too wide" not in area + middle + top
    wording = "The test finds anywhere from #% to #% of cases and clears #% (# to #) of healthy people."
    says(*found("few"), f"{wording} That range is too wide to be of use.", *100 * beta(2, 1)[1:], *100 * SP)


def test_no_count_has_a_plural_in_brackets():
    for path in (ROOT / "screening").rglob("*.py"):
        texts = [
            node.value for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Constant)
        ]
        assert not [text for text in texts if re.search(r"[a-z]\(e?s\)", str(text))], path
