"""The stored coefficients give the loss that `outcomes.loss` does, also at another prevalence."""

import numpy as np
import pytest
from helpers import analyse, rows
from pytest import approx

ASSAYS = "test,sensitivity,specificity\nA,0.9,0.8\nB,0.85,0.9\nC,0.8,0.95\n"


def random_scenario(seed):
    rng = np.random.default_rng(seed)

    def by_test(most):
        return dict(zip("ABC", rng.uniform(0, most, 3).tolist(), strict=True))

    treatment = {"qaly_gain": 0.5, "qaly_loss": rng.uniform(0, 0.1), "cost": 20, "willingness_to_pay": 400}
    prices = {"costs": by_test(3), "follow_up_costs": by_test(3), "simultaneous_costs": {"A + C": 0.5}}
    return {
        "treatment": treatment,
        "harms": by_test(0.002),
        "strategies": {"own": "C AND (A OR B)"},
        **prices,
    }


@pytest.mark.parametrize("seed", range(3))
def test_the_terms_at_one_prevalence_give_the_ranking_at_any(seed):
    scenarios = {
        name: random_scenario(seed) | {"prevalence": p} for name, p in (("here", 0.2), ("there", 0.6))
    }
    found = analyse(ASSAYS, scenarios=scenarios)
    losses = rows(found["loss_terms"], scenario="here").set_index("strategy")
    costs = rows(found["cost_terms"], scenario="here")
    for name, p in (("here", 0.2), ("there", 0.6)):
        ranking = rows(found["ranking"], scenario=name).set_index("strategy")
        ranking = ranking if name == "here" else ranking.drop("adaptive")  # which is another tree there
        decision_loss = (p * losses.loss_diseased + (1 - p) * losses.loss_healthy)[ranking.index]
        incurred = costs.amount * (p * costs.use_diseased + (1 - p) * costs.use_healthy)
        testing_cost = incurred.groupby(costs.strategy).sum().reindex(ranking.index, fill_value=0)
        assert list(decision_loss) == approx(list(ranking.decision_loss))
        assert list(testing_cost) == approx(list(ranking.testing_cost))
        assert list(decision_loss + testing_cost) == approx(list(ranking.total_loss))
