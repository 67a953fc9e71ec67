"""The rows of `changes`, from manifests, answers and databases made by hand."""

from dataclasses import replace

import pytest

from screening import evidence
from screening.messages import storage as m
from screening.storage import advice_changes, changes, corrections, database
from screening.storage.advice_changes import StoredAnswer
from screening.storage.versions import IGNORED, OK, REFUSED, Manifest, Summary
from screening.tables import TABLES


def entry(status=OK, digit="0", **settings):
    return {"status": status, "inputs": {"f": digit * 64}, "settings": settings}


def manifest(d=None, **more):
    return replace(
        Manifest("v0001", "", "c" * 64, {"numpy": "1"}, {}, {"d": d} if d else {}, Summary(), None), **more
    )


def compared(cause, kind="compare"):
    return "d", kind, None, None, None, cause


def shared(subject, before, after):
    return [(None, "input", subject, before, after, subject), compared(subject)]


EDITED, KEY = ("d", "input", "f", "0" * 12, "1" * 12, "f"), m.dataset_setting("a.b.c")
ERRORS = Summary(errors=[["e", "Other."], ["d", "First."], ["d", "Second."]])
LISTINGS = {
    "first": (None, manifest(entry()), [("d", "added", "d", None, OK, "f")]),
    "notes alone": (manifest(), manifest(entry(IGNORED)), []),
    "notes removed": (manifest(entry(IGNORED)), manifest(), []),
    "removed": (
        manifest(entry()),
        manifest(),
        [("d", "removed", "d", OK, None, "f"), compared("f", "compare advice")],
    ),
    "refused one removed": (
        manifest(entry(REFUSED)),
        manifest(),
        [("d", "removed", "d", REFUSED, None, "f")],
    ),
    "added and refused": (
        manifest(),
        manifest(entry(REFUSED), summary=ERRORS),
        [("d", "added", "d", None, REFUSED, "f"), ("d", "refused", "First.", None, REFUSED, "f")],
    ),
    "still refused": (
        manifest(entry(REFUSED, a=1)),
        manifest(entry(REFUSED, a=2)),
        [("d", "refused", "d", REFUSED, REFUSED, m.NO_CAUSE)],
    ),
    "mended": (
        manifest(entry(REFUSED)),
        manifest(entry(OK, "1", a=1)),
        [EDITED, ("d", "mended", "d", REFUSED, OK, "f"), compared("f", "compare advice")],
    ),
    "file": (manifest(entry()), manifest(entry(OK, "1")), [EDITED, compared("f")]),
    "nested setting": (
        manifest(entry(a={"b": {"c": 2.0, "d": 1}})),
        manifest(entry(a={"b": {"d": 1}})),
        [("d", "input", KEY, "2", None, KEY), compared(KEY)],
    ),
    "project": (
        manifest(entry()),
        manifest(entry(), settings={"seed": 1}),
        shared(m.project_setting("seed"), None, "1"),
    ),
    "code": (manifest(entry()), manifest(entry(), code="d" * 64), shared(m.CODE, "c" * 12, "d" * 12)),
    "package": (
        manifest(entry()),
        manifest(entry(), code="d", packages={"numpy": "2"}),
        shared(m.package_version("numpy"), "1", "2"),
    ),
}


@pytest.mark.parametrize(("before", "after", "rows"), LISTINGS.values(), ids=LISTINGS)
def test_the_manifests_give_each_difference_with_its_cause(before, after, rows):
    assert list(changes._manifest_rows(before, after)) == rows


@pytest.fixture(scope="module")
def tables():
    with database.connect() as connection:
        connection.execute("ATTACH ':memory:' AS old")
        for side in ("old", "memory"):
            for name, table in TABLES.items():
                columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
                connection.execute(f"CREATE TABLE {side}.{name} ({columns})")
        database.create_schemas(connection)
        yield connection


@pytest.fixture
def both(tables):
    tables.begin()
    yield tables
    tables.rollback()


def insert(connection, table, **values):
    names = ", ".join(f'"{name}"' for name in values)
    row = ", ".join("NULL" if value is None else database.literal(value) for value in values.values())
    connection.execute(f"INSERT INTO {table} ({names}) VALUES ({row})")


def between(connection, before, after, databases=("old", "memory")):
    found = changes.between(connection, before, after, databases).to_pylist()
    return [(row["kind"], row["subject"], row["before"], row["after"], row["cause"]) for row in found]


