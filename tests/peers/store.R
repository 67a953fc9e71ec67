# Writes a peer's results under a line that names the versions.
store <- function(results, file, package, more = "") {
  numbers <- sapply(results, is.numeric)
  results[numbers] <- signif(results[numbers], 8)
  writeLines(c(
    paste0("# R ", getRversion(), ", ", package, " ", packageVersion(package), more),
    capture.output(write.csv(results, row.names = FALSE, quote = FALSE, na = ""))
  ), file)
}

# Eight invented studies whose sensitivity rises as their specificity falls, or the first of the example's ten.
studies_of <- function(count) {
  if (count == 8) read.csv("correlated.csv") else read.csv("../../data/pooled-rapid-test/studies.csv")[1:count, ]
}
