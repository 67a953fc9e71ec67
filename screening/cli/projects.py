"""`screening init`."""

import json
import shutil
from pathlib import Path

from screening.cli.printing import say
from screening.pipeline.plan import BUNDLE, PROJECT_FILE
from screening.settings import json_schema

SCHEMA = "dataset.schema.json"
_FILES = {
    PROJECT_FILE: """\
# What applies to all datasets. These are the defaults.
level: 0.95     # the coverage of every interval
seed: 0
figures: true
figure_formats: [svg]   # and png or pdf, for journals and slides
""",
    ".gitignore": "/results/\n/.screening/\n/.snakemake/\n",
    "data/README.md": """\
Each dataset is a table file here, or a folder of table files with an optional `dataset.yaml`.
`screening add FILE` copies a file in and writes its settings; `screening check` shows how it is read.
""",
}


def schema_text() -> str:
    return json.dumps(json_schema(), indent=2, ensure_ascii=False) + "\n"


def write_schema(project: Path) -> None:
    """Write the JSON schema, with which editors complete and check the keys of dataset.yaml."""
    (project / SCHEMA).write_text(schema_text(), encoding="utf-8")


def init(folder: Path, examples: bool) -> None:
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for name, text in _FILES.items():
        if not (folder / name).exists():
            (folder / name).write_text(text, encoding="utf-8")
    write_schema(folder)
    if examples:
        taken = {path.stem for path in (folder / "data").iterdir()}
        for source in sorted((BUNDLE / "data").iterdir()):
            if source.stem not in taken:
                (shutil.copytree if source.is_dir() else shutil.copy)(source, folder / "data" / source.name)
    say(f"{folder} is a project. Put tables in {folder / 'data'}, then type: screening run {folder}")
