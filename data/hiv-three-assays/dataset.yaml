title: Three HIV assays and a target for the predictive value (illustrative inputs)
source: Illustrative. The accuracies and prices describe no real product, and the assays are taken as independent
scenarios:
  national:
    prevalence: 0.01
    costs: {A1: 1.3, A2: 2.3, A3: 2.5}
    strategies:
      two assays: A1 AND A2
    compare_with: two assays
    targets: {ppv: 0.99, sensitivity: 0.95}
    people: 100000
    unit: $
    words: {positive: diagnose HIV}
