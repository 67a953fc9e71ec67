"""Which datasets' results are compared between two versions."""

import pytest

from screening.storage import changes
from screening.storage.versions import FAILED, OK, Manifest, Summary


def manifest(status):
    entry = {"status": status, "inputs": {"data/d.csv": "0" * 64}, "settings": {}}
    return Manifest("v0001", "", "", {}, {}, {"d": entry}, Summary(), previous=None)


@pytest.mark.parametrize(
    ("was", "now", "kinds"),
    [
        (OK, OK, []),
        (FAILED, OK, ["mended", changes._COMPARE_ADVICE]),
        (OK, FAILED, ["refused", changes._COMPARE_ADVICE]),
    ],
)
def test_with_the_same_inputs_advice_is_compared_only_if_the_status_changed(was, now, kinds):
    assert [row[1] for row in changes._of_manifests(manifest(was), manifest(now))] == kinds
