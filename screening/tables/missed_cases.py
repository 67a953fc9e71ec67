"""The tables of stage 3, missed cases."""

from screening.tables.columns import INTERVAL, MODEL, NOTE, PROGRAMME, Table, amounts, numbers, shares

MISSED_CASES = Table(
    "missed_cases",
    "The cases that a programme has not found after each round",
    PROGRAMME,
    (
        *amounts(mean="The expected number missed", variance="Its variance"),
        *amounts(**INTERVAL),
        *shares(
            p_at_least_1="The probability that at least one was missed",
            p_at_least_2="The same for two",
            p_at_least_3="The same for three",
        ),
        *amounts(
            underreferral="Missed cases per person who tested negative",
            underreferral_lower="Its lower limit",
            underreferral_upper="Its upper limit",
        ),
        *numbers(rescreen_net_benefit="The worth of screening the negatives again, less its cost"),
        MODEL,
        NOTE,
    ),
)

MISSED_DISTRIBUTION = Table(
    "missed_distribution",
    "The distribution of the number missed, in at most 60 bins",
    (*PROGRAMME, *numbers(start="The bin's lowest number")),
    (*numbers(end="Its highest"), *shares(probability="The probability of the bin")),
)
