"""Stage 2: prevalence, and the predictive values that depend on it."""

from collections import defaultdict

import numpy as np

from screening.analysis import predictive_values, priors, sources
from screening.analysis.dataset import Dataset
from screening.analysis.populations import REPRESENTATIVE
from screening.analysis.rows import noted, sentences, texts
from screening.evidence import Sample, Survey
from screening.stats import prevalence
from screening.stats.beta import Array, Interval, Observed

CONTRADICTS = "The survey contradicts the stated accuracy."


def run(dataset: Dataset) -> None:
    _from_studies(dataset)
    by_test: dict[tuple[str, str], list[Survey]] = defaultdict(list)
    for survey in dataset.evidence.surveys:
        for test in survey.tests:
            by_test[survey.stratum, test].append(survey)
    for (stratum, test), surveys in by_test.items():
        _from_one_test(dataset, stratum, test, surveys)
    predictive_values.run(dataset)


def _from_studies(dataset: Dataset) -> None:
    """Tables of one study with the same totals are taken to be the same people, and give one row."""
    same: dict[tuple[str, float, float], list[Sample]] = defaultdict(list)
    for sample in dataset.evidence.samples:
        if sample.design != "case-control" and not any(sample.unverified):
            same[sample.name, sum(sample.diseased), sum(sample.healthy)].append(sample)
    if not same:
        return
    cases, others = np.array([key[1:] for key in same]).T
    groups = list(same.values())
    tests = [" + ".join(dataset.in_order(t for sample in group for t in sample.tests)) for group in groups]
    apparent = np.array([apparent_rate(group[0]) if len(group) == 1 else np.nan for group in groups])
    note = noted(
        texts([""] * len(groups)), np.array([g[0].design == "unstated" for g in groups]), REPRESENTATIVE
    )
    note = noted(note, cases * others == 0, "Everybody in the study has the same status.")
    posterior = prevalence.direct(cases, others, dataset.settings.priors.prevalence).interval(dataset.level)
    classical = Observed.binomial(cases, cases + others, dataset.level).interval
    dataset.rows.add_intervals(
        "prevalence",
        {"population": [key[0] for key in same], "test": tests},
        [
            (posterior, {"method": "posterior", "model": "Beta", "apparent": apparent, "note": note}),
            (
                classical,
                {"method": "classical", "model": "Clopper–Pearson", "apparent": apparent, "note": note},
            ),
        ],
    )


def apparent_rate(sample: Sample) -> float:
    if len(sample.tests) > 1:
        return np.nan
    people = dict(zip(sample.patterns, map(sum, zip(*sample[5:8], strict=True)), strict=True))
    tested = people.get("+", 0) + people.get("-", 0)
    return people.get("+", 0) / tested if tested else np.nan


def positives(survey: Survey, test: str) -> tuple[float, float]:
    """How many tested positive, and how many were tested."""
    column = list(survey.tests).index(test)
    signs = [(pattern[column], n) for pattern, n in zip(survey.patterns, survey.counts, strict=True)]
    return sum(n for sign, n in signs if sign == "+"), sum(n for sign, n in signs if sign != "?")


def _from_one_test(dataset: Dataset, stratum: str, test: str, surveys: list[Survey]) -> None:
    """A classical row for this test in each population, and the posterior row of those that had no other."""
    positive, tested = np.array([positives(survey, test) for survey in surveys]).T
    names = texts([survey.name for survey in surveys])
    alone = np.array([len(survey.tests) == 1 for survey in surveys])
    shared = {"population": names, "test": test, "apparent": positive / tested}
    if not sources.has_evidence(dataset, test, stratum):
        why = f"Nothing gives the accuracy of {test}, so only the apparent rate is known."
        dataset.rows.add("prevalence", **shared, method="classical", note=why)
        dataset.rows.add("prevalence", **_some(shared, alone), method="posterior", note=why)
        return

    source = sources.accuracy_of(dataset, [test], stratum)
    block = source.block_of(test)
    found, model, note = _classical(dataset, source, test, positive, tested)
    for name in names[[CONTRADICTS in text for text in note]]:
        dataset.warn(
            f'The survey of "{name}" contradicts the stated accuracy of {test}: no prevalence explains it.'
        )
    dataset.rows.add("prevalence", **shared, method="classical", **found._asdict(), model=model, note=note)

    correction = prevalence.Correction(
        block.accuracy(block.results[:, 0]), dataset.settings.priors.prevalence
    )
    limits, rough = [], []
    for x, n in zip(positive[alone], tested[alone], strict=True):
        posterior = correction.posterior(x, n)
        limits.append(posterior.interval(dataset.level))
        rough.append(posterior.effective < 300)
    if limits:
        dataset.rows.add(
            "prevalence",
            **_some(shared, alone),
            method="posterior",
            **Interval(*np.array(limits)[:, :, 0].T)._asdict(),
            model="Binomial with uncertain accuracy; lattice quadrature",
            note=noted(
                note[alone], np.array(rough), "Few points fit the survey, so these numbers are rough."
            ),
        )


def _some(columns: dict[str, object], chosen: Array) -> dict[str, object]:
    return {
        name: value[chosen] if isinstance(value, np.ndarray) else value for name, value in columns.items()
    }


def _classical(
    dataset: Dataset, source: sources.Source, test: str, positive: Array, tested: Array
) -> tuple[Interval, str, Array]:
    origin = source.origins[test]
    if found := predictive_values.classical_accuracy(dataset, origin, test):
        observed, sizes = found
        accuracy = np.concatenate([observed.sensitivity.estimate, observed.specificity.estimate])
    else:
        prior = priors.of_test(dataset, test)
        accuracy, sizes = prior.mean, prior.size
    interval = prevalence.rogan_gladen(positive, tested, accuracy, sizes, dataset.level)
    note = texts([sentences(f'Accuracy from "{origin}".' if found else None, *source.notes)] * len(tested))
    useless = np.full(len(tested), accuracy.sum() <= 1 + 1e-12)
    note = noted(note, useless, "The test is no better than chance, so the survey says little.")
    note = noted(note, np.isin(interval.estimate, (0, 1)) & np.isnan(interval.lower), CONTRADICTS)
    limits = "corrected Clopper–Pearson" if np.isinf(sizes).all() else "Lang–Reiczigel"
    return interval, f"Rogan–Gladen; {limits}", note
