# The ROC curve of a test with four grades, its area, and DeLong's variance.
source("store.R")
library(pROC)

cases <- rep(1:4, c(3, 6, 11, 30))
controls <- rep(1:4, c(41, 17, 9, 3))
curve <- roc(cases = cases, controls = controls, direction = "<")
store(data.frame(
  sensitivity = curve$sensitivities, specificity = curve$specificities,
  area = as.numeric(auc(curve)), variance = var(curve, method = "delong")
), "proc.csv", "pROC")
