title: Four tests for coronary disease (illustrative inputs)
source: After Böttcher and Felder (2025). The inputs are illustrative, chosen to give its test thresholds
scenarios:
  chest-pain:
    prevalence: 0.3
    losses: {false_negative: 105000, false_positive: 55000}
    costs: {ETT: 100, SE: 340, MPS: 819, CCTA: 394}
    unit: $
    words: {person: patient}
