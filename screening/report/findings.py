"""What a dataset's tables say, in a few sentences, whether or not it has a scenario."""

from collections.abc import Iterator
from itertools import islice

from screening.labels import LATENT, POOLED, PREDICTED, from_grade
from screening.messages import numbers
from screening.messages.grammar import capital, listed, listed_in_full
from screening.messages.terminology import Terminology
from screening.report import stored_settings
from screening.storage.database import Record
from screening.storage.views import View

_MOST = 6
_CLAIMS = {"sensitivity": "finds {share} of cases", "specificity": "clears {share} of {healthy}"}
_MODELS = {LATENT: "the latent class model", POOLED: "the studies together"}
_TOO_WIDE = 0.5  # an interval of a proportion that covers more than half of what is possible
_TOO_WIDE_REMARK = " That range is too wide to be of use."


def sentences(view: View) -> Iterator[str]:
    """The findings, with the most useful first."""
    tests = (_areas, _accuracy)
    middle = (_prevalence, *tests) if view.corrected_prevalences() else (*tests, _prevalence)
    for part in (_missed, _association, *middle, _differences, _agreement, _precision):
        sentences = list(islice(part(view), _MOST + 1))
        yield from sentences[:_MOST]
        if len(sentences) > _MOST:
            yield "The tables have more."


def _interval(kind: numbers.Quantity, row: Record) -> str:
    return kind.interval(row["estimate"], row["lower"], row["upper"])


def _is_too_wide(row: Record) -> bool:
    return row["lower"] is not None and row["upper"] - row["lower"] > _TOO_WIDE


def _share(row: Record) -> str:
    """A proportion with its interval; or the interval alone, if that is too wide to be of use."""
    if _is_too_wide(row):
        return f"anywhere from {numbers.proportion(row['lower'])} to {numbers.proportion(row['upper'])}"
    return _interval(numbers.proportion, row)


def _test_names(view: View) -> dict[str, str]:
    """Each single test as the subject of a sentence."""
    names = {test: view.test_called(test) for test in view.subjects.markers}
    for marker, grades in stored_settings.dataset(view.entry.settings).grades.items():
        names |= {from_grade(marker, grade): f"{marker} at {grade} or higher" for grade in grades[1:-1]}
        names[from_grade(marker, grades[-1])] = f"{marker} at {grades[-1]}"
    return names


def _accuracy(view: View) -> Iterator[str]:
    """Sensitivity and specificity. For a test with several studies, the prediction for a new setting."""
    cells: dict[tuple[str, str], dict[str, Record]] = {}
    for row in view.rows("accuracy", method="posterior"):
        if row["measure"] in _CLAIMS and view.is_single(row["test"]):
            cells.setdefault((row["study"], row["test"]), {})[row["measure"]] = row
    predictions = {label for label, model in view.subjects.summaries.items() if model.kind == PREDICTED}
    predicted_tests = {test for study, test in cells if study in predictions}
    several_studies = len({study for study, _ in cells}) > 1
    names, terminology = _test_names(view), stored_settings.shared_terminology(view.entry.settings)

    def precedence(key: tuple[str, str]) -> tuple[bool, bool]:
        return not view.is_summary(key[0]), any(map(_is_too_wide, cells[key].values()))

    for study, test in sorted(cells, key=precedence):
        if study in predictions:
            stratum = view.stratum_of(study)
            setting = f"a new setting with {stratum}" if stratum else "a new setting"
            where = f"In {setting}, to judge by all its studies, "
        elif test in predicted_tests:
            continue
        else:
            where = f"In {_MODELS.get(study) or view.called(study)}, " if several_studies else ""
        name = names[test] if where or view.test_called(test) == test else capital(names[test])
        yield f"{where}{name} {_claims(cells[study, test], terminology)}"


def _claims(rows: dict[str, Record], terminology: Terminology) -> str:
    known = [
        rows[measure] for measure in _CLAIMS if measure in rows and rows[measure]["estimate"] is not None
    ]
    healthy = (
        "healthy people" if terminology == Terminology() else f"{terminology.people} without the condition"
    )
    claims = " and ".join(_CLAIMS[row["measure"]].format(share=_share(row), healthy=healthy) for row in known)
    return (
        (claims or "has an accuracy that these data do not give")
        + "."
        + _TOO_WIDE_REMARK * any(map(_is_too_wide, known))
    )


def _areas(view: View) -> Iterator[str]:
    rows = [
        row for row in view.rows("accuracy", measure="auc", method="posterior") if row["estimate"] is not None
    ]
    several_studies = len({row["study"] for row in rows}) > 1
    person = stored_settings.shared_terminology(view.entry.settings).person
    for row in rows:
        where = f"In {view.called(row['study'])}, " if several_studies else ""
        yield (
            f"{where}{row['test']} ranks a case above a healthy {person} {_share(row)} of the time (the "
            f"AUC; a coin toss gives 50%).{_TOO_WIDE_REMARK * _is_too_wide(row)}"
        )


