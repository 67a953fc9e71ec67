"""The tables of stage 2, prevalence."""

from screening.tables.columns import (
    METHOD,
    MODEL,
    NOTE,
    POPULATION,
    PROPORTION,
    SCENARIO,
    STUDY,
    TEST,
    Table,
    measure,
    shares,
    text,
)

PREVALENCE = Table(
    "prevalence",
    "How common the condition is",
    (POPULATION, text("test", "The tests used, joined with ` + `"), METHOD),
    (
        *shares(
            apparent="The share who tested positive, if there is one test; weighted if standardised; "
            "of pools, the estimate for a perfect test"
        ),
        *PROPORTION,
        MODEL,
        NOTE,
    ),
)

PREDICTIVE_VALUES = Table(
    "predictive_values",
    "What a result means at a prevalence; the scenario `sample` is the study's own",
    (STUDY, TEST, SCENARIO, measure("ppv npv positive_rate"), METHOD),
    (*shares(prevalence="The prevalence at which they hold"), *PROPORTION, MODEL, NOTE),
)
