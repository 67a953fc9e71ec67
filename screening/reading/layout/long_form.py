"""The long form: a row for each person and test, as in `id test result`."""

from screening.reading.cells import identifiers, synonyms, values
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable, Search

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
    """The rows stay as they are. `records/persons.py` brings each person's together."""
    settings = search.settings
    if search.known_header or "patterns" not in kinds.candidates(settings):
        return None
    for index, headings in enumerate(search.top[:1] if search.grid.headed else search.top):
        if identifiers.person(headings) is None:
            continue
        columns = kinds.assign("patterns", headings, settings)
        roles = columns.roles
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
        form = f"header on row {search.grid.numbers[index]}, a row for each person and test"
        return FoundTable(table, "patterns", roles | {"tests": [result]}, form, problems)
    return None


def _result_column(headings: list[str], roles: dict[str, list[int]]) -> int | None:
    if "tests" in roles:
        return roles["tests"][0] if len(roles["tests"]) == 1 else None
    taken = kinds.columns_in(roles)
    for name in _RESULT:
        found = [i for i, text in enumerate(headings) if i not in taken and synonyms.is_one_of(text, (name,))]
        if found:
            return found[0] if len(found) == 1 else None
    return None
