title: Tuberculosis screening, against today's practice (illustrative inputs)
source: Illustrative. The accuracies, prices and losses describe no real programme, and the tests are taken as independent
scenarios:
  clinic:
    prevalence: 0.01
    losses: {false_negative: 5000, false_positive: 400}
    costs: {xray: 3, xpert: 14, smear: 2, cough: 0.2}
    strategies:
      today: cough AND smear
      x-ray first: xray AND xpert
      either door: (xray OR cough) AND xpert
      panel: AT LEAST 2 OF (xray, xpert, smear)
    search: false
    compare_with: today
    people: 100000
    unit: €
    words: {positive: refer, negative: reassure}
