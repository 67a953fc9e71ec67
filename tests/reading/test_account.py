"""The facts on which `screening add` decides whether to take a file, and whether to confirm its reading."""

import pytest
from helpers import read


@pytest.mark.parametrize(
    ("text", "needed"),
    [
        ("Apples,Pears\nred,green\nsour,sweet", True),
        ("tp,fp,fn\n1,2,3", True),
        ("tp,tp,fp,fn,tn\n1,1,2,3,4", True),
        (",Culture +,Culture -\nUni-Gold +,45,10\nUni-Gold -,5,90", True),
        ("", False),
        ("a damaged\0file", False),
    ],
)
def test_a_refusal_says_whether_settings_may_settle_it(text, needed, tmp_path):
    reading = read(tmp_path, {"t.csv": text})
    assert reading.refused
    assert reading.needs_settings == needed


@pytest.mark.parametrize(
    ("text", "settings", "in_doubt"),
    [
        ("RDT,reference\npos,pos\nneg,neg\nneg,neg", "", True),
        ("RDT,reference\npos,pos\nneg,neg\nneg,neg", "columns: {tests: [RDT]}", False),
        ("RDT,colour,reference,count\npos,red,pos,7\nneg,blue,neg,9", "", True),
        ("study,tp,fp,fn,tn\ncolumns.tests,1,2,3,4\ncolumns.tests,5,6,7,8", "", False),
    ],
)
def test_the_account_says_whether_the_tests_were_guessed(text, settings, in_doubt, tmp_path):
    reading = read(tmp_path, {"t.csv": text, "dataset.yaml": settings})
    assert not reading.refused
    assert reading.accounts[0].tests_in_doubt == in_doubt
