# The bivariate binomial random-effects model of 10, 3 and 8 studies, by Laplace's approximation.
source("store.R")
library(lme4)

fit <- function(count) {
  studies <- studies_of(count)
  long <- with(studies, data.frame(
    study = rep(study, 2), right = c(tp, tn), wrong = c(fn, fp),
    se = rep(1:0, each = count), sp = rep(0:1, each = count)
  ))
  # Fewer than four studies cannot give a correlation.
  formula <- if (count < 4) {
    cbind(right, wrong) ~ 0 + se + sp + (0 + se | study) + (0 + sp | study)
  } else {
    cbind(right, wrong) ~ 0 + se + sp + (0 + se + sp | study)
  }
  model <- glmer(formula, long, binomial)
  means <- unname(fixef(model))
  covariance <- as.matrix(vcov(model))
  spreads <- as.data.frame(VarCorr(model))$sdcor
  data.frame(
    studies = count, mean_sensitivity = means[1], mean_specificity = means[2],
    sd_sensitivity = spreads[1], sd_specificity = spreads[2], correlation = spreads[3],
    se_sensitivity = sqrt(covariance[1, 1]), se_specificity = sqrt(covariance[2, 2]), covariance = covariance[1, 2]
  )
}

store(rbind(fit(10), fit(3), fit(8)), "lme4.csv", "lme4")
