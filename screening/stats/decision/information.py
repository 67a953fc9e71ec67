"""How sure a ranking is, and what knowing more would be worth (Raiffa and Schlaifer 1961).

The value of any information is the least expected loss now, less the expected least loss once it is in. With
conjugate, independent posteriors the losses expected after it are exact. Otherwise they are found by
regression on what would be learned (Strong, Oakley and Brennan 2014; Strong and others 2015).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from screening.stats.belief import Belief, Block, product
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array, Beta

SUBJECTS = ("all", "prevalence", "sensitivity", "specificity")
_COMPONENTS = 6


class Outlook(NamedTuple):
    """For each draw: the prevalence, and each strategy's total loss for a case and for a healthy person."""

    prevalence: Array
    diseased: Array
    healthy: Array

    @property
    def total(self) -> Array:
        return self.prevalence * self.diseased + (1 - self.prevalence) * self.healthy

    def among(self, chosen: Array) -> "Outlook":
        return Outlook(self.prevalence, self.diseased[:, chosen], self.healthy[:, chosen])


class Simulation(NamedTuple):
    truth: Outlook
    treated: Array  # draws × strategies: the share of the healthy who get the second action
    studies: dict[tuple[str, int], Outlook]  # by subject and size: what would be believed after a study


def simulate(
    decision: Decision,
    belief: Belief,
    strategies: Sequence[Strategy],
    sizes: Sequence[int],
    rng: np.random.Generator,
) -> Simulation:
    by_cell = np.stack([decision.by_cell(strategy) for strategy in strategies], axis=2)
    treats = np.column_stack([np.array(s.actions)[s.protocol.outcome] == 1 for s in strategies]).astype(float)
    studies = rng.spawn(1)[0]  # so that asking about a study moves no other number

    def outlook(prevalence: Array, cells: Array) -> Outlook:
        return Outlook(prevalence[:, None], cells[:, 0] @ by_cell[0], cells[:, 1] @ by_cell[1])

    truth, treated, learned = [], [], defaultdict(list)
    for prevalence, tables in belief.draws(rng):
        cells = product(tables)
        truth.append(outlook(prevalence, cells))
        treated.append(cells[:, 1] @ treats)
        for size in sizes:
            cases = studies.binomial(size, prevalence)
            for design, people in (
                ("cohort", np.column_stack([cases, size - cases])),
                ("panels", np.full((len(cases), 2), size)),
            ):
                after = [
                    _updated(block, table, people, studies)
                    for block, table in zip(belief.blocks, tables, strict=True)
                ]
                learned[design, size].append(
                    outlook(_updated_prevalence(belief, cases, size), product(after))
                )

    def joined(chunks: list[Outlook]) -> Outlook:
        return Outlook(*map(np.vstack, zip(*chunks, strict=True)))

    whole = joined(truth)
    found = {}
    for size in sizes:
        found["all", size] = joined(learned["cohort", size])
        found |= {(subject, size): one for subject, one in _parts(joined(learned["panels", size]), whole)}
    return Simulation(whole, np.vstack(treated), found)


def _updated(block: Block, truth: Array, people: Array, rng: np.random.Generator) -> Array:
    counts = rng.multinomial(people, truth / truth.sum(axis=2, keepdims=True))
    return block.mean + (counts - people[:, :, None] * block.mean) / (block.size + people)[:, :, None]


def _updated_prevalence(belief: Belief, cases: Array, size: int) -> Array:
    mean, now = belief.mean_prevalence, belief.prevalence
    weight = now.size[0] if isinstance(now, Beta) else mean * (1 - mean) / now.var()
    return mean + (cases - size * mean) / (weight + size)


def _parts(learned: Outlook, truth: Outlook) -> Iterator[tuple[str, Outlook]]:
    """One thing learned at a time, with the rest at its mean."""
    means = Outlook(*(part.mean(axis=0, keepdims=True) for part in truth))
    for subject, field in zip(SUBJECTS[1:], Outlook._fields, strict=True):
        yield subject, means._replace(**{field: getattr(learned, field)})


def winners(total: Array) -> Array:
    """The share of draws that each strategy wins. Of tied ones, the first does."""
    least = total.min(axis=1, keepdims=True)
    return np.bincount((total <= least + TIE * np.abs(least)).argmax(axis=1), minlength=total.shape[1]) / len(
        total
    )


def _regressed(total: Array, learned: Outlook) -> Array:
    """The expected total losses given what is learned, by a polynomial in its leading components."""
    features = []
    for part in (part for part in learned if len(part) > 1):
        left, sizes, _ = np.linalg.svd(part - part.mean(axis=0), full_matrices=False)
        real = sizes > 1e-9 * np.abs(part).max() * np.sqrt(len(part))
        features += list(left[:, real][:, :_COMPONENTS].T * np.sqrt(len(part)))
    degree = (
        5
        if len(features) == 1
        else 3
        if len(features) <= 3
        else 2
        if len(total) > 40 * len(features) ** 2
        else 1
    )
    terms = combinations_with_replacement([np.ones(len(total)), *features], degree)
    design = np.column_stack([np.prod(term, axis=0) for term in terms])
    return design @ np.linalg.lstsq(design, total, rcond=None)[0]


def values(
    simulation: Simulation, chosen: Array, expected: Array, conjugate: bool
) -> dict[tuple[str, str, int | None], float]:
    """By measure, subject and sample size, among the chosen strategies, given their exact total losses."""
    truth = simulation.truth.among(chosen)

    def worth(total: Array) -> float:
        # Centring on the exact losses takes most of the simulation's noise out.
        return max(float(expected.min() - (total - total.mean(axis=0) + expected).min(axis=1).mean()), 0)

    def after(learned: Outlook) -> float:
        return worth(learned.total if conjugate else _regressed(truth.total, learned))

    noise = 1e-12 * np.abs(expected).max()
    found: dict[tuple[str, str, int | None], float] = {("evpi", "all", None): worth(truth.total)}
    ceiling = {"all": found["evpi", "all", None]}
    for subject, learned in _parts(truth, truth):
        found["evppi", subject, None] = ceiling[subject] = min(after(learned), ceiling["all"])
    for (subject, size), learned in simulation.studies.items():
        found["evsi", subject, size] = min(after(learned.among(chosen)), ceiling[subject])
    return {key: value if value > noise else 0.0 for key, value in found.items()}
