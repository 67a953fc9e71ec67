# The posterior of the bivariate binomial random-effects model of 10, 3 and 8 studies.
source("store.R")
library(rjags)

model <- "model {
  for (j in 1:2) {
    mu[j] ~ dnorm(0, 1 / prior_sd^2)
    tau[j] ~ dnorm(0, 1) T(0, )
  }
  rho ~ dunif(-1, 1)
  for (i in 1:(count + 1)) {  # the last is a new setting
    a[i] ~ dnorm(mu[1], 1 / tau[1]^2)
    b[i] ~ dnorm(mu[2] + rho * tau[2] / tau[1] * (a[i] - mu[1]), 1 / (tau[2]^2 * (1 - rho^2)))
  }
  for (i in 1:count) {
    tp[i] ~ dbin(ilogit(a[i]), diseased[i])
    tn[i] ~ dbin(ilogit(b[i]), healthy[i])
  }
  new[1] <- a[count + 1]
  new[2] <- b[count + 1]
}"

fit <- function(count, prior_sd) {
  studies <- studies_of(count)
  data <- with(studies, list(tp = tp, tn = tn, diseased = tp + fn, healthy = tn + fp))
  seeds <- lapply(1:2, function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
  chains <- jags.model(
    textConnection(model), c(data, count = count, prior_sd = prior_sd), seeds, n.chains = 2, quiet = TRUE
  )
  update(chains, 5000, progress.bar = "none")
  samples <- coda.samples(chains, c("mu", "tau", "rho", "new"), 150000, thin = 3, progress.bar = "none")
  stopifnot(gelman.diag(samples)$psrf[, 1] < 1.01)
  draws <- as.matrix(samples)
  mu <- draws[, c("mu[1]", "mu[2]")]
  line <- function(quantity, x) {
    limits <- if (length(x) > 1) unname(quantile(x, c(0.025, 0.975))) else c(NA, NA)
    data.frame(studies = count, prior_sd, quantity, estimate = mean(x), lower = limits[1], upper = limits[2])
  }
  rbind(
    line("pooled sensitivity", plogis(mu[, 1])), line("pooled specificity", plogis(mu[, 2])),
    line("predicted sensitivity", plogis(draws[, "new[1]"])), line("predicted specificity", plogis(draws[, "new[2]"])),
    line("mean_sensitivity", mu[, 1]), line("mean_specificity", mu[, 2]),
    line("sd_sensitivity", draws[, "tau[1]"]), line("sd_specificity", draws[, "tau[2]"]),
    line("correlation", draws[, "rho"]),
    line("se_sensitivity", sd(mu[, 1])), line("se_specificity", sd(mu[, 2])), line("covariance", cov(mu)[1, 2])
  )
}

store(
  rbind(fit(10, 2.5), fit(3, 2.5), fit(8, 2.5), fit(10, 10), fit(3, 10), fit(8, 10)),
  "jags.csv", "rjags", paste0(", JAGS ", jags.version())
)
