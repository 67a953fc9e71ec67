title: Two markers and a choice of cut-off (made up)
source: Made up, by simulation from normal distributions
design: cohort
columns: {tests: [CRP, Ct]}
cutoffs:
  CRP: [youden, best]
  Ct: ["specificity >= 0.95"]
low_is_positive: [Ct]
scenarios:
  clinic:
    prevalence: 0.1
    losses: {false_negative: 100, false_positive: 30}
    costs: {CRP: 0.5, Ct: 2}