def test_every_headline_estimate_is_watched(both):
    watched = dict.fromkeys(
        ["accuracy", "agreement", "association", "predictive_values", "prevalence"], "estimate"
    )
    watched |= {"missed_cases": "mean", "ranking": "total_loss"}
    for table, column in watched.items():
        for dataset in "de":
            insert(both, table, dataset=dataset, **{column: 0.25})
    before, after = (manifest(datasets={"d": entry(OK, digit), "e": entry()}) for digit in "01")
    wanted = [("estimate", f"{table}: ", None, "0.25", "f") for table in sorted(watched)]
    assert between(both, before, after) == [EDITED[1:], *wanted]
    assert between(both, before, after, (None, "memory")) == [EDITED[1:]]
    mended = between(both, manifest(entry(REFUSED)), manifest(entry()))
    assert [row[0] for row in mended] == ["mended"]


def test_estimates_are_paired_by_their_keys_and_order_to_ten_digits(tables):
    sides = {
        "old": [("a", 1), ("a", 2), ("b", 1), ("c", 1), ("gone", 3)],
        "memory": [("b", 1 + 1e-12), ("a", 1), ("a", 2), ("c", 1 + 1e-9)],
    }
    for side, rows in sides.items():
        for study, estimate in rows:
            insert(tables, f"{side}.accuracy", dataset="paired", study=study, test="T", estimate=estimate)
    found = between(tables, *(manifest(datasets={"paired": entry(OK, digit)}) for digit in "01"))
    tables.execute("DELETE FROM old.accuracy; DELETE FROM accuracy")
    assert [row[1:4] for row in found[1:]] == [
        ("accuracy: c, T", "1", "1.000000001"),
        ("accuracy: gone, T", "3", None),
    ]


@pytest.mark.parametrize(
    ("numbers", "was", "named"),
    [((2, 3), OK, True), ((3, 2), OK, True), ((3, 4), OK, False), ((2, 3), REFUSED, False)],
)
def test_a_corrected_method_is_named_before_the_inputs(both, numbers, was, named):
    samples = [evidence.Sample(study, "", "cohort", ["A"], ["+"], [5], [5], [0]) for study in "ab"]
    database.put_evidence(both, {"d": evidence.Evidence([evidence.Test("A", "A")], samples)})
    before = manifest(entry(was), corrections=numbers[0])
    after = manifest(entry(OK, "1"), corrections=numbers[1], settings={"seed": 1})
    causes = {row["watched"]: row["cause"] for row in changes._corrected(both, before, after)}
    cause = f"{m.corrected_method(corrections.CORRECTIONS[2].name)}, f, {m.project_setting('seed')}"
    assert causes == (dict.fromkeys(["accuracy", "missed_cases"], cause) if named else {})


def test_an_answer_is_gathered_from_its_own_rows(both):
    place = {"dataset": "d", "scenario": "s", "study": "x"}
    insert(both, "scenarios", **place, stratum="old", strategy="mine", advice="Do.")
    insert(both, "scenarios", **place | {"study": "y"}, strategy="adaptive", advice="Do.")
    insert(both, "scenarios", **place | {"scenario": "undecided"})
    insert(both, "scenarios", **place | {"dataset": "e"}, advice="Do.")
    insert(both, "strategies", **place, strategy="mine", kind="own", expression="A")
    for node in (2, 1):
        insert(
            both, "pathways", **place, strategy="mine", node=node, result=f"r{node}", test="A", action="go"
        )
    insert(both, "trees", **place | {"study": "y"}, node=1, test="B")
    for action, diseased, healthy in [("a", 0, 0.9), ("b", 0.9, 0), ("unused", 0, 0)]:
        insert(both, "actions", **place, action=action, share_diseased=diseased, share_healthy=healthy)
    for strategy, meets in [("mine", True), ("B", False), ("C", None)]:
        insert(both, "ranking", **place, strategy=strategy, meets_targets=meets)
    entries = {"d": entry(scenarios={"s": {"strategies": {"mine": "a"}, "compare_with": "B"}})}
    steps, own = [["r1", "A", "go"], ["r2", "A", "go"]], {"mine": "a"}
    assert advice_changes.answers(both, "memory", entries, ["d"]) == {
        ("d", "s", "old"): StoredAnswer("mine", steps, ["b", "a"], "A", own, "B", {"mine": True, "B": False}),
        ("d", "s", ""): StoredAnswer("adaptive", [[None, "B", None]], [], None, own, "B", {}),
    }


def answer(strategy="A", **more):
    return replace(StoredAnswer(strategy, None, [], None, {}, None, {}), **more)


