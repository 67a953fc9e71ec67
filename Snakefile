"""read → validate → DuckDB → five stages → figures → publish, for each batch of changed datasets."""

include: "workflow/common.smk"
include: "workflow/load.smk"
include: "workflow/accuracy.smk"
include: "workflow/prevalence.smk"
include: "workflow/missed_cases.smk"
include: "workflow/rules.smk"
include: "workflow/ranking.smk"
include: "workflow/figures.smk"
include: "workflow/publish.smk"


rule all:
    default_target: True
    localrule: True
    input:
        rules.publish.output,
