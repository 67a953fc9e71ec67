"""One more population's corrected prevalence, beside JAGS. Needs Rscript with rjags."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.common import measure, project, report, run

ACCURACY = "test,tp,fp,fn,tn\nassay,103,2,19,399\n"
JAGS = """
suppressMessages(library(rjags))
code = "model {
  x ~ dbin(p * se + (1 - p) * (1 - sp), n)
  p ~ dbeta(1, 1); se ~ dbeta(103.5, 19.5); sp ~ dbeta(399.5, 2.5)
}"
surveys = read.csv(commandArgs(TRUE)[1], nrows = 30)
for (i in 1:30) {
  data = list(x = surveys$positive[i], n = surveys$tested[i])
  draw = function(n) {
    seed = list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = i)
    model = jags.model(textConnection(code), data, seed, quiet = TRUE)
    as.vector(jags.samples(model, "p", n, progress.bar = "none")$p)
  }
  needed = ceiling(10000 * 40000 / effectiveSize(draw(40000)))
  seconds = system.time(p <- draw(needed))[["elapsed"]]
  cat(seconds, mean(p), quantile(p, c(0.025, 0.975)), "\\n")
}
"""


def exact(positive: int, tested: int) -> list[float]:
    """The posterior mean and limits of the prevalence, by a dense product grid."""
    u, edges = (np.arange(400) + 0.5) / 400, np.linspace(0, 0.7, 2801)
    se, fp, grid = (
        stats.beta.ppf(u, 103.5, 19.5)[:, None],
        stats.beta.ppf(u, 2.5, 399.5),
        (edges[1:] + edges[:-1]) / 2,
    )
    peak = positive * np.log(positive / tested) + (tested - positive) * np.log1p(-positive / tested)
    rates = (p * se + (1 - p) * fp for p in grid)
    mass = np.array(
        [np.exp(positive * np.log(r) + (tested - positive) * np.log1p(-r) - peak).sum() for r in rates]
    )
    mass /= mass.sum()
    return [mass @ grid, *np.interp([0.025, 0.975], np.cumsum(mass), edges[1:])]


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    tested = rng.integers(500, 5000, 10_000)
    surveys = pd.DataFrame(
        {"population": [f"p{i}" for i in range(len(tested))], "test": "assay", "tested": tested}
    )
    surveys["positive"] = rng.binomial(tested, rng.uniform(0.02, 0.25, len(tested)))
    settings = {"set/accuracy.csv": ACCURACY, "set/dataset.yaml": "design: case-control"}
    one, many = (
        project(folder / str(n), settings | {"set/survey.csv": surveys[:n].to_csv(index=False)})
        for n in (1, 10_000)
    )
    ours = (run(many).seconds - run(one).seconds) / (len(surveys) - 1)
    (folder / "jags.R").write_text(JAGS)
    jags = np.loadtxt(io.StringIO(measure("Rscript", folder / "jags.R", many / "data/set/survey.csv").output))
    report("One more of 10,000 populations (ms)", 1000 * ours)
    report("JAGS, 10,000 effective draws (ms)", 1000 * jags[:, 0].mean())
    report("  times as fast", jags[:, 0].mean() / ours, least=50)

    truth = np.array([exact(row.positive, row.tested) for row in surveys[:30].itertuples()])
    found = pd.read_csv(many / "results/latest/tables/prevalence.csv").query("method == 'posterior'")[:30]

    def error(values: np.ndarray) -> float:
        return 100 * float(np.sqrt((((values - truth) / (truth[:, [2]] - truth[:, [1]])) ** 2).mean()))

    report(
        "  error of mean and limits (% of the interval; target: JAGS's)",
        error(found[["estimate", "lower", "upper"]].to_numpy()),
        most=error(jags[:, 1:]),
    )
