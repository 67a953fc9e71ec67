"""The publications that the methods cite, each declared once."""

from typing import NamedTuple


class Publication(NamedTuple):
    authors: str  # as a sentence cites them
    year: int
    reference: str  # in full, with {} for the year

    def __str__(self) -> str:
        return f"{self.authors} {self.year}"

    @property
    def in_full(self) -> str:
        return self.reference.format(self.year)


BEGG_GREENES = Publication(
    "Begg and Greenes",
    1983,
    "Begg CB, Greenes RA ({}). Assessment of diagnostic tests when disease verification is subject to "
    "selection bias. Biometrics 39:207–215.",
)
BONETT_PRICE = Publication(
    "Bonett and Price",
    2012,
    "Bonett DG, Price RM ({}). Adjusted Wald confidence interval for a difference of binomial proportions "
    "based on paired data. Journal of Educational and Behavioral Statistics 37:479–488.",
)
BOTTCHER_FELDER = Publication(
    "Böttcher and Felder",
    2025,
    "Böttcher L, Felder S ({}). Determining the optimal sequence of multiple tests. Statistics in Medicine "
    "44:e70254.",
)
CHU_COLE = Publication(
    "Chu and Cole",
    2006,
    "Chu H, Cole SR ({}). Bivariate meta-analysis of sensitivity and specificity with sparse data: a "
    "generalized linear mixed model approach. Journal of Clinical Epidemiology 59:1331–1332.",
)
CLOPPER_PEARSON = Publication(
    "Clopper and Pearson",
    1934,
    "Clopper CJ, Pearson ES ({}). The use of confidence or fiducial limits illustrated in the case of the "
    "binomial. Biometrika 26:404–413.",
)
CORNELL = Publication(
    "Cornell",
    1980,
    "Cornell RG ({}). The estimation of prevalence for the evaluation of a screening program.",
)
DELONG = Publication(
    "DeLong et al.",
    1988,
    "DeLong ER, DeLong DM, Clarke-Pearson DL ({}). Comparing the areas under two or more correlated receiver "
    "operating characteristic curves: a nonparametric approach. Biometrics 44:837–845.",
)
FLEISS = Publication(
    "Fleiss et al.",
    1969,
    "Fleiss JL, Cohen J, Everitt BS ({}). Large sample standard errors of kappa and weighted kappa. "
    "Psychological Bulletin 72:323–327.",
)
GASTWIRTH = Publication(
    "Gastwirth",
    1987,
    "Gastwirth JL ({}). The statistical precision of medical screening procedures: application to polygraph "
    "and AIDS antibodies test data. Statistical Science 2:213–222.",
)
HUI_WALTER = Publication(
    "Hui and Walter",
    1980,
    "Hui SL, Walter SD ({}). Estimating the error rates of diagnostic tests. Biometrics 36:167–171.",
)
JOSEPH = Publication(
    "Joseph et al.",
    1995,
    "Joseph L, Gyorkos TW, Coupal L ({}). Bayesian estimation of disease prevalence and the parameters of "
    "diagnostic tests in the absence of a gold standard. American Journal of Epidemiology 141:263–272.",
)
KORN_GRAUBARD = Publication(
    "Korn and Graubard",
    1998,
    "Korn EL, Graubard BI ({}). Confidence intervals for proportions with small expected number of positive "
    "counts estimated from survey data. Survey Methodology 24:193–201.",
)
LANG_REICZIGEL = Publication(
    "Lang and Reiczigel",
    2014,
    "Lang Z, Reiczigel J ({}). Confidence limits for prevalence of disease adjusted for estimated "
    "sensitivity and specificity. Preventive Veterinary Medicine 113:13–22.",
)
MERCALDO = Publication(
    "Mercaldo et al.",
    2007,
    "Mercaldo ND, Lau KF, Zhou XH ({}). Confidence intervals for predictive values with an emphasis to "
    "case-control studies. Statistics in Medicine 26:2170–2183.",
)
ROGAN_GLADEN = Publication(
    "Rogan and Gladen",
    1978,
    "Rogan WJ, Gladen B ({}). Estimating prevalence from the results of a screening test. American Journal "
    "of Epidemiology 107:71–76.",
)
SIMEL = Publication(
    "Simel et al.",
    1991,
    "Simel DL, Samsa GP, Matchar DB ({}). Likelihood ratios with confidence: sample size estimation for "
    "diagnostic test studies. Journal of Clinical Epidemiology 44:763–770.",
)
STAQUET = Publication(
    "Staquet et al.",
    1981,
    "Staquet M, Rozencweig M, Lee Y, Muggia F ({}). Methodology for the assessment of new dichotomous "
    "diagnostic tests. Journal of Chronic Diseases 34:599–610.",
)
TU = Publication(
    "Tu et al.",
    1994,
    "Tu XM, Litvak E, Pagano M ({}). Studies of AIDS and HIV surveillance. Screening tests: can we get more "
    "by doing less? Statistics in Medicine 13:1905–1919.",
)
