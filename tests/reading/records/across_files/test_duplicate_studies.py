import pytest
from helpers import read


@pytest.mark.parametrize(
    ("other", "is_twin"),
    [
        ("Kim et al. (2018),41,10,10,90", True),
        ("KIM2018 [12],41,10,10,90", True),
        ("Seoul cohort,40,10,10,90", True),
        ("Kim 2018b,41,10,10,90", False),
        ("Kim 2019,41,10,10,90", False),
    ],
)
def test_one_study_under_two_names_gets_a_warning(tmp_path, other, is_twin):
    header = "Study,TP,FP,FN,TN\n"
    reading = read(tmp_path, {"a.csv": header + "Kim 2018,40,10,10,90\n", "b.csv": header + other})
    assert ["twice" in problem.message for problem in reading.problems] == [True] * is_twin
