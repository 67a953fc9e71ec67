"""The tests that a scenario can use: those that it asks for, and whose accuracy is known."""

from collections.abc import Sequence

from screening.analysis import size_limits
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.messages.prevalence.scenarios import AccuracyNeeded, CutoffNeeded, TestsLeftOut
from screening.problems import Problem, at_key, refusal
from screening.settings import Scenario


def by_stratum(
    name: str, scenario: Scenario, strata: Sequence[str], lookup: AccuracyLookup
) -> tuple[dict[str, tuple[str, ...]], list[Problem]]:
    """The tests of each stratum that has any, and one warning for all the strata that lack the same tests."""
    usable = {}
    lacking_strata: dict[TestsLeftOut, list[str]] = {}
    for stratum in strata:
        tests, left_out = _in_stratum(name, scenario, stratum, lookup)
        if tests:
            usable[stratum] = tests
        if left_out:
            lacking_strata.setdefault(left_out.replace(strata=()), []).extend(left_out.strata)
    causes = [cause.replace(strata=own) for cause, own in lacking_strata.items()]
    return usable, [at_key(cause, f"scenarios.{name}") for cause in causes]


def _in_stratum(
    name: str, scenario: Scenario, stratum: str, lookup: AccuracyLookup
) -> tuple[tuple[str, ...], TestsLeftOut | None]:
    catalogue, panel = lookup.measured.catalogue, lookup.measured.prior.panel
    key, strata = f"scenarios.{name}", [stratum] if stratum else []
    asked = size_limits.requested_tests(name, scenario, catalogue.evidence, panel)
    if not asked and catalogue.evidence.grades:
        raise refusal(CutoffNeeded(scenario.study, strata), key)

    usable = tuple(test for test in asked if lookup.has_evidence(test, stratum, scenario.study))
    lacking = panel.in_order(set(asked) - set(usable))
    latent_class_off = not lookup.unfitted.isdisjoint(lacking)
    if (latent_class_off or not stratum) and (not usable or (scenario.tests and lacking)):
        raise refusal(AccuracyNeeded(lacking, scenario.study, strata, latent_class_off), key)
    if too_many := size_limits.size_error(scenario, usable, catalogue.given_together, panel):
        raise refusal(too_many, key)

    # It is no surprise that one named study lacks the other studies' tests.
    if lacking and (stratum or not scenario.study):
        return usable, TestsLeftOut(lacking, scenario.study, strata, latent_class_off)
    return usable, None
