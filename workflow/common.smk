from screening.analysis.stages import STAGES
from screening.pipeline.plan import LOGS
from screening.pipeline.workflow import current_plan
from screening.pipeline.workflow import job_command
from screening.pipeline.workflow import outcome_command

# Which datasets have changed, by content, and their batches. Users' names never enter a path or a wildcard.
PLAN = current_plan(strict=str(config.get("strict")).lower() == "true")
BATCH = PLAN.folder + "/{batch}"
COMMAND = job_command() + " {params.step} --input {input:q} --output {output:q} > {log:q} 2>&1"
DATABASES = [f"{BATCH}/{step}.duckdb" for step in ("load", *STAGES)]


def fits_before(stage):
    return [f"{BATCH}/{name}.fits" for name in STAGES[stage].needs]


def log_of(step):
    return f"{LOGS}/{step}-{{batch}}.log"


wildcard_constraints:
    batch=r"batch\d+",
