"""A released code outlasts the release, since users filter `problems` by it and list it under `silence`.

Each line of codes.txt is a code and its severity. Codes are added to it at each release, and are never
changed or taken away. A new message needs no line until then.
"""

from pathlib import Path

from screening.messages import catalogue


def test_every_released_code_still_exists_with_its_severity():
    lines = Path(__file__).with_name("codes.txt").read_text(encoding="utf-8").splitlines()
    current = {f"{code} {kind.severity}" for code, kind in catalogue.by_code().items()}
    assert lines
    assert [line for line in lines if line not in current] == []
