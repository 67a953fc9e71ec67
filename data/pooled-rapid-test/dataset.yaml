title: Ten studies of one rapid test, and a survey with it
source: Illustrative. The counts are simulated from the bivariate model, and describe no real test
design: case-control
scenarios:
  clinic:
    prevalence: {population: district}
    losses: {false_negative: 400, false_positive: 60}
    costs: {rapid: 4}
