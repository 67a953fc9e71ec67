# Classical estimates and 95% limits of single tables.
source("store.R")
library(epiR)

line <- function(data, measure, found) {
  found <- as.numeric(unlist(found))
  data.frame(data, measure, estimate = found[1], lower = found[2], upper = found[3])
}

# data/diabetes: tp, fp, fn, tn.
tests <- epi.tests(as.table(matrix(c(56, 49, 14, 461), 2, byrow = TRUE)), method = "exact")$detail
ours <- c(
  se = "sensitivity", sp = "specificity", lr.pos = "lr_positive", lr.neg = "lr_negative",
  diag.or = "diagnostic_odds_ratio", pv.pos = "ppv", pv.neg = "npv", ap = "positive_rate", tp = "prevalence"
)
diabetes <- lapply(names(ours), function(name) line("diabetes", ours[[name]], tests[tests$statistic == name, -1]))

# data/polio: cases and others among the exposed, then among the unexposed.
polio <- epi.2by2(as.table(matrix(c(32, 47, 45, 17), 2, byrow = TRUE)), method = "cohort.count")$massoc.detail

survey <- epi.prev(pos = 193, tested = 292, se = 0.88, sp = 0.86, method = "c-p", units = 1)

store(do.call(rbind, c(diabetes, list(
  line("polio", "relative_risk", polio$RR.strata.wald),
  line("polio", "odds_ratio", polio$OR.strata.wald),
  line("survey", "prevalence", survey$tp)
))), "epir.csv", "epiR")
