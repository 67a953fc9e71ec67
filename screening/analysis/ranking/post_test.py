"""The table `post_test`: the probability of disease and the best action after each pattern of results."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from screening.analysis.notes import for_each, noted, objects
from screening.analysis.panel import Panel, columns
from screening.analysis.rows import Rows, rows
from screening.analysis.size_limits import MOST_CELLS
from screening.messages.decisions import post_test as messages
from screening.stats.decision.prices import LossTable
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior, are_identified, product


def table(
    keys: Mapping[str, str], posterior: JointPosterior, losses: LossTable | None, panel: Panel
) -> Iterator[Rows]:
    if panel.count_cells(panel.in_order(posterior.tests)) > MOST_CELLS:
        return
    joint = posterior.cells * [[posterior.mean_prevalence], [1 - posterior.mean_prevalence]]
    share = joint.sum(axis=0)
    by_block = [
        np.ones(len(b.results)) if b.people is None else b.people.sum(axis=0) for b in posterior.blocks
    ]
    people = product(by_block)
    counted = len(posterior.blocks) == 1 and posterior.blocks[0].people is not None
    unidentified = np.zeros(len(share), bool)
    if posterior.maxima is not None:
        unidentified = np.asarray(~are_identified(posterior.maxima, len(posterior.tests)).all(axis=0))
    known = (people > 0) & (share > 0) & ~unidentified

    note = noted(for_each(len(share)), unidentified, messages.PatternNotIdentified())
    note = noted(note, (people == 0) & ~unidentified, messages.PatternNotSeen())
    note = noted(note, (share == 0) & (people > 0), messages.PatternImpossible())
    note = noted(note, known & (people < 5) & counted, messages.PatternRare())
    actions = None
    if losses:
        least_loss = (losses.table @ joint).argmin(axis=0)
        actions = np.where(known, objects(losses.actions)[least_loss], None)
    yield rows(
        "post_test",
        **keys,
        pattern=_patterns(panel, posterior.tests, posterior.results),
        people=people if counted else None,
        share=np.where(unidentified, np.nan, share),
        probability=joint[0] / np.where(known, share, np.nan),
        action=actions,
        note=note,
    )


def _patterns(panel: Panel, tests: Sequence[str], results: Array) -> Array:
    """The label of each cell, such as `A+ B-`."""
    ordered, parts = panel.in_order(tests), []
    for places in panel.by_marker(ordered):
        cuts = [ordered[place] for place in places]
        level = results[:, columns(cuts, tests)].sum(axis=1)
        parts.append(objects(_levels(cuts))[level])
    return objects([" ".join(row) for row in zip(*parts, strict=True)])


def _levels(cuts: Sequence[str]) -> list[str]:
    """The labels of a marker's levels, lowest first. A grade is given by the cut-offs on either side."""
    names = [cut if cut.isalnum() else f"({cut})" for cut in cuts]
    between = [f"{passed}+ {failed}-" for passed, failed in pairwise(names)]
    return [f"{names[0]}-", *between, f"{names[-1]}+"]
