# Proportions with Korn-Graubard limits under several designs, and the variance of a paired difference.
source("store.R")
library(survey)

people <- read.csv("sampled.csv")
people$one <- 1
designs <- list(
  "weight cluster stratum" = svydesign(~village, strata = ~region, weights = ~pweight, nest = TRUE, data = people),
  "weight" = svydesign(~1, weights = ~pweight, data = people),
  "cluster" = svydesign(~village, weights = ~one, data = people),
  "stratum" = svydesign(~1, strata = ~region, weights = ~one, data = people)
)
results <- NULL
for (name in names(designs)) for (level in c(0.95, 0.8)) {
  design <- designs[[name]]
  add <- function(measure, formula, domain) {
    found <- svyciprop(formula, domain, method = "beta", level = level)
    limits <- attr(found, "ci")
    results <<- rbind(results, data.frame(
      design = name, level, measure, estimate = as.numeric(found), lower = limits[[1]], upper = limits[[2]]
    ))
  }
  add("sensitivity", ~A, subset(design, reference == 1))
  add("specificity", ~I(1 - A), subset(design, reference == 0))
  add("either", ~I(A | B), subset(design, reference == 1))
  add("women", ~A, subset(design, reference == 1 & sex == "F"))
  add("prevalence", ~reference, design)
  add("positive_rate", ~A, design)
  diseased <- subset(design, reference == 1)
  difference <- svymean(~I(A - B), diseased)
  limits <- confint(difference, level = level, df = degf(diseased))
  results <- rbind(results, data.frame(
    design = name, level, measure = "difference", estimate = coef(difference)[[1]], lower = limits[1], upper = limits[2]
  ))
}
store(results, "survey.csv", "survey")
