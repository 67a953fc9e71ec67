"""What a dataset's tables say, in a few sentences, whether or not it has a scenario."""

import json
import re
from collections.abc import Collection, Iterator
from itertools import chain, islice

from screening.labels import LATENT, POOLED, PREDICTED, from_grade
from screening.messages.grammar import capital, listed, listed_in_full
from screening.messages.numbers import chance, interval, percent, significant
from screening.messages.terminology import Terminology
from screening.report import stored_settings
from screening.settings import DatasetSettings, Priors
from screening.storage.database import Record
from screening.storage.views import SUBJECT_COLUMNS, View

_MOST = 6
_CLAIMS = {"sensitivity": "finds {share} of cases", "specificity": "clears {share} of {healthy}"}
_MODELS = {LATENT: "the latent class model", POOLED: "the studies together"}
_TOO_WIDE = 0.5  # an interval of a proportion that covers more than half of what is possible
_VAGUE = " That range is too wide to be of use."
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z])")
# By table, what its notes are about. A scenario's own notes stand with its answer.
_NOTED = SUBJECT_COLUMNS | {"regions": "scenario"}


def _interval(row: Record, as_percent: bool = True) -> str:
    return interval(row["estimate"], row["lower"], row["upper"], as_percent)


def sentences(view: View) -> Iterator[str]:
    """The most useful comes first."""
    tests = (_areas, _accuracy)
    middle = (_prevalence, *tests) if view.corrected_prevalences() else (*tests, _prevalence)
    for part in (_missed, _association, *middle, _differences, _agreement, _precision):
        sentences = list(islice(part(view), _MOST + 1))
        yield from sentences[:_MOST]
        if len(sentences) > _MOST:
            yield "The tables have more."


def _is_vague(row: Record) -> bool:
    return row["lower"] is not None and row["upper"] - row["lower"] > _TOO_WIDE


def _share(row: Record) -> str:
    """An estimate that could be nearly anything is not put forward as a number."""
    if _is_vague(row):
        return f"anywhere from {percent(row['lower'])} to {percent(row['upper'])}"
    return _interval(row)


def _test_names(view: View) -> dict[str, str]:
    """Each single test as the subject of a sentence."""
    names = {test: view.test_called(test) for test in view.subjects.markers}
    for marker, grades in stored_settings.dataset(view.entry.settings).grades.items():
        names |= {from_grade(marker, grade): f"{marker} at {grade} or higher" for grade in grades[1:-1]}
        names[from_grade(marker, grades[-1])] = f"{marker} at {grades[-1]}"
    return names


def _accuracy(view: View) -> Iterator[str]:
    """A test with several studies is told by what they predict for a new setting."""
    cells: dict[tuple[str, str], dict[str, Record]] = {}
    for row in view.rows("accuracy", method="posterior"):
        if row["measure"] in _CLAIMS and view.is_single(row["test"]):
            cells.setdefault((row["study"], row["test"]), {})[row["measure"]] = row
    predictions = {label for label, model in view.subjects.summaries.items() if model.kind == PREDICTED}
    predicted_tests = {test for study, test in cells if study in predictions}
    several_studies = len({study for study, _ in cells}) > 1
    names, terminology = _test_names(view), stored_settings.shared_terminology(view.entry.settings)

    def precedence(key: tuple[str, str]) -> tuple[bool, bool]:
        return not view.is_summary(key[0]), any(map(_is_vague, cells[key].values()))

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
        (claims or "has an accuracy that these data do not give") + "." + _VAGUE * any(map(_is_vague, known))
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
            f"AUC; a coin toss gives 50%).{_VAGUE * _is_vague(row)}"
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
        yield f"{lead}the true prevalence is {share}.{_VAGUE * _is_vague(row)}"


def _apparent(view: View, row: Record) -> str:
    rate = percent(row["apparent"])
    if row["population"] in view.subjects.in_pools:
        return f"the pools would put {rate} of individuals positive if the test were perfect"
    if row["population"] in view.subjects.standardised:
        return f"{rate} tested positive once the strata are weighted by their sizes"
    return f"{rate} tested positive"


def _missed(view: View) -> Iterator[str]:
    for row in view.tables["missed_cases"]:
        programme = view.called(row["population"], "the programme")
        lead = (
            f"After round {row['round']} of {programme}, at a sensitivity of {percent(row['sensitivity'])},"
        )
        if row["mean"] is None:
            yield f"{lead} the number of cases missed is not known."
            continue
        text = f"{lead} about {interval(row['mean'], row['lower'], row['upper'], False)} cases were missed. "
        text += f"The chance that any was is {chance(row['p_at_least_1'])}."
        if (worth := row["rescreen_net_benefit"]) is not None:
            text += (
                f" Screening the negatives again would {'gain' if worth > 0 else 'lose'} "
                f"{significant(abs(worth), 2)}."
            )
        yield text


