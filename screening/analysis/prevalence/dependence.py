"""A scenario's key `dependence`: which tests it joins, and what is then said of them."""

from collections.abc import Iterator, Mapping, Sequence

from screening import labels
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.panel import Panel
from screening.messages.grammar import listed_in_full
from screening.stats.joint_posterior import JointPosterior

NO_EFFECT = (
    "This has no effect here. It joins tests that were never given together, directly or through other "
    "tests, and this scenario has no two such."
)
_MOST_NAMED = 4


def no_effect(origins: Mapping[str, Study]) -> str:
    if not any(_is_from(origin, labels.LATENT) for origin in origins.values()):
        return NO_EFFECT
    return (
        f"{NO_EFFECT} For tests of a latent class model, name those that may err together, as in "
        "`latent_class: {dependent: [[A, B]]}`."
    )


def groups(
    posterior: JointPosterior, origins: Mapping[str, Study], catalogue: Catalogue, panel: Panel
) -> list[tuple[str, ...]]:
    """The tests, split so that nobody had tests of two groups.

    A model may give each test a block of its own although the same people had them all.
    """
    together = [set(block.tests) for block in posterior.blocks]
    together += [set(panel.named(panel.markers[test])) for test in posterior.tests]
    together.append({test for test in posterior.tests if _is_from(origins[test], labels.LATENT)})
    for study in dict.fromkeys(origins.values()):
        for sample in catalogue.samples_of(study):
            together.append({test for test in sample.tests if origins.get(test) == study})

    group_of = {test: frozenset([test]) for test in posterior.tests}
    for tests in together:
        linked = {group_of[test] for test in tests if test in group_of}
        if len(linked) > 1:
            joined = frozenset().union(*linked)
            group_of |= dict.fromkeys(joined, joined)
    places = {test: place for place, test in enumerate(posterior.tests)}
    ordered = [panel.in_order(group) for group in set(group_of.values())]
    return sorted(ordered, key=lambda group: places[group[0]])


def _is_from(origin: Study, model: str) -> bool:
    return origin.fitted and origin.name == model


def notes(posterior: JointPosterior, apart: Sequence[Sequence[str]], correlation: float) -> Iterator[str]:
    names = "Tests that were never given together"
    if len(apart) <= _MOST_NAMED:
        names = listed_in_full([labels.together(group) for group in apart])
    yield (f"{names} are assumed to have a dependence of {correlation:g}, given true status.")
    if any(block.people is not None for block in posterior.blocks):
        yield ("With a dependence there is no cross-validation, since nobody had all the tests.")
