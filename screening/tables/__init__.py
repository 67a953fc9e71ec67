"""Every result table and column, declared once. Schemas, SQL types, CSV headers and docs come from here."""

from screening.tables import accuracy, general, missed_cases, prevalence, ranking, rules
from screening.tables.columns import FLAG, NUMBER, SCENARIO, TEXT, WHOLE, Column

__all__ = ["FLAG", "NUMBER", "SCENARIO", "TABLES", "TEXT", "WHOLE", "Column"]

# In the order of the manual and of the workbook's sheets.
_PUBLISHED = (
    accuracy.ACCURACY,
    prevalence.PREDICTIVE_VALUES,
    prevalence.PREVALENCE,
    missed_cases.MISSED_CASES,
    ranking.RANKING,
    ranking.OUTCOMES,
    ranking.PATHWAYS,
    ranking.ROBUSTNESS,
    rules.REGIONS,
    ranking.LIMITS,
    ranking.POST_TEST,
    ranking.INFORMATION,
    accuracy.PRECISION,
    accuracy.COMPARISON,
    accuracy.HOMOGENEITY,
    accuracy.ASSOCIATION,
    accuracy.AGREEMENT,
    general.CHANGES,
    general.PROBLEMS,
    ranking.SCENARIOS,
    ranking.ACTIONS,
    rules.TREES,
    ranking.LOSS_TERMS,
    ranking.COST_TERMS,
    ranking.ACCEPTABILITY,
    missed_cases.MISSED_DISTRIBUTION,
    accuracy.ROC,
    accuracy.POOLING,
    general.METHODS,
    general.NOTES,
    general.STUDIES,
    ranking.STRATEGIES,
)
TABLES = {table.name: table for table in _PUBLISHED}