STEPS, NONE = [("recommendation", "s, x", "A", "A (with other steps)")], "no strategy meets them"
MET, MISSED = {"A": True, "B": True}, {"A": True, "B": False}
TO_B, B_MISSES = ("recommendation", "s, x", "A", "B"), ("targets", "s, x, B", "met", "missed")
ANSWERS = {
    "new": (None, answer(), [("recommendation", "s, x", None, "A")]),
    "gone": (answer(), None, [("recommendation", "s, x", "A", None)]),
    "never any": (answer(None, expression="A"), answer(None, expression="B"), []),
    "other steps": (answer(steps=[["a"]]), answer(steps=[["b"]]), STEPS),
    "steps decide": (answer(steps=[["a"]], expression="A"), answer(steps=[["a"]], expression="B"), []),
    "steps only before": (answer(steps=[["a"]]), answer(), []),
    "steps only after": (answer(), answer(steps=[["a"]]), []),
    "expression only before": (answer(expression="A"), answer(), []),
    "expression only after": (answer(), answer(expression="A"), []),
    "respaced": (answer(own={"A": "x  OR y"}), answer(own={"A": "x OR y "}), []),
    "retyped": (answer(own={"A": "x"}), answer(own={"A": "y"}), STEPS),
    "other actions": (answer(actions=["a"]), answer(actions=["b"]), STEPS),
    "the same actions": (answer(actions=["a"]), answer(actions=["a"]), []),
    "losses dropped": (answer(actions=["a"]), answer(), []),
    "losses added": (answer(), answer(actions=["a"]), []),
    "another strategy": (answer(expression="A"), answer("B", expression="B"), [TO_B]),
    "now attainable": (
        answer(None),
        answer(meets=MET),
        [("recommendation", "s, x", None, "A"), ("targets", "s, x", NONE, "a strategy meets them")],
    ),
    "first targets": (
        answer(),
        answer(None),
        [("recommendation", "s, x", "A", None), ("targets", "s, x", None, NONE)],
    ),
    "unwatched": (answer(meets=MET), answer(meets=MISSED), []),
    "compared before": (answer(meets=MET, compare_with="B"), answer(meets=MISSED), [B_MISSES]),
    "own after": (answer(meets=MET), answer(meets=MISSED, own={"B": "x"}), [B_MISSES]),
    "recommended after": (
        answer(meets=MISSED),
        answer("B", meets=MET),
        [TO_B, ("targets", "s, x, B", "missed", "met")],
    ),
    "targets dropped": (answer(meets=MET), answer(), []),
    "targets added": (answer(), answer("B", meets={"B": True}), [TO_B]),
    "own one deleted": (answer(meets=MET, own={"A": "x"}), answer("B", meets={"B": True}), [TO_B]),
    "fell out": (
        answer(meets=MET),
        answer("B", meets={"B": True}),
        [TO_B, ("targets", "s, x, A", "met", "no longer ranked")],
    ),
}


@pytest.mark.parametrize(("before", "after", "rows"), ANSWERS.values(), ids=ANSWERS)
def test_advice_changes_only_where_both_versions_show_it(before, after, rows):
    assert list(advice_changes.differences(("d", "s", "x"), before, after)) == rows


def test_in_an_older_version_only_the_label_tells_a_tree(both):
    both.execute("DROP TABLE strategies; ALTER TABLE ranking DROP meets_targets")
    for study, strategy in (("x", "adaptive"), ("y", "A")):
        place = {"dataset": "d", "scenario": "s", "study": study}
        insert(both, "scenarios", **place, stratum=study, strategy=strategy, advice="Do.")
        insert(both, "trees", **place, node=1, test="B")
    found = advice_changes.answers(both, "memory", {"d": entry(scenarios={"s": {}})}, ["d"])
    assert found == {
        ("d", "s", "x"): answer("adaptive", steps=[[None, "B", None]]),
        ("d", "s", "y"): answer(),
    }


def test_advice_is_compared_when_a_dataset_goes_and_comes_before_its_other_rows(both):
    insert(both, "old.scenarios", dataset="d", scenario="s", study="x", strategy="A", advice="Do.")
    found = between(both, manifest(entry(scenarios={"s": {}})), manifest(settings={"seed": 1}))
    assert [row[:4] for row in found] == [
        ("input", m.project_setting("seed"), None, "1"),
        ("recommendation", "s", "A", None),
        ("removed", "d", OK, None),
    ]
