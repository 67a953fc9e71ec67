"""The table `agreement`, and `latent_class: false`."""

import numpy as np
import pytest
from diagnostics import notes, refused
from helpers import analyse, checks, limits, row, rows, texts
from pytest import approx
from scipy import stats

from screening.messages.accuracy import comparison as messages
from screening.messages.accuracy.latent_class import LatentClassNotIdentified
from screening.messages.accuracy.latent_groups import LatentStudySwitchedOff
from screening.messages.prevalence.scenarios import AccuracyNeeded
from screening.stats.accuracy.agreement import kappa

HEAD = "new,old,count\n"
KITS = HEAD + "+,+,60\n+,-,9\n-,+,21\n-,-,110\n"
ALONE = {"columns": {"tests": ["new", "old"]}, "latent_class": False}


def exact(right, people):
    return [right / people, *stats.binomtest(right, people).proportion_ci()]


def by_delta_method(cells):
    """Kappa and its limits, from numerical slopes and Poisson counts."""

    def of(a, b, c, d):
        return 2 * (a * d - b * c) / ((a + b) * (b + d) + (a + c) * (c + d))

    slopes = np.array([of(*(cells + step)) - of(*(cells - step)) for step in 1e-3 * np.eye(4)]) / 2e-3
    return [of(*cells), *stats.norm.interval(0.95, of(*cells), np.sqrt(slopes**2 @ cells))]


@pytest.fixture(scope="module")
def kits():
    return analyse(KITS, **ALONE)


@checks("agreement", "population test versus measure estimate lower upper model note")
def test_agreement(kits):
    found = rows(kits["agreement"], population="study", test="new", versus="old")
    assert limits(row(found, measure="kappa")) == approx(by_delta_method([60, 9, 21, 110]))
    for measure, counts in {"overall": (170, 200), "positive": (60, 81), "negative": (110, 119)}.items():
        assert limits(row(found, measure=measure, model="Clopper–Pearson")) == approx(exact(*counts))
    assert found.note.isna().all() and kits["accuracy"].empty and kits["problems"].empty


def test_the_limits_of_kappa_are_those_of_the_delta_method():
    counts = np.random.default_rng(0).integers(10, 200, (30, 4))
    found = np.transpose(kappa(counts.reshape(-1, 2, 2), 0.95))
    assert found == approx(np.array([by_delta_method(cells) for cells in counts]), abs=1e-7)


@pytest.mark.parametrize(
    ("table", "measure", "known", "note"),
    [
        ("-,-,30", "kappa", 0, messages.KappaUndefined()),
        ("-,-,30\n+,-,2", "positive", 0, messages.AgreementUndefined("positive")),
        ("+,+,30\n-,+,2", "negative", 0, messages.AgreementUndefined("negative")),
        ("+,+,7\n-,-,30", "kappa", 1, messages.KappaWithoutLimits()),
        ("+,-,7\n-,-,30", "kappa", 1, messages.KappaWithoutLimits()),
        ("+,+,7\n+,-,4\n-,+,5\n-,-,30", "kappa", 3, messages.KappaLimitsApproximate()),
        ("+,+,7\n+,-,6\n-,,30", "overall", 3, messages.AgreementFromCompletePairs()),
    ],
)
def test_what_is_undefined_or_doubtful_has_a_note(table, measure, known, note):
    found = analyse(HEAD + table, **ALONE)
    assert np.isfinite(limits(row(found["agreement"], measure=measure))).sum() == known
    assert note in notes(found, "agreement", measure=measure)


def test_populations_and_cut_offs_are_counted_apart():
    rng = np.random.default_rng(1)
    people = np.column_stack(
        [rng.integers(3, size=300), rng.integers(9, size=300), rng.integers(2, size=300)]
    )
    table = "population,level,B\n" + "\n".join(f"p{p},{level},{'-+'[b]}" for p, level, b in people)
    settings = {"columns": {"tests": ["level", "B"]}, "cutoffs": {"level": [3, 6]}, "latent_class": False}
    found = rows(analyse(table, **settings)["agreement"], measure="positive")
    assert len(found) == 6 and texts(found.versus) == ["B"] * 6
    for population, cut in np.ndindex(3, 2):
        levels = people[(people[:, 0] == population) & (people[:, 2] == 1), 1]
        own = row(found, population=f"p{population}", test=f"level >= {3 + 3 * cut}")
        assert limits(own) == approx(exact(int((levels >= 3 + 3 * cut).sum()), len(levels)))


def test_a_weighted_list_gets_weighted_shares_and_no_limits():
    table = "new,old,w\n" + "+,+,1\n+,-,3\n-,-,2\n-,+,4\n" * 10
    found = analyse(table, columns={"tests": ["new", "old"], "weight": "w"}, latent_class=False)["agreement"]
    assert list(found.estimate[1:]) == approx([3 / 10, 1 / 5, 2 / 5])
    assert found[["lower", "upper"]].isna().all(axis=None)
    assert (found.note == str(messages.AgreementWithDesign())).all()


def test_a_model_that_cannot_be_identified_offers_agreement_alone():
    with refused(LatentClassNotIdentified, tests=("new", "old")):
        analyse(KITS, columns=ALONE["columns"])


@pytest.mark.parametrize("more", [{}, {"tests": ["new"]}, {"study": "latent"}])
@pytest.mark.parametrize("by", [[], ["sex"]])
def test_agreement_gives_no_scenario(more, by):
    table = "sex,new,old,count\nf,+,+,9\nf,-,-,7\nm,+,-,3\nm,-,-,8" if by else KITS
    unfitted = refused(AccuracyNeeded, latent_class_off=True)
    with refused(LatentStudySwitchedOff) if "study" in more else unfitted:
        analyse(table, **ALONE, by=by, scenarios={"s": {"prevalence": 0.1, **more}})
