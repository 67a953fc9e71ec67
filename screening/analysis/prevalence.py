"""Stage 2: prevalence, and the predictive values that depend on it."""

from collections import defaultdict

import numpy as np

from screening.analysis import latent, measured, predictive_values, samples, sources, surveys
from screening.analysis.dataset import Dataset
from screening.analysis.populations import REPRESENTATIVE
from screening.analysis.rows import noted, sentences, texts
from screening.evidence import Sample, Survey
from screening.problems import listed
from screening.stats.distributions.beta import Array, Intervals, Observed
from screening.stats.mixture import likelihood as mixture
from screening.stats.prevalence import correction as prevalence


def run(dataset: Dataset) -> None:
    _from_studies(dataset)
    for sample in dataset.evidence.samples:
        if sample.design != "case-control" and any(sample.unverified):
            _from_partly_verified(dataset, sample)
    in_latent = _from_latent(dataset)
    by_test: dict[tuple[str, str], list[Survey]] = defaultdict(list)
    for survey in dataset.evidence.surveys:
        for test in survey.tests:
            if survey.name not in in_latent or measured.tables_for(dataset, test, survey.stratum):
                by_test[survey.stratum, test].append(survey)
    for (stratum, test), found in by_test.items():
        alone = np.array([len(survey.tests) == 1 and survey.name not in in_latent for survey in found])
        _from_one_test(dataset, stratum, test, found, alone)
    for survey in dataset.evidence.surveys:
        if len(survey.tests) > 1 and survey.name not in in_latent:
            _from_several_tests(dataset, survey)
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


def _from_partly_verified(dataset: Dataset, sample: Sample) -> None:
    fit = samples.fit_for(dataset, sample, sample.tests[:1])
    assert fit.best
    known, draws = samples.gives_prevalence(fit), fit.draws.state.prevalence.T
    verified = np.array([sum(sample.diseased) + sum(sample.healthy)])
    note = sentences(
        samples.assumption(sample, fit) if known else samples.why_unidentified(sample),
        REPRESENTATIVE if sample.design == "unstated" else None,
    )
    intervals = {
        "classical": mixture.proportion(fit.best.prevalence.T, verified, dataset.level)[0].interval,
        "posterior": Intervals.around(draws.mean(), draws, dataset.level),
    }
    keys = {"population": sample.name, "test": _joined(dataset, sample), "apparent": apparent_rate(sample)}
    for (method, interval), model in zip(intervals.items(), samples.models(sample), strict=True):
        found = Intervals(*np.where(known, interval, np.nan))._asdict()
        dataset.rows.add("prevalence", **keys, method=method, **found, model=model, note=note)


def _joined(dataset: Dataset, group: Sample | Survey) -> str:
    return " + ".join(dataset.in_order(group.tests))


def _from_latent(dataset: Dataset) -> set[str]:
    """Gives the populations that it covered."""
    by_name, covered = {survey.name: survey for survey in dataset.evidence.surveys}, set()
    for _, fit in latent.every(dataset):
        own = [by_name[name] for name in fit.populations]
        apparent = [
            np.divide(*surveys.positives(s, s.tests[0])) if len(s.tests) == 1 else np.nan for s in own
        ]
        keys = {
            "population": fit.populations,
            "test": [_joined(dataset, s) for s in own],
            "apparent": apparent,
        }
        for method, interval, model in latent.prevalence(dataset, fit):
            dataset.rows.add(
                "prevalence", **keys, method=method, **interval._asdict(), model=model, note=fit.note
            )
        covered |= set(fit.populations)
    return covered


def _from_several_tests(dataset: Dataset, survey: Survey) -> None:
    keys = {"population": survey.name, "test": _joined(dataset, survey), "method": "posterior"}
    tests = surveys.usable_tests(dataset, survey)
    unused = listed(test for test in survey.tests if test not in tests)
    lacking = f"Nothing gives the accuracy of {unused}, whose results are not used." if unused else None
    if not tests:
        dataset.rows.add("prevalence", **keys, note=lacking)
        return
    source = sources.accuracy_of(dataset, tests, survey.stratum)
    joint = surveys.joint(dataset, survey, tests, source.blocks)
    interval = Intervals.around(joint.prevalence.mean(), joint.prevalence, dataset.level)
    note = sentences(f'Accuracy from "{source.study}".', *source.notes, lacking, joint.note)
    dataset.rows.add("prevalence", **keys, **interval._asdict(), model=joint.model, note=note)


def _from_one_test(dataset: Dataset, stratum: str, test: str, found: list[Survey], alone: Array) -> None:
    """A classical row for this test in each population, and the posterior row of those that had it alone."""
    positive, tested = np.array([surveys.positives(survey, test) for survey in found]).T
    names = texts([survey.name for survey in found])
    shared = {"population": names, "test": test, "apparent": positive / tested}
    if not sources.gives_test(dataset, test, stratum):
        why = f"Nothing gives the accuracy of {test}, so only the apparent rate is known."
        dataset.rows.add("prevalence", **shared, method="classical", note=why)
        dataset.rows.add("prevalence", **_some(shared, alone), method="posterior", note=why)
        return

    source = sources.accuracy_of(dataset, [test], stratum)
    classical, model, note = surveys.rogan_gladen(dataset, source, test, found)
    contradicting = names[[surveys.CONTRADICTS in text for text in note]]
    if len(contradicting):
        dataset.warn(f"In {listed(contradicting)}, the survey contradicts the stated accuracy of {test}.")
    dataset.rows.add(
        "prevalence", **shared, method="classical", **classical._asdict(), model=model, note=note
    )
    if not alone.any():
        return

    block = source.block_of(test)
    correction = surveys.correction(dataset, block, test)
    limits, remarks = [], []
    for x, n in zip(positive[alone], tested[alone], strict=True):
        posterior = correction.posterior(x, n)
        limits.append(posterior.interval(dataset.level))
        remarks.append(surveys.remark(block, posterior))
    dataset.rows.add(
        "prevalence",
        **_some(shared, alone),
        method="posterior",
        **Intervals(*np.array(limits)[:, :, 0].T)._asdict(),
        model=surveys.QUADRATURE,
        note=list(map(sentences, note[alone], remarks)),
    )


def _some(columns: dict[str, object], chosen: Array) -> dict[str, object]:
    return {
        name: value[chosen] if isinstance(value, np.ndarray) else value for name, value in columns.items()
    }
