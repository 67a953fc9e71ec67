"""One cause is one problem, a warning can be silenced, and a person's value cannot be written."""

import copy
import json
import pickle
import random
import warnings

import pyarrow as pa
import pytest
from diagnostics import causes, only, problems, refused
from helpers import analyse, checks, frame, read

import screening
from screening.messages.arguments import ArgumentAboveTotal, ArgumentEmpty
from screening.messages.general import CannotBeSilenced, SameInOtherRows, UnknownCode
from screening.messages.library import DrawsDiffer
from screening.messages.notes import ZeroCell
from screening.messages.private import Private, disclosed
from screening.messages.reading.unread import ColumnNotRead
from screening.problems import InputError, Problem, SettingsLines, about, check_silence, merged, with_silence

UNREAD = "study,tp,fp,fn,tn,colour\none,40,5,10,90,red\ntwo,30,8,6,70,blue\n"


def test_equal_messages_become_one_that_lists_the_other_rows():
    one, other = ArgumentAboveTotal(5, "a"), ArgumentAboveTotal(6, "a")
    given = [Problem(one, "f", 2, "c"), Problem(other, "f", 3, "c"), Problem(one, "f", 7, "c")]
    apart = [Problem(one, "g", 2, "c"), Problem(one, "f", 2, "d")]
    assert merged([*given, *apart]) == [given[0]._replace(remarks=(SameInOtherRows([7]),)), given[1], *apart]


def test_a_message_about_several_studies_names_them_all():
    (problem,) = merged(about(study, DrawsDiffer()) for study in ("Ames", "Boyd", "Ames"))
    assert problem.subjects == ("Ames", "Boyd") and "Ames" in problem.message and "Boyd" in problem.message


@pytest.mark.parametrize("seed", range(20))
def test_merging_loses_nothing_and_leaves_nothing_to_merge(seed):
    rng = random.Random(seed)
    listing = [Problem(CannotBeSilenced([rng.choice("abcde")]), rng.choice("fg")) for _ in range(8)]
    by_row = [Problem(ArgumentAboveTotal(rng.randrange(2), "n"), "f", row, "c") for row in range(1, 9)]
    given = rng.sample([*listing, *by_row], 16)
    found = merged(given)

    def facts(some):
        for one in some:
            if isinstance(one.cause, CannotBeSilenced):
                yield from ((one.file, code) for code in one.cause.codes)
            else:
                rows = [one.row, *(row for remark in one.remarks for row in remark.rows)]
                yield from ((one.cause, row) for row in rows)

    assert set(facts(found)) == set(facts(given))
    assert len(found) == len({one.file for one in listing}) + len({one.cause for one in by_row})
    assert merged(found) == found


@pytest.fixture(scope="module")
def silenced():
    return analyse(UNREAD, silence=["column-not-read", "colum-not-read"])


@checks("problems", "code silenced")
def test_a_silenced_warning_stays_in_the_table(silenced):
    found = silenced["problems"]
    assert list(zip(found.code, found.silenced, strict=True)) == [
        ("column-not-read", True),
        ("unknown-message-code", False),
    ]


def test_a_misspelt_code_gets_the_nearest(silenced):
    assert causes(silenced, UnknownCode) == [UnknownCode("colum-not-read", ColumnNotRead.code)]


