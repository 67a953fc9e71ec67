"""One study under two names."""

import pytest
from diagnostics import causes
from helpers import read

from screening.messages.reading.across_files import PossibleDuplicateStudy

HEADER = "Study,TP,FP,FN,TN\n"


@pytest.mark.parametrize(
    ("name", "tp", "likeness"),
    [
        ("Kim et al. (2018)", 41, "author and year"),
        ("KIM2018 [12]", 41, "author and year"),
        ("Seoul cohort", 40, "counts"),
        ("Kim 2018b", 41, None),
        ("Kim 2019", 41, None),
    ],
)
def test_one_study_under_two_names_gets_a_warning(tmp_path, name, tp, likeness):
    reading = read(
        tmp_path, {"a.csv": HEADER + "Kim 2018,40,10,10,90\n", "b.csv": f"{HEADER}{name},{tp},10,10,90"}
    )
    warning = PossibleDuplicateStudy([(name, likeness, "Kim 2018", reading.accounts[0].file, 2)])
    assert causes(reading) == ([warning] if likeness else [])


def test_one_warning_lists_all_the_duplicates_of_a_file(tmp_path):
    def table(author):
        return HEADER + "\n".join(f"{author} {1990 + i},{i + 1},1,2,3" for i in range(30))

    (cause,) = causes(read(tmp_path, {"a.csv": table("Kim"), "b.csv": table("Kim et al.")}))
    assert [duplicate.earlier_row for duplicate in cause.duplicates] == list(range(2, 32))
