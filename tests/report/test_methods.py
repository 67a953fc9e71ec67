"""The methods paragraph names what the result tables show to have been fitted, and nothing else."""

import re
from functools import cache

import pytest
from helpers import PAIR, analyse, checks
from report import programmes, worked
from report.worked import CLINIC, ONE

import screening
from screening.messages import literature
from screening.report import methods

KNOWN = "test,sensitivity,specificity\nA,0.8,0.95"
SIMPLE = CLINIC | {"costs": {"A": 0.5}}
PEOPLE = "A,reference,weight\n" + "+,+,2\n+,-,1\n-,-,3\n-,+,1\n-,-,2\n+,+,1\n" * 8
PATTERNS = "A,B,C,count\n+,+,+,70\n+,+,-,9\n+,-,+,8\n+,-,-,20\n-,+,+,7\n-,+,-,25\n-,-,+,18\n-,-,-,400"
RANGED = SIMPLE | {"losses": {"false_negative": {"value": 60, "low": 22, "high": 117}, "false_positive": 9}}
COHORT = {"design": "cohort"}
MORE = {
    "imperfect": (ONE, COHORT | {"reference_accuracy": {"sensitivity": 0.97, "specificity": [198, 200]}}),
    "perfect": (ONE, COHORT | {"reference_accuracy": {"sensitivity": 1, "specificity": 1}}),
    "unverified": ("A,diseased,healthy,unverified\n+,40,20,5\n-,4,60,300", COHORT),
    "gaps": (PAIR.strip() + "\n+,,5,6", {"design": "case-control"}),
    "weights": (PEOPLE, COHORT | {"columns": {"weight": "weight", "tests": ["A"]}}),
    "latent": (PATTERNS, {"columns": {"tests": ["A", "B", "C"]}}),
    "pools": ({"a": KNOWN, "b": "test,pool size,positive,tested\nA,5,12,90"}, {}),
    "corrected": ({"a": ONE, "b": "test,positive,tested\nA,200,1000"}, {"design": "case-control"}),
    "standardised": (
        {"a": KNOWN, "b": "test,age,positive,tested,population size\nA,y,60,600,700\nA,o,85,700,300"},
        {"by": ["age"]},
    ),
    "ranged": (KNOWN, {"scenarios": {"c": RANGED}, "seed": 7, "level": 0.9}),
    "dependent": (KNOWN + "\nB,0.9,0.8", {"scenarios": {"c": CLINIC | {"dependence": 0.3}, "d": CLINIC}}),
    "priors": (PAIR, {"priors": {"sensitivity": {"A": [8, 2]}, "prevalence": [2, 30]}} | COHORT),
    "idle priors": (KNOWN, {"priors": {"sensitivity": [8, 2], "pooling": {"spread": 3}}}),
}
WORKED = [name for name in worked.DATASETS if name != "refused"]


@cache
def view(name):
    return programmes.in_memory(*MORE[name]) if name in MORE else worked.view(name)


def text(name):
    return methods.paragraph(view(name)).text


def has(table, column, pattern, **equal):
    """Whether a row with an estimate has this in that column."""

    def found(own):
        rows = [row for row in own.rows(table, **equal) if row.get("estimate", 0) is not None]
        return any(row[column] is not None and re.search(pattern, str(row[column])) for row in rows)

    return found


