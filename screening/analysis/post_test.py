"""What each pattern of results means for one person."""

import numpy as np

from screening.analysis import priors
from screening.analysis.dataset import Dataset
from screening.analysis.rows import noted, texts
from screening.analysis.scenarios import MOST_TESTS, Setting
from screening.stats.belief import product, settled
from screening.stats.decision.problem import LossTable
from screening.stats.distributions.beta import Array


def _patterns(dataset: Dataset, tests: tuple[str, ...], results: Array) -> Array:
    """Such as `A+ B-`. A graded result is given by the cut-offs on either side of it."""
    ordered, parts = dataset.in_order(tests), []
    for group in priors.by_marker(dataset, ordered):
        cuts = [ordered[i] if ordered[i].isalnum() else f"({ordered[i]})" for i in group]
        levels = [
            " ".join([*(f"{c}+" for c in cuts[:n][-1:]), *(f"{c}-" for c in cuts[n:][:1])])
            for n in range(len(cuts) + 1)
        ]
        parts.append(texts(levels)[results[:, [tests.index(ordered[i]) for i in group]].sum(axis=1)])
    return texts([" ".join(row) for row in zip(*parts, strict=True)])


def publish(dataset: Dataset, setting: Setting, losses: LossTable | None) -> None:
    belief = setting.belief
    if priors.count_cells(dataset, dataset.in_order(belief.tests)) > 2**MOST_TESTS:
        return
    joint = belief.cells * [[belief.mean_prevalence], [1 - belief.mean_prevalence]]
    share = joint.sum(axis=0)
    people = product(
        [np.ones(len(b.results)) if b.people is None else b.people.sum(axis=0) for b in belief.blocks]
    )
    counted = len(belief.blocks) == 1 and belief.blocks[0].people is not None
    open_ = np.zeros(len(share), bool)
    if belief.maxima is not None:
        open_ = settled(belief.maxima, len(belief.tests)).sum(axis=0) < 2
    known = (people > 0) & (share > 0) & ~open_

    note = noted(texts([""] * len(share)), open_, "The incomplete data do not identify this pattern.")
    note = noted(note, (people == 0) & ~open_, "Nobody in the study had these results.")
    note = noted(note, (share == 0) & (people > 0), "With the stated accuracies this pattern cannot occur.")
    note = noted(note, known & (people < 5) & counted, "Few people had these results, so this is rough.")
    dataset.rows.add(
        "post_test",
        **setting.keys,
        pattern=_patterns(dataset, belief.tests, belief.results),
        people=people if counted else None,
        share=np.where(open_, np.nan, share),
        probability=joint[0] / np.where(known, share, np.nan),
        action=np.where(known, texts(losses.actions)[(losses.table @ joint).argmin(axis=0)], None)
        if losses
        else None,
        note=note,
    )
