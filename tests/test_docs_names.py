"""Every call, setting, table and column of ours that the manual sends people to exists."""

import inspect
import re

import pytest
import yaml
from helpers import PAIR, SCENARIO, analyse
from manual import DOCS, name_of, prose, spans
from pydantic import ValidationError

import screening
from screening.reading.layout.kinds import KINDS, SAMPLING
from screening.settings import (
    IGNORE,
    DatasetSettings,
    Priors,
    ProjectSettings,
    Scenario,
    Targets,
    cutoff_rules,
)
from screening.tables import TABLES

MODELS = (DatasetSettings, Scenario, Targets, Priors, ProjectSettings)
COLUMNS = [column for table in TABLES.values() for column in table.columns]
ROLES = {"tests", IGNORE, *SAMPLING, *(role for kind in KINDS.values() for role in kind.roles)}
WORDS = {
    *TABLES,
    *(key for model in MODELS for key in model.model_fields),
    *ROLES,
    *(word for column in COLUMNS for word in (column.name, *column.choices, *spans(column.meaning))),
}
SETTING = re.compile(r"\w+: .+")


def is_setting(text):
    stated = yaml.safe_load(text)
    # The reader judges these two, once it has a file.
    rules = [
        rule for listed in stated.get("cutoffs", {}).values() for rule in listed if isinstance(rule, str)
    ]
    if not all(map(cutoff_rules.is_rule, rules)) or not set(stated.get("columns", {})) <= ROLES:
        return False

    def fits(model):
        try:
            model.model_validate(stated)
        except ValidationError as error:  # a fault with no place is about keys that should stand beside it
            return not any(detail["loc"] for detail in error.errors())
        return True

    return any(map(fits, MODELS))


def is_call(owner, name, arguments):
    function = getattr({"screening": screening, "results": screening.Results}.get(owner), name, None)
    return callable(function) and set(arguments) <= set(inspect.signature(function).parameters)


def exists(text):
    if call := re.fullmatch(r"(\w+)\.(\w+)\((.*)\)", text):
        return is_call(call[1], call[2], re.findall(r"\w+", call[3]))
    if part := re.fullmatch(r'draws\["(\w+)"\]', text):
        return part[1] in analyse(PAIR, **yaml.safe_load(SCENARIO)).draws("clinic")
    if SETTING.fullmatch(text):
        return is_setting(text)
    table, _, column = text.partition(".")
    if column:
        return table in TABLES and column in [one.name for one in TABLES[table].columns]
    return text in WORDS


def test_what_r_users_are_sent_to_exists():
    without_theirs = re.sub(r"^\|[^|]*", "", prose(DOCS / "from-r.md"), flags=re.M)
    ours = {text for text in spans(without_theirs) if " = " not in text} - {"dataset.yaml", "key: value"}
    assert len(ours) > 50
    assert not [text for text in ours if not exists(text)]


@pytest.mark.parametrize(
    "text",
    [
        "screening.accuracy(tp, hits)",
        "screening.auc()",
        "results.summary()",
        "ranking.auc",
        "kappas",
        "cutoff: {CRP: []}",
        "cutoffs: {CRP: [topleft]}",
        "columns: {weights: w}",
    ],
)
def test_a_wrong_name_would_be_noticed(text):
    assert not exists(text)


@pytest.mark.parametrize(
    "page", [DOCS / "datasets.md", DOCS / "files.md", *sorted(DOCS.glob("*/*.md"))], ids=name_of
)
def test_settings_within_sentences_are_accepted(page):
    settings = [text for text in spans(prose(page)) if SETTING.fullmatch(text)]
    assert not [text for text in settings if not is_setting(text)]
