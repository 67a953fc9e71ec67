title: Two tuberculin skin tests, with no reference standard
source: Hui and Walter (1980)
columns: {tests: [Mantoux, Tine]}
priors: {sensitivity: [1, 1], specificity: [1, 1]}
scenarios:
  school: {prevalence: {population: school}}
