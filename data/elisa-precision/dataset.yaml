title: The precision of the ELISA's predictive value
source: Gastwirth (1987), Table 1
design: case-control
precision:
  prevalence: [0.5, 0.4, 0.2, 0.1, 0.05, 0.03, 0.01]
  screened: [500, 10000]
