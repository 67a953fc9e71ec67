title: Vaccination and paralysis among people with polio
source: Carter, BIOS:4120, unit 5
design: cohort
