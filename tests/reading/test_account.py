"""The account of a file, which `screening check` prints and on which `screening add` decides."""

import pytest
from helpers import read

from screening.messages.reading import account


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
    assert reading.accounts[0].tests_uncertain == in_doubt


def test_the_account_says_what_became_of_each_column_and_row(tmp_path):
    text = "id,site,RDT,reference,spare\n1,N,pos,1,\n2,N,neg,0,\n3,N,,0,\n4,S,neg,0,"
    (found,) = read(tmp_path, {"t.csv": text, "dataset.yaml": "where: {site: N}"}).accounts
    results = account.ResultCodes({"positive": ["pos"], "negative": ["neg"], "missing": [""]}, False)
    statuses = account.ResultCodes({"positive": ["1"], "negative": ["0"]}, True)
    assert {heading: column.uses for heading, column in found.columns} == {
        "id": (account.IgnoredAsCovariate(),),
        "site": (account.KeptValues(["N"]),),
        "RDT": (account.PlainTest("RDT", results),),
        "reference": (account.Role("reference"), statuses),
        "spare": (account.EmptyColumn(),),
    }
    assert found.rows == {account.RowsUsed(): 3, account.RowsFilteredOut(): 1}
