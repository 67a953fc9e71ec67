title: ELISA absorbance ratios in two groups of patients and of donors
source: Gastwirth (1987), Table 4, after Weiss et al. (1985)
design: case-control
grades:
  ELISA: ["<2", "2-2.99", "3-3.99", "4-4.99", "5-5.99", "6-11.99", "12+"]
