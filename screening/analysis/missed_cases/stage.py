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
from screening.messages import missed_cases as messages
from screening.messages.base import Notes
from screening.messages.methods.prevalence import MissedCases
from screening.problems import Problem, at_key, refusal
from screening.settings import MissedCasesSettings
from screening.stats.distributions.beta import Beta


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
        warnings.append(at_key(messages.ExpectedCasesNotScaled(), "missed_cases.expected_cases"))
    if unknown := [after.round for after in found if after.summary is None]:
        # Each assumed sensitivity repeats the rounds.
        distinct = dict.fromkeys(messages.PopulationRound(one.name, one.round) for one in unknown)
        warnings.append(at_key(messages.MissedCasesUnknown(list(distinct)), "missed_cases"))
    return MissedCasesFit(found, warnings)


def _sensitivities(
    stated: Sequence[float] | None, first: Round, lookup: AccuracyLookup
) -> list[AssumedSensitivity]:
    if stated:
        return [AssumedSensitivity(Beta.known(value)) for value in dict.fromkeys(stated)]
    if not lookup.identifies_test(first.test, first.stratum, sides=1):
        raise refusal(messages.SensitivityNeeded(first.name, first.test), "missed_cases.sensitivity")
    accuracy = lookup.accuracy_of([first.test], first.stratum)
    block = accuracy.block_of(first.test)
    both = block.accuracy(block.results[:, 0])
    sensitivity = both[0] if isinstance(both, Beta) else both[:, 0]
    study = lookup.display_name(accuracy.study.label)
    return [AssumedSensitivity(sensitivity, Notes(messages.SensitivityFrom(study)))]


def tables(inputs: Inputs, fit: MissedCasesFit) -> Iterator[Rows]:
    for after in fit.rounds:
        yield from rounds.tables(after)
    if fit.rounds:
        several = any(after.round.round > 1 for after in fit.rounds)
        yield from methods.table([_statement(inputs.settings.missed_cases, several)], inputs.project.seed)


def _statement(asked: MissedCasesSettings, several_rounds: bool) -> MissedCases:
    expected = asked.expected_cases.model_dump(exclude_none=True) if asked.expected_cases else {}
    return MissedCases(asked.sensitivity or (), expected, several_rounds)
