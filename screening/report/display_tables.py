"""The result tables as a reader sees them: rounded, rearranged, and cut if long."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from screening.labels import SAMPLE
from screening.messages.numbers import DASH, chance, interval, percent, significant
from screening.report.scenario import ScenarioView
from screening.storage.database import Record
from screening.storage.views import View

MOST_ROWS = 30
_ANY_TREE = "some decision tree, whose steps may change within this range"
Format = Callable[[Record], str]


class Exhibit(NamedTuple):
    title: str
    table: str  # the CSV file that has it all
    labels: int  # how many of the first columns are names and not numbers
    headings: list[str]
    rows: list[list[str]]
    cut: bool
    key: str = ""  # what its signs mean


def _as(show: Callable[[Any], str], key: str) -> Format:
    return lambda row: DASH if row.get(key) is None else show(row[key])


def _text(key: str) -> Format:
    return _as(
        lambda value: (
            str(value).replace("_", " ") if key in ("measure", "axis", "statistic_name") else str(value)
        ),
        key,
    )


def _count(key: str) -> Format:
    return _as(lambda value: significant(value, 12 if value % 1 == 0 else 3), key)


def _span(key: str, low: str = "lower", high: str = "upper", as_percent: bool = True) -> Format:
    return lambda row: interval(row[key], row[low], row[high], as_percent)


def _of_measure(measure: str, as_percent: bool = True) -> Format:
    return _as(_span("estimate", as_percent=as_percent), measure)


def _p(value: float) -> str:
    return "< 0.001" if value < 0.001 else significant(value, 2)


def _exhibit(
    title: str, table: str, rows: Sequence[Record], names: Sequence[str], numbers: Mapping[str, Format]
) -> Iterator[Exhibit]:
    """A column with nothing in it is left out, and so is a study's name if there is only one."""
    shown = rows[:MOST_ROWS]
    names = [key for key in names if key != "study" or len({row[key] for row in rows}) > 1]
    formats = {**{key.replace("_", " ").capitalize(): _text(key) for key in names}, **numbers}
    columns = {}
    for heading, show in formats.items():
        cells = [show(row) for row in shown]
        if set(cells) - {DASH}:
            columns[heading] = cells
    if columns:
        labels = len(columns.keys() - numbers.keys())
        lines = [list(line) for line in zip(*columns.values(), strict=True)]
        yield Exhibit(title, table, labels, list(columns), lines, cut=len(rows) > len(shown))


def _side_by_side(view: View, table: str, keys: Sequence[str]) -> list[Record]:
    """A row for each item, holding each of its measures; summaries and scenarios come first."""
    found: dict[tuple[Any, ...], Record] = {}
    for row in view.tables[table]:
        found.setdefault(tuple(row[key] for key in keys), dict(row))[row["measure"]] = row
    return sorted(
        found.values(),
        key=lambda row: (row.get("scenario") == SAMPLE, not view.is_summary(row.get("study", ""))),
    )


def of_scenario(scenario: ScenarioView) -> Iterator[Exhibit]:
    terminology, targets = scenario.terminology, scenario.asked.targets
    money = terminology.money

    def rows(table: str) -> list[Record]:
        return list(map(terminology.row, scenario.rows(table)))

    def marked(row: Record) -> Record:
        breaches = "".join(f" ({breach})" for breach in scenario.breaches(row))
        return row | {
            "strategy": terminology.strategy(row["strategy"]) + " ★" * row["recommended"] + breaches
        }

    shortlist = scenario.shortlist(MOST_ROWS - 1) if scenario.is_programme else []
    ranking = list(map(marked, shortlist or scenario.ranking))
    for exhibit in _exhibit(
        f"All strategies, {'best' if scenario.has_losses else 'cheapest'} first",
        "ranking",
        ranking,
        ["strategy"],
        {
            "Sensitivity": _as(percent, "sensitivity"),
            "Specificity": _as(percent, "specificity"),
            **({"PPV": _as(percent, "ppv"), "NPV": _as(percent, "npv")} if targets else {}),
            "Testing cost": _as(money, "testing_cost"),
            "Total loss": _as(money, "total_loss"),
            "Validated loss": _as(money, "validated_loss" if scenario.has_losses else "total_loss"),
            "Net benefit": lambda row: terminology.money.interval(
                row["inb"], row["inb_lower"], row["inb_upper"]
            ),
            "Chance best": _as(chance, "p_best"),
        },
    ):
        if len(ranking) < len(scenario.ranking):
            exhibit = exhibit._replace(title=exhibit.title.replace("All", f"{len(ranking)} of the", 1))
        yield exhibit._replace(key="★ marks the recommended strategy." * scenario.recommends)
    yield from _exhibit(
        "What if an assumption is wrong",
        "robustness",
        sorted(rows("robustness"), key=lambda row: -row["regret"]),
        ["change", "strategy", "note"],
        {
            f"{'Loss' if scenario.has_losses else 'Cost'} of the advice": _as(money, "total_loss"),
            "Regret": _as(money, "regret"),
        },
    )
    regions = [
        row | {"strategy": _ANY_TREE} if scenario.is_tree(row["strategy"]) else row
        for row in rows("regions")
        if row["axis"] != "false_positive_loss"
    ]
    ends = {"From": _as(lambda p: percent(p, 3), "start"), "To": _as(lambda p: percent(p, 3), "end")}
    title = "Where each strategy is best" + (", if the targets are ignored" if targets else "")
    yield from _exhibit(title, "regions", regions, ["axis", "strategy"], ends)
    chances = {
        f"Share of {terminology.people}": _as(percent, "share"),
        "Chance of disease": _as(percent, "probability"),
    }
    patterns = sorted(rows("post_test"), key=lambda row: -(row["share"] or 0))
    yield from _exhibit(
        "What each pattern of results means",
        "post_test",
        patterns,
        ["pattern"] if targets else ["pattern", "action"],  # the action ignores them
        {"Seen": _count("people"), **chances},
    )
    steps = [row | {"step": row["node"], "after_step": row["parent"]} for row in rows("trees")]
    yield from _exhibit(
        "The steps of the best tree",
        "trees",
        steps,
        ["step", "after_step", "result", "test", "action"],
        chances,
    )
    worth = [row | {"measure": row["measure"].upper()} for row in rows("information") if row["estimate"]]
    numbers = {
        "Study size": _count("sample_size"),
        f"Worth per {terminology.person}": _as(lambda x: money(x, 2), "estimate"),
    }
    yield from _exhibit("The value of more evidence", "information", worth, ["measure", "subject"], numbers)
    losses = {
        "Loss for a case": _as(money, "loss_diseased"),
        f"Loss for a healthy {terminology.person}": _as(money, "loss_healthy"),
    }
    yield from _exhibit("The losses assumed", "actions", rows("actions"), ["action"], losses)


