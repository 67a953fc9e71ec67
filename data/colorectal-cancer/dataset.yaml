title: Three tests for colorectal cancer (illustrative inputs)
source: After Böttcher and Felder (2025). The inputs are illustrative, chosen to give its combined accuracies
scenarios:
  screening:
    prevalence: 0.02
    threshold: 0.2
    treatment: {qaly_gain: 1.5, cost: 75000, willingness_to_pay: 1e5}
    costs: {FIT: 19, MT: 649, COL: 1400}
    harms: {COL: 0.0006}
    unit: $
