"""Stage 3: from a programme's confirmed cases, and its test's sensitivity, to the cases that it missed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from screening.analysis import methods
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.stage import AccuracyFit
from screening.analysis.inputs import Inputs
from screening.analysis.missed_cases import rounds
from screening.analysis.missed_cases.rounds import AfterRound, AssumedSensitivity
from screening.analysis.rows import Rows
from screening.evidence import Round
from screening.messages import literature
from screening.messages.base import Notes
from screening.problems import Problem, refusal, warning
from screening.settings import MissedCasesSettings
from screening.stats.distributions.beta import Beta

_SAME_EVERYWHERE = (
    "The same number of cases is expected in every population, whatever its size. "
    "To scale it, give {prevalence: …, dispersion: …}."
)


@dataclass(frozen=True)
class MissedCasesFit:
    rounds: list[AfterRound]
    warnings: list[Problem]


def fit(inputs: Inputs, accuracy: AccuracyFit) -> MissedCasesFit:
    asked, lookup = inputs.settings.missed_cases, accuracy.lookup(inputs)
    programmes: dict[tuple[str, str], list[Round]] = defaultdict(list)
    for one in inputs.evidence.rounds:
        programmes[one.name, one.test].append(one)

    found: list[AfterRound] = []
    for own in programmes.values():
        for sensitivity in _sensitivities(asked.sensitivity, own[0], lookup):
            found += rounds.follow(own, sensitivity, asked, inputs.project.level)

    warnings = []
    unscaled = asked.expected_cases and asked.expected_cases.prevalence is None
    if unscaled and len({population for population, _ in programmes}) > 1:
        warnings.append(warning(_SAME_EVERYWHERE, "missed_cases.expected_cases"))
    for after in found:
        if after.summary is None:
            subject = f'Missed cases of "{after.round.name}" after round {after.round.round}'
            warnings.append(warning(f"{subject}: {after.note}", "missed_cases"))
    return MissedCasesFit(found, warnings)


def _sensitivities(
    stated: Sequence[float] | None, first: Round, lookup: AccuracyLookup
) -> list[AssumedSensitivity]:
    if stated:
        return [AssumedSensitivity(Beta.known(value)) for value in dict.fromkeys(stated)]
    if not lookup.gives_test(first.test, first.stratum, sides=1):
        raise refusal(
            f'"{first.name}" has confirmed cases, but nothing gives the sensitivity of {first.test}. '
            "Give missed_cases.sensitivity, or add a study of the test.",
            "missed_cases.sensitivity",
        )
    accuracy = lookup.accuracy_of([first.test], first.stratum)
    block = accuracy.block_of(first.test)
    both = block.accuracy(block.results[:, 0])
    posterior = both[0] if isinstance(both, Beta) else both[:, 0]
    return [AssumedSensitivity(posterior, Notes(f"Sensitivity from {lookup.quoted(accuracy.study.label)}."))]


def tables(inputs: Inputs, fit: MissedCasesFit) -> Iterator[Rows]:
    for after in fit.rounds:
        yield from rounds.tables(after)
    if fit.rounds:
        several = any(after.round.round > 1 for after in fit.rounds)
        yield from methods.table([_how(inputs.settings.missed_cases, several)], inputs.project.seed)


def _how(asked: MissedCasesSettings, several_rounds: bool) -> methods.Statement:
    sensitivity = "mixed over the posterior of the sensitivity"
    if asked.sensitivity:
        values = methods.some(f"{methods.exactly(100 * value)}%" for value in asked.sensitivity)
        sensitivity = f"at a sensitivity of {values}"
    prior = "with no prior expectation of the number of cases"
    if asked.expected_cases:
        stated = asked.expected_cases.model_dump(exclude_none=True).items()
        terms = ", ".join(f"{key} {methods.exactly(value)}" for key, value in stated)
        prior = f"from a negative binomial prior on the number of cases ({terms})"
    return methods.said(
        "missed cases",
        "the number of cases missed was given a negative binomial distribution",
        literature.CORNELL,
        f", {sensitivity} and {prior}",
        "; rounds were assumed to find a case independently" * several_rounds,
    )
