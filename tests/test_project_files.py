"""The files that describe the project agree with it."""

import tomllib

import yaml
from helpers import ROOT
from packaging.requirements import Requirement

import screening


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == screening.__version__


def test_every_dependency_has_a_lower_bound_and_is_pinned_within_its_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(Requirement, project["dependencies"]):
        assert ">=" in {bound.operator for bound in wanted.specifier}
        versions = [one.version for pin in pins if pin.name == wanted.name for one in pin.specifier]
        assert versions and all(version in wanted.specifier for version in versions), wanted
