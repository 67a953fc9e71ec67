"""The long form: a row for each person and test, as in `id test result`."""

from screening.messages.private import Private
from screening.messages.reading.layout import LongForm
from screening.messages.reading.unread import ColumnNotRead, UnreadColumn
from screening.problems import Problem
from screening.reading.cells import identifiers, synonyms, values
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable, Search
from screening.reading.table import TextColumn
from screening.settings import FileSettings

_RESULT = (
    "result",
    "results",
    "test result",
    "interpretation",
    "value",
    "result value",
    "measurement",
    "outcome",
)


def read(search: Search) -> FoundTable | None:
    """The rows stay as they are. `records/people/` brings each person's together."""
    settings = search.settings
    if search.known_header or "patterns" not in kinds.candidates(settings):
        return None
    for index, headings in enumerate(search.top[:1] if search.grid.headed else search.top):
        if identifiers.person(headings) is None:
            continue
        columns = kinds.assign("patterns", headings, settings)
        roles = columns.roles
        has_test_heading = "test" in roles
        if (
            not has_test_heading
            and "tests" not in roles
            and (found := _other_test_heading(headings, settings))
        ):
            roles["test"] = found
        result = _result_column(headings, roles)
        absent = {role for role, names in settings.columns.items() if names and role not in roles}
        if "test" not in roles or "count" in roles or result is None or result in roles["test"]:
            return None
        if columns.clashes or absent - {"reference", "tests"}:  # those two may name tests
            return None
        table, problems = search.table_under(index, headings)
        names = [name for name in table.columns[roles["test"][0]].values if not values.is_blank(name)]
        meaning = values.ResultWords(settings.values)
        if "test" not in settings.columns and all(map(meaning, names)):
            return None  # the column "test" holds one test's results
        used = {*kinds.columns_in(roles), result}
        others = [
            UnreadColumn(Private(column.heading), i, "long form")
            for i, column in enumerate(table.columns)
            if i not in used and _may_be_test(column, search)
        ]
        if others and not has_test_heading:
            return None  # a column for each test, and a remark on the kit
        if "tests" not in settings.columns:
            problems += [
                Problem(ColumnNotRead([one], settings.ignored), column=table.columns[one.position].heading)
                for one in others
            ]
        form = LongForm(search.grid.numbers[index])
        return FoundTable(table, "patterns", roles | {"tests": [result]}, form, problems)
    return None


def _other_test_heading(headings: list[str], settings: FileSettings) -> list[int]:
    """The column that names the test under a heading such as "Method", if there is one."""
    for i, heading in enumerate(headings):
        is_ignored = any(kinds.find(name, [heading]) for name in settings.ignored)
        if synonyms.is_one_of(heading, synonyms.OTHER_TEST_HEADINGS) and not is_ignored:
            return [i]
    return []


def _may_be_test(column: TextColumn, search: Search) -> bool:
    settings = search.settings
    if any(kinds.find(name, [column.heading]) for name in search.markers):
        return True
    is_named_in_settings = any(
        kinds.find(name, [column.heading]) for name in (*settings.ignored, *settings.where)
    )
    meanings = list(map(values.ResultWords(settings.values), column.values))
    results = sum(meaning not in (None, values.MISSING) for meaning in meanings)
    return (
        results > meanings.count(None)
        and not is_named_in_settings
        and not synonyms.is_covariate(column.heading)
    )


def _result_column(headings: list[str], roles: dict[str, list[int]]) -> int | None:
    if "tests" in roles:
        return roles["tests"][0] if len(roles["tests"]) == 1 else None
    taken = kinds.columns_in(roles)
    for name in _RESULT:
        found = [i for i, text in enumerate(headings) if i not in taken and synonyms.is_one_of(text, (name,))]
        if found:
            return found[0] if len(found) == 1 else None
    return None
