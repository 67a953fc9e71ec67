# DeLong's test of two markers in the same people, with ties, one of them positive when low.
source("store.R")
library(pROC)

people <- read.csv("../../data/made-up-markers/people.csv")
first <- roc(people$reference, people$CRP, levels = 0:1, direction = "<")
second <- roc(people$reference, people$Ct, levels = 0:1, direction = ">")
test <- roc.test(first, second, method = "delong", paired = TRUE)
store(data.frame(
  first = as.numeric(auc(first)), second = as.numeric(auc(second)),
  lower = test$conf.int[1], upper = test$conf.int[2], p_value = test$p.value
), "delong.csv", "pROC")
