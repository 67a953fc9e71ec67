"""What the column `model` says in the tables `prevalence` and `predictive_values`."""

NOT_ESTIMATED = ""
BETA = "Beta"
QUADRATURE = "Binomial with uncertain accuracy; lattice quadrature"
POOLED_SPECIMENS_QUADRATURE = "Pools; grid quadrature"

PREDICTIVE_PROBABILITY = "Predictive probability"
MERCALDO_LOGIT = "Bayes' rule; Mercaldo logit"
MOVER = "Bayes' rule; MOVER"


def rogan_gladen(known_accuracy: bool) -> str:
    return f"Rogan–Gladen; {'corrected Clopper–Pearson' if known_accuracy else 'Lang–Reiczigel'}"


def multinomial(sampler: str) -> str:
    return f"Multinomial with uncertain accuracy; {sampler}"


def pooled_specimens_classical(several_sizes: bool) -> str:
    return f"Pools; {'profile limits' if several_sizes else 'transformed Clopper–Pearson'}"


def standardised(model: str) -> str:
    return model and f"Standardised; {model}"
