"""A sensitivity and a specificity that are given as arguments, in the forms that the stages take."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from screening.analysis import unused_priors
from screening.analysis.accuracy.single_study.sources import reports
from screening.analysis.notes import MEASURES
from screening.analysis.priors import Prior
from screening.api.argument_errors import InArgument, Renaming, warn
from screening.api.arguments import Argument, Elements, Proportion, ProportionArgument, is_ambiguous
from screening.api.engine import TEST
from screening.messages import arguments as messages
from screening.stats.distributions.beta import Array, Beta


class StatedAccuracy(NamedTuple):
    sensitivity: ProportionArgument
    specificity: ProportionArgument

    @classmethod
    def from_arguments(
        cls, sensitivity: Proportion | None, specificity: Proportion | None, beside: Sequence[Argument]
    ) -> Self:
        """Parse both. [1, 1] is two known values beside other arrays, and otherwise 1 correct of 1."""
        given = dict(zip(MEASURES, (sensitivity, specificity), strict=True))
        stated = {name: ProportionArgument.from_argument(name, value) for name, value in given.items()}
        has_arrays = any(one.values.ndim for one in (*beside, *chain(*stated.values())))
        for name in (name for name, value in given.items() if is_ambiguous(value)):
            if has_arrays:
                stated[name] = ProportionArgument.from_argument(name, np.array(given[name]))
            else:
                correct = int(stated[name].part.values)
                warn([InArgument(messages.AmbiguousPair(correct), column=name)])
        return cls(**stated)

    @property
    def arguments(self) -> tuple[Argument, ...]:
        return (*self.sensitivity, *self.specificity)

    def broadcast_to(self, elements: Elements) -> tuple[Array, Array]:
        """Elements × status: the proportions, and the people behind them."""
        value, people = np.array([one.broadcast_to(elements) for one in self]).transpose(1, 2, 0)
        return value, people

    def posterior(self, elements: Elements, prior: Prior) -> Beta:
        """The Beta posteriors of sensitivity and specificity, as elements × status."""
        value, people = self.broadcast_to(elements)
        for status in (0, 1):
            known = [TEST] if np.isinf(people[:, status]).any() else []
            warn(map(Renaming().apply, unused_priors.warnings(prior, status, known, "known argument")))
        return reports.as_counts(value, people, prior.beta_priors(TEST))

    def tables(self, elements: Elements) -> list[pd.DataFrame]:
        """A table of reported accuracy for each element."""
        pairs = zip(self.sensitivity.cells(elements), self.specificity.cells(elements), strict=True)
        return [pd.DataFrame([pair], columns=MEASURES) for pair in pairs]
