"""Opens workbooks and the files of statistics programs in this process, which is far quicker."""

import json
from importlib import import_module

import pytest

from screening.problems import InputError
from screening.reading.formats import guarded


@pytest.fixture
def in_process(monkeypatch):
    def run(name, arguments, *_):
        module = import_module(f"screening.reading.formats.{name}")
        try:
            content = (module.sheets if name == "unpack" else module.tables)(*arguments)
        except guarded.Refusal as refusal:
            raise InputError(refusal.cause) from None
        return json.loads(guarded.to_json(content))

    monkeypatch.setattr(guarded, "run_in_child", run)
