"""A test with a table of its own takes its margin of a joint prior, and no other test's prior."""

from itertools import permutations

import pytest
from helpers import analyse, row

PRIORS = {"tests": ["A", "B"], "healthy": {"++": 1, "+-": 2, "-+": 3, "--": 4}}
# The prior weights of a false positive and a true negative: the two margins, and Jeffreys' for C.
WEIGHTS = {"A": (1 + 2, 3 + 4), "B": (1 + 3, 2 + 4), "C": (0.5, 0.5)}


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("ABC")])
def test_each_test_has_its_own_prior_in_any_order_of_rows(order):
    table = "test,tp,fn,fp,tn\n" + "".join(f"{test},16,4,4,36\n" for test in order)
    accuracy = analyse(table, priors=PRIORS)["accuracy"]
    for test, (false, true) in WEIGHTS.items():
        found = row(accuracy, test=test, measure="specificity", method="posterior")
        assert found.estimate == pytest.approx((36 + true) / (40 + false + true))