def _prevalence(view: View) -> Iterator[str]:
    rows = view.rows("prevalence", method="posterior")
    rows = view.corrected_prevalences() or (rows if len(rows) <= 3 else [])
    for row in sorted(rows, key=lambda row: row["population"] not in view.subjects.standardised):
        known = row["estimate"] is not None
        lead = f"In {view.called(row['population'])}, "
        if row["apparent"] is not None:
            lead += f"{_apparent(view, row)}, {'and' if known else 'but'} "
        share = _share(row) if known else "not known"
        yield f"{lead}the true prevalence is {share}.{_TOO_WIDE_REMARK * _is_too_wide(row)}"


def _apparent(view: View, row: Record) -> str:
    rate = numbers.proportion(row["apparent"])
    if row["population"] in view.subjects.in_pools:
        return f"the pools would put {rate} of individuals positive if the test were perfect"
    if row["population"] in view.subjects.standardised:
        return f"{rate} tested positive once the strata are weighted by their sizes"
    return f"{rate} tested positive"


def _missed(view: View) -> Iterator[str]:
    for row in view.tables["missed_cases"]:
        programme = view.called(row["population"], "the programme")
        sensitivity = numbers.proportion(row["sensitivity"])
        lead = f"After round {row['round']} of {programme}, at a sensitivity of {sensitivity},"
        if row["mean"] is None:
            yield f"{lead} the number of cases missed is not known."
            continue
        missed = numbers.estimate.interval(row["mean"], row["lower"], row["upper"])
        text = f"{lead} about {missed} cases were missed. "
        text += f"The chance that any was is {numbers.probability(row['p_at_least_1'])}."
        if (worth := row["rescreen_net_benefit"]) is not None:
            text += (
                f" Screening the negatives again would {'gain' if worth > 0 else 'lose'} "
                f"{numbers.estimate(abs(worth), 2)}."
            )
        yield text


def _association(view: View) -> Iterator[str]:
    rows = view.rows("association", method="posterior")
    risks = {row["study"] for row in rows if row["measure"] == "relative_risk"}
    for row in (row for row in rows if row["estimate"] is not None):
        if row["measure"] == ("relative_risk" if row["study"] in risks else "odds_ratio"):
            what = "risk" if row["study"] in risks else "odds"
            yield (
                f"In {view.called(row['study'])}, the exposed had {_interval(numbers.estimate, row)} times "
                f"the {what} of the unexposed."
            )


def _differences(view: View) -> Iterator[str]:
    names = _test_names(view)
    for row in view.tables["comparison"]:
        if row["p_value"] is not None and row["p_value"] < 0.05 and row["difference"]:
            first, second = (names.get(row[key], row[key]) for key in ("test", "versus"))
            if row["difference"] < 0:
                first, second = second, first
            measure, gap = (
                row["measure"],
                f"{numbers.estimate(100 * abs(row['difference']), 2)} percentage points",
            )
            if measure == "auc":
                measure, gap = "area under the ROC curve", numbers.estimate(abs(row["difference"]), 2)
            where = view.called(row["study"])
            yield f"In {where}, {first} has a higher {measure} than {second}, by {gap}."
    for measure in ("sensitivity", "specificity"):
        rows = view.rows("homogeneity", measure=measure)
        differing: list[str] = [row["test"] for row in rows if row["p_value"] < 0.05]
        markers = dict.fromkeys(view.subjects.markers.get(test, test) for test in differing)
        if tests := list(map(view.test_called, markers)):
            which = listed_in_full(tests) if len(tests) <= 3 else listed(tests, 3)
            yield f"The studies of {which} differ in {measure} by more than chance would explain."


def _agreement(view: View) -> Iterator[str]:
    def subject(row: Record) -> tuple[str, str, str]:
        return row["population"], row["test"], row["versus"]

    people = stored_settings.shared_terminology(view.entry.settings).people
    kappas = {subject(row): row for row in view.rows("agreement", measure="kappa")}
    for row in view.rows("agreement", measure="overall"):
        kappa = kappas[subject(row)]
        beyond_chance = "undefined" if kappa["estimate"] is None else _interval(numbers.estimate, kappa)
        yield (
            f"In {view.called(row['population'])}, {row['test']} and {row['versus']} agree on "
            f"{_interval(numbers.proportion, row)} of {people}, and kappa is {beyond_chance}."
        )


def _precision(view: View) -> Iterator[str]:
    if rows := [row for row in view.rows("precision", measure="ppv") if row["se"] is not None]:
        row = min(rows, key=lambda row: (row["prevalence"], -row["screened"]))
        remark = " An error larger than the estimate makes it of no use." * (row["se"] > row["estimate"])
        yield (
            f"With {numbers.count(row['screened'])} people screened at a prevalence of "
            f"{numbers.proportion(row['prevalence'])}, the PPV of {view.test_called(row['test'])} is "
            f"{numbers.proportion(row['estimate'])}, with a standard error of "
            f"{numbers.estimate(100 * row['se'], 2)} percentage points; "
            f"{numbers.proportion(1 - row['share_screened'])} of its variance comes from the validation "
            f"study.{remark}"
        )