# What the paragraph says, and where the other tables show it.
SIGNS = {
    "taken as correct": has("accuracy", "model", "^Clopper", measure="sensitivity"),
    "were taken as known": has("accuracy", "note", "[Tt]aken as known"),
    "Staquet": has("accuracy", "model", "Staquet"),
    "Begg": has("accuracy", "model", "Begg"),
    "missing at random": has("accuracy", "model", "Missing at random"),
    "allowed for weights": has("accuracy", "model", "Korn"),
    "latent class": has("accuracy", "model", "Latent"),
    "Mann–Whitney": has("accuracy", "model", "Mann"),
    "chosen on the same data": has("accuracy", "note", "chosen on these data"),
    "bivariate": has("pooling", "model", "Bivariate"),
    "half-normal": has("pooling", "model", "Bivariate"),
    "McNemar": has("comparison", "model", "McNemar"),
    "Wald tests": has("comparison", "model", "EM; Wald"),
    "χ²": has("homogeneity", "statistic_name", "chi"),
    "kappa": has("agreement", "measure", "kappa"),
    "relative risk": has("association", "measure", "relative_risk"),
    "odds ratio,": has("association", "measure", "odds_ratio"),
    "delta method": has("precision", "measure", "ppv"),
    "Rogan": has("prevalence", "model", "Rogan"),
    "Reiczigel": has("prevalence", "model", "Reiczigel"),
    "pooled specimens": has("prevalence", "model", "Pools"),
    "weighted by their sizes": has("prevalence", "model", "Standardised"),
    "Bayes' rule": has("predictive_values", "measure", "ppv"),
    "Mercaldo": has("predictive_values", "lower", ".", model="Bayes' rule; Mercaldo logit"),
    "Cornell": has("missed_cases", "model", "Negative binomial"),
    "expected loss per person": has("ranking", "total_loss", "."),
    "fold cross-validation": has("ranking", "validated_loss", "."),
    "price was limited": has("scenarios", "budget", "."),
    "assumed independent": has("scenarios", "note", "assumed independent"),
    "posterior draws": has("information", "model", "Simulation"),
    "sample information": has("information", "measure", "evsi"),
    "Gamma": has("information", "subject", "losses"),
    "one assumption changed": has("robustness", "change", "."),
}


@pytest.mark.parametrize("phrase", SIGNS)
@pytest.mark.slow
def test_a_method_is_named_exactly_where_it_was_used(phrase):
    named = {name for name in (*WORKED, *MORE) if phrase in text(name)}
    assert named == {name for name in (*WORKED, *MORE) if SIGNS[phrase](view(name))}
    assert named


def test_the_sources_are_those_that_the_text_cites():
    publications = [one for one in vars(literature).values() if isinstance(one, literature.Publication)]
    seen = set()
    for name in (*WORKED, *MORE):
        cited = sorted(one.in_full for one in publications if f"({one})" in text(name))
        assert methods.paragraph(view(name)).sources == cited
        seen |= set(cited)
    assert len(seen) == len(publications)


def test_the_priors_are_those_that_acted():
    # A's prior has a weight of 10 and B's of 1, and tests given together take the least.
    assert "Beta(0.8, 0.2) for the sensitivity of A; Jeffreys' Beta(0.5, 0.5) for the sens" in text("priors")
    (row,) = view("priors").rows("accuracy", test="A", measure="sensitivity", method="posterior")
    assert row["estimate"] == pytest.approx((87 + 0.8) / (100 + 1))
    assert "prevalence was Beta(2, 30)" in text("priors")
    assert "prior" not in text("idle priors") and "prevalence was the uniform" not in text("one")
    assert [name for name in WORKED if "mixture of Dirichlet priors" in text(name)] == ["triple"]


def test_the_values_are_those_of_the_dataset():
    assert "The 5 studies of T were pooled" in text("studies")
    assert "3 studies of T (site=north) and 2 studies of T (site=south)" in text("strata")
    assert "sensitivity 97%, taken as known, and specificity 99%, with its uncertainty" in text("imperfect")
    assert "60 (95% range 22 to 117) for a false negative and 9 for a false positive" in text("ranged")
    assert "90% credible" in text("ranged") and "the seed 7" in text("ranged")
    assert re.search("In “c”, [^.]* correlation of 0.3.* In “d”, [^.]* independent", text("dependent"))
    assert "credible" not in text("exact") and "seed" not in text("exact") + text("one")
    assert text("pair").endswith(f"screening {screening.__version__}.")


def test_the_stages_speak_in_their_order():
    places = [text("pair").index(words) for words in ("Sensitivity", "Bayes' rule", "Strategies", "seed")]
    assert places == sorted(places) and text("studies").count("seed ") == 1


@pytest.fixture(scope="module")
def programme():
    return analyse("round,tested,positive,confirmed\n1,547,123,20", missed_cases={"sensitivity": 0.74})


@checks("methods", "topic kind text")
def test_the_table_holds_each_sentence_and_its_sources(programme):
    sentence, source = programme["methods"].itertuples(index=False)
    assert (sentence.topic, sentence.kind, source.kind) == ("missed cases", "sentence", "source")
    assert "(Cornell 1980), at a sensitivity of 74% and with no prior" in sentence.text
    assert source.text.startswith("Cornell RG (1980).")
