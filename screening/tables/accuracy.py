"""The tables of stage 1, accuracy."""

from screening.tables.columns import (
    ESTIMATE,
    INTERVAL,
    METHOD,
    MODEL,
    NOTE,
    POPULATION,
    RATES,
    STRATUM,
    STUDY,
    TEST,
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

ACCURACY = Table(
    "accuracy",
    "How well each test tells the diseased from the healthy",
    (
        STUDY,
        TEST,
        measure(
            "sensitivity specificity false_negative_rate false_positive_rate lr_positive lr_negative "
            "diagnostic_odds_ratio youden auc"
        ),
        METHOD,
    ),
    (*ESTIMATE, MODEL, NOTE),
)

POOLING = Table(
    "pooling",
    "The random-effects model of each test that has several studies, on the logit scale",
    (STUDY, TEST, METHOD),
    (
        Column("studies", WHOLE, "The number of studies"),
        *numbers(
            mean_sensitivity="The mean logit sensitivity", mean_specificity="The mean logit specificity"
        ),
        *amounts(
            sd_sensitivity="The standard deviation between studies",
            sd_specificity="The same for specificity",
        ),
        *numbers((-1, 1), correlation="Their correlation"),
        *amounts(
            se_sensitivity="The standard error of the first mean",
            se_specificity="The standard error of the second",
        ),
        *numbers(covariance="The covariance of the two means"),
        MODEL,
    ),
)

ROC = Table(
    "roc",
    "The observed ROC curve of each graded or measured test, in at most 500 points",
    (STUDY, TEST, Column("point", WHOLE, "The place along the curve")),
    (
        *RATES,
        *numbers(cutoff="The shortest decimal between the two neighbouring measurements"),
        NOTE,
    ),
)

COMPARISON = Table(
    "comparison",
    "Two tests on the same people",
    (STUDY, TEST, text("versus", "The other test"), measure("sensitivity specificity auc")),
    (
        *numbers((-1, 1), difference="`test` minus `versus`, as observed"),
        *numbers((-1, 1), **INTERVAL),
        *shares(
            p_value="The exact two-sided McNemar test; for `auc`, DeLong's",
            p_better="The posterior probability that `test` is higher",
        ),
        MODEL,
        NOTE,
    ),
)

HOMOGENEITY = Table(
    "homogeneity",
    "Whether the studies of a test agree",
    (
        TEST,
        STRATUM,
        measure("sensitivity specificity"),
        text("statistic_name", "`chi_square` or `rank_z`"),
    ),
    (
        *amounts(statistic="The test statistic", df="Its degrees of freedom"),
        *shares(p_value="Its p-value"),
        NOTE,
    ),
)

PRECISION = Table(
    "precision",
    "Standard errors by source, for planning a study",
    (
        STUDY,
        TEST,
        *shares(prevalence="The prevalence planned for"),
        *amounts(
            screened="The number of people screened",
            n_diseased="The number of cases in the validation sample",
            n_healthy="The number of healthy people in it",
        ),
        measure("ppv npv prevalence"),
    ),
    (
        *numbers(estimate="The measure's value"),
        *amounts(
            se_known="Its standard error if sensitivity and specificity were known",
            se="Its standard error",
        ),
        *shares(
            share_screened="The share of the variance from the screened sample",
            share_sensitivity="The share from the sensitivity",
            share_specificity="The share from the specificity",
        ),
        *amounts(allocation="The best `n_diseased` / `n_healthy`"),
        NOTE,
    ),
)

ASSOCIATION = Table(
    "association",
    "Exposure and disease",
    (STUDY, measure("risk_exposed risk_unexposed risk_difference relative_risk odds_ratio"), METHOD),
    (*ESTIMATE, MODEL, NOTE),
)

AGREEMENT = Table(
    "agreement",
    "Two tests that were given together without a reference. `positive` and `negative` are the shares of "
    "`versus`'s positives and negatives that `test` matches",
    (
        POPULATION,
        label("test", "The one of the two tests that comes first in the dataset"),
        label("versus", "The other test"),
        measure("kappa overall positive negative"),
    ),
    (*numbers((-1, 1), estimate="The point estimate", **INTERVAL), MODEL, NOTE),
)
