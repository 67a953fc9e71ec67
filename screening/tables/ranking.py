"""The tables of stage 5, ranking."""

from screening.labels import STRATEGY_KINDS
from screening.tables.columns import (
    DECISION,
    FLAG,
    INTERVAL,
    LOSS_BY_STATUS,
    MODEL,
    NOTE,
    RATES,
    STEP,
    STRATEGY,
    STRATUM,
    TEXT,
    WHOLE,
    Column,
    Table,
    amounts,
    label,
    measure,
    numbers,
    shares,
    text,
)

SCENARIOS = Table(
    "scenarios",
    "Each scenario's inputs as they were used, and its answer",
    DECISION,
    (
        STRATUM,
        *shares(prevalence="The prevalence, or its posterior mean"),
        *shares(**INTERVAL),
        *shares(threshold="The probability at which treating breaks even"),
        *amounts(budget="The budget per person"),
        text("strategy", "The recommended strategy"),
        text("advice", "What to do, in words"),
        text("alternative", "A simpler strategy that is nearly as good"),
        NOTE,
        text("caution", "What would overturn the advice, worst first"),
    ),
)

STRATEGIES = Table(
    "strategies",
    "What each strategy that a scenario's tables name consists of",
    (*DECISION, STRATEGY),
    (
        Column(
            "kind",
            TEXT,
            "`no test`, `single test`, `AND`, `OR`, `MAJORITY`, `own` (one of your `strategies`) or `tree`",
            required=True,
            choices=STRATEGY_KINDS,
        ),
        Column("simultaneous", FLAG, "Whether several tests are all given together", required=True),
        label(
            "tests", "A JSON list of its tests in order; for a tree, every test or marker that it may give"
        ),
        text("expression", "When its verdict is positive, always spelled alike; empty for a tree or no test"),
        text(
            "action_if_positive",
            "The action after a positive verdict, as ranked or else where the strategy is best; with no "
            "test, everybody's. A tree's actions are in `trees`",
        ),
        text("action_if_negative", "The same after a negative verdict"),
    ),
)

RANKING = Table(
    "ranking",
    "The strategies of each scenario, best first; all amounts are per person",
    (*DECISION, STRATEGY),
    (
        Column("rank", WHOLE, "The place by total loss; without losses, by testing cost", required=True),
        Column(
            "recommended",
            FLAG,
            "The best within the budget and targets; under the even prior, a tree must pass validation",
            required=True,
        ),
        *RATES,
        *amounts(
            tests_per_person="The expected number of tests given",
            testing_cost="Their expected cost, harms included",
        ),
        *numbers(
            decision_loss="The expected loss from the actions taken",
            total_loss="`decision_loss` plus `testing_cost`",
            information_value="The loss of the best action without a test, less `decision_loss`",
            inb="Incremental net benefit: `information_value` less `testing_cost`",
            inb_lower="Its lower posterior limit",
            inb_upper="Its upper posterior limit",
        ),
        *shares(
            p_best="The posterior probability of the least total loss, among those that could be recommended"
        ),
        *numbers(validated_loss="The total loss on people left out of the fit"),
        Column("within_budget", FLAG, "Whether the tests' expected price is within the budget"),
        Column("roc_frontier", FLAG, "On the upper convex hull in ROC space"),
        Column("cost_frontier", FLAG, "On the lower convex hull of testing cost and decision loss"),
        *amounts(icer="The extra cost per unit of loss avoided, against the point before on that hull"),
        *shares(
            ppv="The chance of disease after a positive verdict",
            npv="The chance of health after a negative one",
        ),
        *amounts(cost_per_case="`testing_cost` per case found"),
        Column("meets_targets", FLAG, "Whether its posterior means meet the `targets`, with any `assurance`"),
        *shares(p_meets_targets="The posterior probability that it meets them all"),
        *numbers(
            difference="`total_loss` less that of `compare_with`; without losses, `testing_cost`",
            difference_lower="Its lower posterior limit",
            difference_upper="Its upper posterior limit",
        ),
        *shares(p_better="The posterior probability that the difference is below 0"),
        NOTE,
    ),
)

OUTCOMES = Table(
    "outcomes",
    "What the recommended strategy, your own and `compare_with` mean among the scenario's `people`",
    (
        *DECISION,
        STRATEGY,
        label(
            "item",
            "`true positives`, `false positives`, `false negatives`, `true negatives`, `testing cost`, "
            "or `tests of` a test",
        ),
    ),
    amounts(count="The expected number, or amount", **INTERVAL),
)