def _association(view: View) -> Iterator[str]:
    rows = view.rows("association", method="posterior")
    risks = {row["study"] for row in rows if row["measure"] == "relative_risk"}
    for row in (row for row in rows if row["estimate"] is not None):
        if row["measure"] == ("relative_risk" if row["study"] in risks else "odds_ratio"):
            what = "risk" if row["study"] in risks else "odds"
            yield (
                f"In {view.called(row['study'])}, the exposed had {_interval(row, False)} times the {what} "
                "of the unexposed."
            )


def _differences(view: View) -> Iterator[str]:
    names = _test_names(view)
    for row in view.tables["comparison"]:
        if row["p_value"] is not None and row["p_value"] < 0.05 and row["difference"]:
            first, second = (names.get(row[key], row[key]) for key in ("test", "versus"))
            if row["difference"] < 0:
                first, second = second, first
            measure, gap = row["measure"], f"{significant(100 * abs(row['difference']), 2)} percentage points"
            if measure == "auc":
                measure, gap = "area under the ROC curve", significant(abs(row["difference"]), 2)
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
        beyond_chance = "undefined" if kappa["estimate"] is None else _interval(kappa, False)
        yield (
            f"In {view.called(row['population'])}, {row['test']} and {row['versus']} agree on "
            f"{_interval(row)} of {people}, and kappa is {beyond_chance}."
        )


def _precision(view: View) -> Iterator[str]:
    if rows := [row for row in view.rows("precision", measure="ppv") if row["se"] is not None]:
        row = min(rows, key=lambda row: (row["prevalence"], -row["screened"]))
        yield (
            f"With {row['screened']:,.0f} people screened at a prevalence of {percent(row['prevalence'])}, "
            f"the PPV of {view.test_called(row['test'])} "
            f"is {percent(row['estimate'])}, with a standard error of {significant(100 * row['se'], 2)} "
            "percentage points; "
            f"{percent(1 - row['share_screened'])} of its variance comes from the validation study."
            + " An error larger than the estimate makes it of no use."
            * (row["se"] > row["estimate"])
        )


def _priors(view: View, stated: Record) -> Iterator[str]:
    if stated:
        as_set = json.dumps(stated, ensure_ascii=False)
        yield f"Priors as set for this dataset: {as_set}; otherwise the defaults."
    elif view.tables["accuracy"]:
        own = "each study's own " if view.tables["pooling"] else ""
        yield f"Default priors: Jeffreys for {own}sensitivity and specificity, and uniform for prevalence."
    priors = Priors.model_validate(stated)
    if view.tables["pooling"]:
        yield (
            f"Where a random-effects model pools studies, its priors on the logit scale are Normal(0, "
            f"{priors.pooling.mean_sd:g}²) for the means and half-normal({priors.pooling.spread:g}) for the "
            "spread between studies."
        )
    fewest, words = (2, "two") if priors.joint == "shrunk" else (3, "three")
    overruled = priors.joint == "even" or (priors.diseased and priors.healthy)
    if view.tables["scenarios"] and view.subjects.most_together >= fewest and not overruled:
        yield (
            f"Where a scenario has {words} or more tests that were given together, their joint results have "
            "the shrunk prior, which leans towards a smooth model of how tests err together."
        )


def assumptions(view: View) -> list[str]:
    """The priors, and every note of the tables once."""
    settings = json.loads(view.entry.settings)
    found = list(_priors(view, settings.get("priors") or {}))
    if view.tables["missed_cases"]:
        expected = settings.get("missed_cases", {}).get("expected_cases") or {}
        terms = listed(f"{key} {value:g}" for key, value in expected.items() if value is not None)
        found.append(f"The number of cases expected before screening: {terms or 'nothing is assumed'}.")
    if view.tables["ranking"]:
        ranged = any(one.ranges for one in DatasetSettings.model_validate(settings).scenarios.values())
        which = "Losses and costs without a range" if ranged else "Losses and costs"
        found.append(f"{which} are taken as exact, and are in the unit in which they were given.")
    return list(islice(chain(found, _notes(view)), 20))


def _notes(view: View) -> Iterator[str]:
    """Each note with what it is about, less the sentences that were said of that already."""
    notes: dict[str, list[str]] = {}
    names = set(view.subjects.markers)
    for table, subject in _NOTED.items():
        for row in view.tables[table]:
            names.add(row[subject])
            if row["note"]:
                shown = view.shown(row[subject]) if table in SUBJECT_COLUMNS else row[subject]
                notes.setdefault(row["note"], []).append(shown)
    dotted = [name for name in names if _BETWEEN_SENTENCES.search(name)]
    said: set[tuple[str, str]] = set()
    for note, subjects in notes.items():
        new = [sentence for sentence in _sentences(note, dotted) if (sentence, subjects[0]) not in said]
        said |= {(sentence, subjects[0]) for sentence in new}
        if new:
            yield f"{listed(dict.fromkeys(subjects), 3)}: {' '.join(new)}"


def _sentences(note: str, dotted_names: Collection[str]) -> list[str]:
    """A note that holds a name such as `St. Mary` stays whole, since that full stop ends nothing."""
    if any(name in note for name in dotted_names):
        return [note]
    return _BETWEEN_SENTENCES.split(note)
