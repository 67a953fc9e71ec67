title: A made-up survey with weights, villages and regions
source: Illustrative. The people and the validation study are simulated, and describe no real place or test
columns: {tests: [rapid], weight: pweight, cluster: village, stratum: region}
files:
  validation.csv: {design: case-control}
scenarios:
  clinic:
    prevalence: {population: province}
    losses: {false_negative: 200, false_positive: 40}
    costs: {rapid: 2}
