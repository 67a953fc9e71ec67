"""No value from one person's row reaches what is stored."""

import pickle
import random
import re

import pytest
from diagnostics import causes, only, problems
from helpers import read

from screening.messages.private import Private, private_values
from screening.messages.reading.collection import RepeatedStudy
from screening.messages.reading.dataset import SettingNamesNoColumn
from screening.messages.reading.people import StudyTakenAsSurvey
from screening.messages.reading.results import ColumnsTakenAsTests, InconclusiveResult, UnknownResult
from screening.messages.reading.source import WhereUnknownValue
from screening.messages.reading.unread import ColumnNotRead
from screening.pipeline.batch import _trace

HEADER = ["name", "study", "town", "rapid", "PSA", "reference"]
MARKERS = ("Zebedee", "7391.25", 'Zeb "edee", O\'Zeb')
SETTINGS = ["", "cutoffs: {PSA: [4]}", "columns: {tests: [rapid, PSA, name]}", "grades: {PSA: [low, high]}"]


def people():
    return [
        [f"Zeb{i}", "north", f"Zebtown{i}", ["pos", "neg"][i % 2], f"7391.{i}1", ["yes", "no"][i % 3 > 0]]
        for i in range(12)
    ]


def as_csv(rows):
    return "\n".join(",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)


def stored(folder, rows, settings=""):
    reading = read(folder, {"t.csv": as_csv(rows), "dataset.yaml": settings})
    # A curve's cut-offs lie between people's values, so they share their first digits.
    values = {cell for row in rows for cell in row}
    assert not any(repr(cut) in values for grades in reading.evidence.grades for cut in grades.cutoffs)
    reading.evidence.grades = [grades._replace(cutoffs=()) for grades in reading.evidence.grades]
    return repr(
        [
            reading.problems,
            [one.as_row() for one in reading.problems],
            None if reading.refused else reading.evidence,
        ]
    )


def leaks(text):
    return "Zeb" in text or "7391" in text


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("header", [[HEADER], []])
def test_a_marker_in_any_cell_is_never_stored(header, settings, tmp_path):
    for place in range(len(HEADER)):
        for row, marker in zip((0, 5, 11), MARKERS, strict=True):
            rows = people()
            rows[row][place] = marker
            if header and HEADER[place] == "study":
                continue  # a study's name is published
            assert not leaks(stored(tmp_path, header + rows, settings)), (row, place)


@pytest.mark.parametrize("settings", SETTINGS)
def test_a_shifted_row_is_never_stored(settings, tmp_path):
    for place in range(len(HEADER)):
        short, wide = people(), people()
        del short[5][place]
        wide[5].insert(place, "Zebedee")
        assert not leaks(stored(tmp_path, [HEADER, *short], settings))
        assert not leaks(stored(tmp_path, [HEADER, *wide], settings))


@pytest.mark.parametrize(
    "settings",
    [
        "columns: {study: name}",
        "by: [town]",
        "by: [PSA]",
        "where: {town: Zb}",
        "columns: {count: PSA}",
    ],
)
def test_identifiers_and_measurements_do_not_become_names(settings, tmp_path):
    assert not leaks(stored(tmp_path, [HEADER, *people()], settings))


def test_a_misspelling_and_a_shared_code_are_quoted_and_the_terminal_has_the_rest(tmp_path):
    results = ["pos", "neg"] * 5 + ["posiitve", "Zebedee"] + ["QNS7"] * 5
    reading = read(tmp_path, {"t.csv": "A,reference\n" + "".join(f"{result},1\n" for result in results)})
    quoted = {one.cause.value: (one.row, one.column) for one in problems(reading, UnknownResult)}
    assert quoted == {"posiitve": (12, "A"), Private("Zebedee"): (13, "A"), "QNS7": (14, "A")}
    assert not leaks(str([one.as_row() for one in reading.problems]))
    assert any('"Zebedee"' in problem.in_full() for problem in reading.problems)


@pytest.mark.parametrize(("rows", "value"), [(4, Private("QNS")), (5, "QNS")])
def test_a_code_is_disclosed_from_five_rows(rows, value, tmp_path):
    reading = read(tmp_path, {"t.csv": "A,reference\n" + "pos,1\nneg,0\n" * 5 + "QNS,1\n" * rows})
    problem = only(reading, UnknownResult)
    assert problem.cause.value == value
    assert [remark.line for remark in problem.remarks] == [{"values": {"missing": [value]}}]


def test_a_table_of_counts_is_quoted_in_full(tmp_path):
    table = "study,tp,fp,fn,tn\nAdams,1,2,3,4\nBaker,5,6,7,8"
    reading = read(tmp_path, {"t.csv": table, "dataset.yaml": "where: {study: Clark}"})
    assert only(reading, WhereUnknownValue).cause.values == ("Adams", "Baker")


def test_a_study_or_stratum_is_named_only_if_people_share_it(tmp_path):
    rows = "north,F,pos,1\nnorth,F,neg,0\n" * 5 + "south,F,pos,\n" * 2 + "Zebedee,F,pos,\nnorth,Zeb,pos,"
    reading = read(tmp_path, {"t.csv": "study,sex,A,reference\n" + rows, "dataset.yaml": "by: [sex]"})
    studies = ("south / sex=F", Private("Zebedee / sex=F"), Private("north / sex=Zeb"))
    assert causes(reading, StudyTakenAsSurvey) == [StudyTakenAsSurvey(studies)]


def test_a_study_that_is_named_after_its_file_is_named(tmp_path):
    reading = read(tmp_path, {"ward.csv": "A,reference\npos,\nneg,"})
    assert causes(reading, StudyTakenAsSurvey) == [StudyTakenAsSurvey(["ward"])]


LONG_FORM = "id,test,result,reference\n" + "".join(f"{i},A,pos,1\n{i},B,neg,1\n" for i in range(6))


def test_a_rare_name_in_a_long_form_is_no_heading(tmp_path):
    reading = read(tmp_path, {"t.csv": LONG_FORM + "0,Zebedee,equivocal,1"})
    problem = only(reading, InconclusiveResult)
    assert problem.column is None
    assert {remark.contents.tests for remark in problem.remarks[:2]} == {("A", "B", Private("Zebedee"))}
    assert only(reading, ColumnsTakenAsTests).cause.tests == ("A", "B", Private("Zebedee"))


def test_a_first_row_that_may_be_a_person_is_not_quoted_as_headings(tmp_path):
    others = [f"Zeb{i},north,{['yes', 'no'][i % 2]},PSA,7391.{i}" for i in range(2, 14)]
    rows = ["Zeb0,north,yes,rapid,pos", *others]
    reading = read(tmp_path, {"t.csv": "\n".join(rows)})
    assert only(reading, ColumnNotRead).cause.columns[0].heading == Private("Zeb0")
    assert not leaks(str([one.as_row() for one in reading.problems]))


def test_another_file_does_not_disclose_a_lists_values(tmp_path):
    files = {"a.csv": LONG_FORM + "0,Zebedee,pos,1", "b.csv": "study,tp,fp,fn,tn\nAdams,1,2,3,4"}
    reading = read(tmp_path, files | {"dataset.yaml": "by: [age]"})
    assert list(private_values(only(reading, SettingNamesNoColumn))) == [Private("Zebedee")]


def test_a_name_that_is_published_is_not_withheld(tmp_path):
    table = "record_id,study,tp,fp,fn,tn\n1,Adams,1,2,3,4\n2,Baker,5,6,7,8\n3,Clark,2,2,7,8"
    reading = read(tmp_path, {"a.csv": table, "b.csv": "record_id,study,tp,fp,fn,tn\n4,Adams,9,2,3,4"})
    assert not reading.refused and not any(private_values(reading.problems))
    assert [repeat.new_name for repeat in only(reading, RepeatedStudy).cause.repeats] == ["Adams (2)"]


SECRET = re.compile(r"Zeb[a-z]{5}|73\d{3}")
SECRET_FORMS = ("Zeb{}", "Zeb{} Jr.", 'the "Zeb{}", b', "73{1}", "73{1}.25", "73{1},5", "<73{1}", "-73{1}")
RANDOM_SETTINGS = (
    "columns: {tests: [rapid]}",
    "columns: {tests: [rapid, PSA, name]}",
    "columns: {tests: [nothing]}",
    "columns: {count: PSA}",
    "columns: {count: size}",
    "columns: {study: name}",
    "columns: {reference: town}",
    "columns: {weight: size}",
    "columns: {weight: size, cluster: town, stratum: sex}",
    "columns: {weight: size, stratum: town}",
    "cutoffs: {PSA: [4]}",
    "cutoffs: {PSA: []}",
    "cutoffs: {PSA: [youden]}",
    "grades: {PSA: [low, high]}",
    "by: [sex]",
    "by: [town]",
    "by: [nothing]",
    "where: {town: Zeb}",
    "where: {nothing: x}",
    "indeterminate: error",
)


def broken_list(draw):
    """Rows with secrets in them, settings, and the secrets that stand where names are published from."""

    def secret(form=None):
        letters = "".join(draw.choices("abcdefghij", k=5))
        return (form or draw.choice(SECRET_FORMS)).format(letters, draw.randrange(100, 1000))

    header = ["id", "name", "town", "study", "sex", "size", "reference", "rapid", "PSA"]
    rows = []
    for i in range(draw.choice([8, 30])):
        own = [secret("Zeb{}") for _ in range(3)]
        shared = [["north", "south"][i % 2], "FM"[i // 2 % 2], draw.choice("123"), ["yes", "no"][i % 3 > 0]]
        rows.append([*own, *shared, draw.choice(["pos", "neg"]), secret("73{1}.5")])
    if draw.random() < 0.3:
        rows = [[*row[:7], header[i], row[i]] for row in rows for i in (7, 8)]
        header[7:] = ["test", "result"]
    for _ in range(draw.randint(1, 3)):
        row = draw.choice(rows)
        place = draw.randrange(len(row))
        fault = draw.choice(["secret"] * 5 + ["blank", "equivocal", "short", "wide", "repeated"])
        if fault == "repeated":
            rows.append(list(row))
        else:
            cells = {"secret": [secret()], "blank": [""], "short": [], "wide": [secret(), row[place]]}
            row[place : place + 1] = cells.get(fault, [fault])
    names = [row[i] for row in rows for i in (3, 4, 7) if i < 7 or header[i] == "test" if i < len(row)]
    settings = {line.partition(":")[0]: line for line in draw.sample(RANDOM_SETTINGS, draw.randint(0, 2))}
    headers = [[header]] * 8 + [[], [[f"x{i}" for i in range(len(header))]]]
    return draw.choice(headers) + rows, "\n".join(settings.values()), set(SECRET.findall(str(names)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_no_secret_in_a_broken_list_is_stored(seed, tmp_path):
    draw, on_the_terminal = random.Random(seed), 0
    for _ in range(50):
        rows, settings, in_names = broken_list(draw)
        reading = read(tmp_path, {"t.csv": as_csv(rows), "dataset.yaml": settings})
        planted = set(SECRET.findall(str(rows)))

        published = set()
        if not reading.refused:
            evidence = reading.evidence
            tables = [*evidence.samples, *evidence.surveys, *evidence.grades]
            texts = [[one for one in table if isinstance(one, str | list)] for table in tables]
            published = set(re.findall(r"'[^']*'", str([texts, [test.name for test in evidence.tests]])))
            chosen = {repr(choice.test) for choice in evidence.chosen}  # it lies between people's values
            published = planted & set(SECRET.findall(str(published - chosen)))
            assert published <= in_names, (rows, settings)
        written = [
            [one.as_row() for one in reading.problems],
            reading.problems,
            pickle.dumps(reading.problems),
        ]
        assert planted & set(SECRET.findall(str(written))) <= published, (reading.problems, rows, settings)
        on_the_terminal += any(SECRET.search(one.in_full()) for one in reading.problems)
    assert on_the_terminal >= 10


def test_the_log_of_a_failure_quotes_no_cell():
    with pytest.raises(ValueError, match="Zebedee") as caught:
        float(MARKERS[0])
    assert "ValueError" in _trace(caught.value) and not leaks(_trace(caught.value))
