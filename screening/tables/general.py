"""The tables that belong to no one stage."""

from screening.tables.columns import FLAG, STRATUM, WHOLE, Column, Table, label, text

PROBLEMS = Table(
    "problems",
    "Errors, which refuse a dataset, and warnings",
    (
        text("file", "The file, from the project's folder"),
        Column("row", WHOLE, "The line or sheet row that an editor shows"),
        text("column", "The heading, or the key in a settings file"),
    ),
    (
        label("severity", "`error` or `warning`", "error warning"),
        label("message", "What is wrong, and what to do"),
        text("code", "The message's [code](messages.md), which never changes"),
        Column("silenced", FLAG, "Whether `silence` names this warning, which is then shown nowhere else"),
    ),
)

NOTES = Table(
    "notes",
    "The notes of the other tables, once for each subject and code",
    (
        label("table", "The table whose rows have the note"),
        text("subject", "What those rows are about, such as a study and a test"),
        label("code", "The note's [code](messages.md), which never changes"),
    ),
    (
        label("text", "What a reader must know"),
        text("scenario", "The subject's scenario, if it has one"),
        text("study", "Its study or population"),
        text("test", "Its test"),
        text("strategy", "Its strategy"),
    ),
)

STUDIES = Table(
    "studies",
    "What each label in a column `study` or `population` stands for",
    (label("study", "The label"),),
    (
        label("name", "The name of the study, the population or the model, without its stratum"),
        label(
            "kind",
            "`study` or `survey`; or a model: `pooled`, `predicted`, `latent` or `prior`",
            "study survey pooled predicted latent prior",
        ),
        text("design", "`cohort`, `case-control` or `unstated`, for a study with counts"),
        STRATUM,
        text("covariates", "The values under `by` that make the stratum, as a JSON object"),
        text("first_date", "The first day of a survey whose dates are unambiguous, as `2025-01-06`"),
        text("last_date", "Its last day"),
    ),
)

METHODS = Table(
    "methods",
    "What was fitted, in sentences for a paper, with the publications that they cite",
    (
        label("topic", "What it is about, such as `pooling`"),
        label("kind", "`sentence` or `source`", "sentence source"),
    ),
    (label("text", "The sentence, or the reference in full"),),
)

CHANGES = Table(
    "changes",
    "What differs from the version before",
    (
        text(
            "kind",
            "`added`, `removed`, `refused`, `mended`, `input`, `estimate`, `recommendation` or `targets`; "
            "or `uncompared`, if the version before could not be read",
        ),
        text("subject", "What changed"),
    ),
    (
        text("before", "Its earlier value"),
        text("after", "Its value now"),
        text("cause", "The files, settings or code that differ"),
    ),
)