def test_a_silenced_warning_is_not_issued_or_counted():
    with pytest.warns(UserWarning):
        assert "problems:" in repr(screening.analyse(frame(UNREAD)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "problems:" not in repr(screening.analyse(frame(UNREAD), silence="column-not-read"))


def test_a_warning_of_a_later_stage_can_be_silenced_too():
    table, priors = "test,sensitivity,specificity\nA,0.9,0.8\n", {"sensitivity": [8, 2]}
    (warning,) = problems(analyse(table, priors=priors))
    (silent,) = problems(analyse(table, priors=priors, silence=[warning.code]))
    assert silent == warning._replace(silenced=True)


def test_an_error_cannot_be_silenced():
    with pytest.raises(InputError) as raised:
        analyse("tp,fp,fn,tn\n1,-2,3,4\n")
    (error,) = problems(raised)
    with refused(type(error.cause)):
        analyse("tp,fp,fn,tn\n1,-2,3,4\n", silence=[error.code])
    assert with_silence([error], [error.code]) == [error]
    sound = analyse("tp,fp,fn,tn\n1,2,3,4\n", silence=[error.code, ZeroCell.code])
    assert only(sound, CannotBeSilenced).cause.codes == (error.code, ZeroCell.code)


def test_a_problem_keeps_its_words_and_place_through_a_table():
    problem = Problem(ArgumentEmpty(), "f", 3, "c", ("Ames",), (SameInOtherRows([4]),))
    row = json.loads(json.dumps(problem.as_row()))
    assert Problem.from_row(row).as_row() == row and str(Problem.from_row(row)) == str(problem)


def test_a_private_value_cannot_be_written():
    cell = Private("Ada Lovelace")
    for written in (str(cell), repr(cell), f"{cell!s:>20}", "%s" % cell, str(pickle.dumps(cell))):  # noqa: UP031
        assert "Ada" not in written
    assert "Ada" not in copy.deepcopy(cell).reveal()
    for write in (json.dumps, "".join, pa.array):
        with pytest.raises((TypeError, ValueError)):
            write([cell])
    assert disclosed({"key": [cell]}) == {"key": ["Ada Lovelace"]}


def test_an_error_crosses_processes_and_takes_a_callers_sentence():
    with pytest.raises(InputError) as raised:
        screening.accuracy(tp=[1, -1], fp=1, fn=1, tn=1)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    own = InputError("Mine.")
    assert str(own) == own.problems[0].message == "Mine." and own.problems[0].severity == "error"


def test_a_warning_is_silenced_in_a_refused_dataset_too(tmp_path):
    files = {"a.csv": UNREAD, "b.csv": UNREAD, "dataset.yaml": "columns: {tpp: x}\n"}
    (warning,) = (one for one in read(tmp_path, files).problems if one.severity == "warning")
    files["dataset.yaml"] += f"silence: {warning.code}\n"
    found = read(tmp_path, files)
    assert found.refused and only(found, type(warning.cause)).silenced


@pytest.mark.parametrize(
    ("key", "line"), [("a.b", 3), ("a.b.c.d", 3), ("a.x", 2), ("a", 2), ("ab", None), ("z.a", None)]
)
def test_a_key_has_its_own_line_or_that_of_its_nearest_parent(key, line):
    lines, cause = SettingsLines("d.yaml", {"a": 2, "a.b": 3}), ArgumentEmpty()
    placed, keyless = Problem(cause, "d.yaml", line, key), Problem(cause, "t.csv", 9)
    assert lines.at_key(cause, key) == placed
    assert lines.place([about("s", cause, key), keyless]) == [placed._replace(subjects=("s",)), keyless]


@pytest.mark.parametrize(
    ("second", "place"), [((2, "c"), (2, "c")), ((3, "c"), (None, "c")), ((2, "d"), (2, None))]
)
def test_a_merged_list_keeps_the_place_that_all_share_and_each_remark_once(second, place):
    one, other = SameInOtherRows([8]), SameInOtherRows([9])
    first = Problem(CannotBeSilenced(["b", "a"]), "f", 2, "c", ("s",), (one,))
    found = merged([first, Problem(CannotBeSilenced(["a", "c"]), "f", *second, ("s",), (one, other))])
    assert found == [Problem(CannotBeSilenced(["b", "a", "c"]), "f", *place, ("s",), (one, other))]


def test_lists_about_different_subjects_stay_apart():
    given = [about(study, CannotBeSilenced([study])) for study in "ab"]
    assert merged(given) == given


@pytest.mark.parametrize(("rows", "others"), [([5, 9, 5, None, 2, 9], [2, 9]), ([5, 5, None], [])])
def test_the_other_rows_are_listed_once_in_order_and_before_other_remarks(rows, others):
    remark = SameInOtherRows([99])
    (found,) = merged(Problem(ArgumentEmpty(), "f", row, remarks=(remark,)) for row in rows)
    assert (found.row, found.remarks) == (5, (SameInOtherRows(others), remark) if others else (remark,))


def test_a_stored_row_keeps_its_silence_and_may_lack_a_code():
    row = Problem(DrawsDiffer(), silenced=True).as_row()
    assert Problem.from_row(row).silenced and Problem.from_row(row).severity == "warning"
    older = Problem.from_row({key: row[key] for key in row.keys() - {"code", "silenced"}})
    assert (older.code, older.silenced) == ("", False)


def test_no_error_is_suggested_for_silencing():
    (found,) = check_silence([ArgumentAboveTotal.code + "x", DrawsDiffer.code])
    assert isinstance(found, UnknownCode) and found.nearest != ArgumentAboveTotal.code


def test_a_mistaken_key_is_not_also_called_a_missing_table(tmp_path):
    found = read(tmp_path, {"t.csv": UNREAD, "dataset.yaml": "files: {u.csv: {}}\n"})
    assert [problem.column for problem in found.problems] == ["files.u.csv"]
