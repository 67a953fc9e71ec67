"""A dataset's settings, from the JSON in which a version stores them."""

import json
from functools import lru_cache

from screening.messages.terminology import Terminology
from screening.settings import DatasetSettings, Scenario, Words
from screening.storage.database import Record


@lru_cache(maxsize=1)
def dataset(settings: str) -> DatasetSettings:
    return DatasetSettings.model_validate_json(settings)


@lru_cache(maxsize=1)
def _scenarios(settings: str) -> dict[str, Record]:
    """The JSON is parsed once for all of a dataset's scenarios."""
    return json.loads(settings).get("scenarios", {})


def scenario(settings: str, name: str) -> Scenario:
    return Scenario.model_validate(_scenarios(settings)[name])


def shared_terminology(settings: str) -> Terminology:
    """The words for what is tested, if all the scenarios agree on it."""
    words = [one.words for one in dataset(settings).scenarios.values()]
    if len({one.person for one in words}) != 1:
        return Terminology()
    plural = next((one.people for one in words if one.people), None)
    return Terminology(words=Words(person=words[0].person, people=plural))