def _named(view: View, rows: Sequence[Record]) -> list[Record]:
    """What merely took its file's stem is shown as that file, and a test with no name as "the test"."""
    names = {"study": view.shown, "population": view.shown, "test": view.test_called}
    return [row | {key: name(row[key]) for key, name in names.items() if row.get(key)} for row in rows]


def of_dataset(view: View) -> Iterator[Exhibit]:
    def measures(
        title: str, table: str, keys: Sequence[str], numbers: Mapping[str, Format]
    ) -> Iterator[Exhibit]:
        return _exhibit(title, table, _named(view, _side_by_side(view, table, keys)), keys, numbers)

    def plain(
        title: str, table: str, keys: Sequence[str], numbers: Mapping[str, Format]
    ) -> Iterator[Exhibit]:
        return _exhibit(title, table, _named(view, view.tables[table]), keys, numbers)

    rates = {"Sensitivity": _of_measure("sensitivity"), "Specificity": _of_measure("specificity")}
    ratios = {
        "LR+": _of_measure("lr_positive", False),
        "LR−": _of_measure("lr_negative", False),
        "AUC": _of_measure("auc"),
    }
    yield from measures("Accuracy", "accuracy", ["study", "test", "method"], rates | ratios)
    values = {"Prevalence": _as(percent, "prevalence"), "PPV": _of_measure("ppv"), "NPV": _of_measure("npv")}
    yield from measures(
        "Predictive values", "predictive_values", ["scenario", "study", "test", "method"], values
    )
    values = {"Tested positive": _as(percent, "apparent"), "Prevalence": _span("estimate")}
    yield from plain("Prevalence", "prevalence", ["population", "test", "method"], values)
    values = {
        "Sensitivity": _as(percent, "sensitivity"),
        "Missed": _span("mean", as_percent=False),
        "Chance of any": _as(chance, "p_at_least_1"),
        "Underreferral": _span("underreferral", "underreferral_lower", "underreferral_upper"),
        "Worth of rescreening": _as(significant, "rescreen_net_benefit"),
    }
    yield from plain("Missed cases", "missed_cases", ["population", "round"], values)
    values = {
        "Difference": _span("difference"),
        "p": _as(_p, "p_value"),
        "Chance higher": _as(chance, "p_better"),
    }
    yield from plain(
        "Two tests on the same people", "comparison", ["study", "test", "versus", "measure"], values
    )
    values = {"Statistic": _as(significant, "statistic"), "df": _count("df"), "p": _as(_p, "p_value")}
    yield from plain(
        "Whether the studies agree", "homogeneity", ["test", "stratum", "measure", "statistic_name"], values
    )
    values = {
        "Risk if exposed": _of_measure("risk_exposed"),
        "Risk if not": _of_measure("risk_unexposed"),
        "Difference": _of_measure("risk_difference"),
        "Relative risk": _of_measure("relative_risk", False),
        "Odds ratio": _of_measure("odds_ratio", False),
    }
    yield from measures("Exposure and disease", "association", ["study", "method"], values)
    values = {
        "Kappa": _of_measure("kappa", False),
        "Overall": _of_measure("overall"),
        "On its positives": _of_measure("positive"),
        "On its negatives": _of_measure("negative"),
    }
    yield from measures(
        "Agreement, which is not accuracy", "agreement", ["population", "test", "versus"], values
    )
    values = {
        "Prevalence": _as(percent, "prevalence"),
        **{
            heading: _count(key)
            for heading, key in (("Screened", "screened"), ("Cases", "n_diseased"), ("Healthy", "n_healthy"))
        },
        "Estimate": _as(percent, "estimate"),
        "Standard error": _as(percent, "se"),
        "Best cases per healthy": _as(lambda x: significant(x, 2), "allocation"),
    }
    yield from plain("Precision", "precision", ["study", "test", "measure"], values)