PATHWAYS = Table(
    "pathways",
    "Who gets which test under those strategies, a row for each step; a tree's steps are in `trees`",
    (*DECISION, STRATEGY, Column("node", WHOLE, "The step's number; 1 is the first", required=True)),
    STEP,
)

ROBUSTNESS = Table(
    "robustness",
    "What the recommended strategy would lose if one assumption were otherwise",
    (
        *DECISION,
        label(
            "assumption",
            "`prevalence`, a loss or an amount of `treatment`, `cost of A`, `dependence`, `prior` or "
            "`setting`",
        ),
        label("alternative", "`low` or `high`; for the last three, `0.5`, `uniform` and `another`"),
    ),
    (
        label("strategy", "The best strategy under the alternative"),
        *numbers(
            total_loss="The total loss of the recommended strategy under it",
            regret="That, less the best's; below 0 only if the recommended one is then over the budget",
        ),
        Column("overturns", FLAG, "Whether the regret is large enough for the advice to name it"),
        Column("meets_targets", FLAG, "Whether the recommended strategy would still meet the `targets`"),
        Column("within_budget", FLAG, "Whether the recommended strategy stays within the budget"),
        label("change", "The alternative, in words"),
        NOTE,
    ),
)

LIMITS = Table(
    "limits",
    "How far the recommended strategy, with the same steps and actions, stays the best; not given under "
    "a budget or targets",
    (
        *DECISION,
        label("axis", "`prevalence` or `threshold`", "prevalence threshold"),
        label("side", "`below` or `above` the scenario's own value", "below above"),
    ),
    (
        *shares(value="The limit; 0 or 1 if there is none"),
        text("strategy", "The best just beyond it; under the same name, it has other steps or actions"),
        Column("exact", FLAG, "False if the search for trees was cut short, so that it may lie nearer"),
    ),
)

POST_TEST = Table(
    "post_test",
    "What each pattern of results means for one person",
    (*DECISION, text("pattern", "The results, such as `A+ B-`")),
    (
        *amounts(people="How many verified people in the study had these results"),
        *shares(share="How often they occur in the scenario", probability="The chance of disease after them"),
        text("action", "The action with the least expected loss"),
        NOTE,
    ),
)

INFORMATION = Table(
    "information",
    "What knowing more would be worth, per person to be tested",
    (
        *DECISION,
        measure("evpi evppi evsi"),
        text(
            "subject",
            "`all`, `prevalence`, `sensitivity` or `specificity`; with ranges, `losses` or `costs`",
        ),
        Column("sample_size", WHOLE, "The size of the further study"),
    ),
    (*amounts(estimate="The expected loss avoided"), MODEL),
)

ACCEPTABILITY = Table(
    "acceptability",
    "The probability of being best at other thresholds, for strategies that reach 5%",
    (*DECISION, STRATEGY, *shares(threshold="The treatment threshold")),
    shares(p_best="The posterior probability of having the least total loss"),
)

ACTIONS = Table(
    "actions",
    "The actions of each scenario",
    (*DECISION, text("action", "The action")),
    (
        *LOSS_BY_STATUS,
        *shares(
            share_diseased="The share of cases for whom the recommended strategy takes it",
            share_healthy="The same among the healthy",
        ),
    ),
)

LOSS_TERMS = Table(
    "loss_terms",
    "Coefficients from which a strategy's decision loss follows at any prevalence and threshold",
    (*DECISION, STRATEGY),
    (
        *RATES,
        *LOSS_BY_STATUS,
        *amounts(
            tests_diseased="The expected number of tests for a case",
            tests_healthy="The same for a healthy person",
        ),
        Column("admitted", FLAG, "False for a tree that did not hold up under validation"),
    ),
)

COST_TERMS = Table(
    "cost_terms",
    "Coefficients from which a strategy's testing cost follows at any prevalence and prices",
    (
        *DECISION,
        STRATEGY,
        text("item", "A test, or tests given together"),
        text("kind", "`price`, `follow-up price`, `simultaneous price` or `harm`"),
    ),
    (
        *amounts(amount="What the item costs once"),
        *shares(
            use_diseased="How often it is incurred for a case",
            use_healthy="The same for a healthy person",
        ),
    ),
)
