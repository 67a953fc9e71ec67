"""The kinds of table, and which column plays which role in one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from screening.reading.cells import synonyms
from screening.reading.cells.synonyms import fold
from screening.settings import FileSettings

PAIRED_CELLS = tuple(
    f"{status}_{signs}" for status in ("diseased", "healthy") for signs in ("pp", "pn", "np", "nn")
)
EXPOSURE_CELLS = ("exposed_cases", "exposed_noncases", "unexposed_cases", "unexposed_noncases")
LIMITS = tuple(
    f"{measure}_{end}" for measure in ("sensitivity", "specificity") for end in ("lower", "upper", "interval")
)
NAMES = ("study", "population", "test", "test_1", "test_2")
SAMPLING = ("weight", "cluster", "stratum")  # only the settings give these roles
_NOT_COUNTS = {
    *NAMES,
    *LIMITS,
    "pool_size",
    "year",
    "cutoff",
    "date",
    "reference",
    "sensitivity",
    "specificity",
}
_MEASURES = ("sensitivity", "specificity")
_LIMIT = re.compile(
    r"(?:95 ?|ci )*(?:(?P<lower>low|lcl|lci|ll)|up|high|ucl|uci|ul)(?:er|per)?(?: ?95| ci| limit| bound| \d)*"
)
_INTERVAL = re.compile(r"(\b|95)(ci|cri|confidence interval)( \d)?$")
_PLUS, _MINUS = r" ?(\+|pos|positive)", r" ?(-|neg|negative)"
_DISEASED = rf"(diseased|cases|disease present|(reference|gold standard|disease){_PLUS})"
_HEALTHY = rf"(healthy|controls|disease absent|(reference|gold standard|disease){_MINUS})"
_WITHIN_A_HEADING = {
    "cutoff": r"^\w+[ _](cut[ _-]?off|threshold)( ?\(.*\))?$",
    "tp": rf"\(tp\)$|^{_DISEASED} test{_PLUS}$",
    "fn": rf"\(fn\)$|^{_DISEASED} test{_MINUS}$",
    "fp": rf"\(fp\)$|^{_HEALTHY} test{_PLUS}$",
    "tn": rf"\(tn\)$|^{_HEALTHY} test{_MINUS}$",
    "diseased": r"\(tp ?\+ ?fn\)$|^tp ?\+ ?fn$|^n[ _]diseased$",
    "healthy": r"\((tn ?\+ ?fp|fp ?\+ ?tn)\)$|^(tn ?\+ ?fp|fp ?\+ ?tn)$|^n[ _]healthy$",
}


class KindOfTable(NamedTuple):
    """The roles that a table of one kind must have, and those that it may have."""

    needs: tuple[tuple[int, tuple[str, ...]], ...]  # so many of these roles, for each entry
    optional: tuple[str, ...]

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*(role for _, roles in self.needs for role in roles), *self.optional)))

    def lacks(self, found: Sequence[str]) -> list[str]:
        """The fewest roles that would complete those found."""
        lacking = []
        for needed, roles in self.needs:
            absent = [role for role in roles if role not in found]
            shortfall = needed - (len(roles) - len(absent))
            lacking += absent[: max(shortfall, 0)]
        return lacking


def _all(*roles: str) -> tuple[tuple[int, tuple[str, ...]], ...]:
    return ((len(roles), roles),)


# Where several fit, the first wins.
KINDS = {
    "paired counts": KindOfTable(
        _all(*PAIRED_CELLS, "test_1", "test_2"), ("study", "year", "diseased", "healthy", "total")
    ),
    "counts": KindOfTable(
        ((2, ("tp", "fn", "diseased")), (2, ("fp", "tn", "healthy"))),
        ("study", "year", "test", "cutoff", "total"),
    ),
    "exposure": KindOfTable(_all(*EXPOSURE_CELLS), ("study", "year", "total")),
    "survey": KindOfTable(
        ((1, ("positive", "confirmed")), (1, ("tested", "negative"))),
        ("population", "test", "round", "date", "pool_size", "population_size"),
    ),
    "reported": KindOfTable(
        _all("sensitivity", "specificity"),
        ("study", "year", "test", "cutoff", "n_diseased", "n_healthy", *LIMITS),
    ),
    "cross table": KindOfTable(
        _all("diseased", "healthy"), ("study", "unverified", "total", "tests", "test")
    ),
    "patterns": KindOfTable((), ("reference", "count", "study", "population", "tests", "test", *SAMPLING)),
}
ROLES = tuple(dict.fromkeys(role for kind in KINDS.values() for role in kind.roles if role != "year"))


@dataclass
class ColumnRoles:
    """A header's roles in a table of one kind: by role, the indices of its columns."""

    kind: str
    roles: dict[str, list[int]] = field(default_factory=dict)
    clashes: dict[str, list[int]] = field(default_factory=dict)  # roles that two columns fit equally well


@lru_cache(maxsize=2**14)
def _normalised(text: str) -> str:
    return "".join(fold(text).replace("_", " ").split())


def find(name: str, headings: Sequence[str]) -> list[int]:
    """The columns that a name in the settings points to: exactly, or else up to case and spacing."""
    for form in (str, _normalised):
        if found := [i for i, heading in enumerate(headings) if heading and form(heading) == form(name)]:
            return found
    return []


def columns_in(roles: Mapping[str, Sequence[int]]) -> set[int]:
    """The columns that have a role."""
    return {i for columns in roles.values() for i in columns}


def is_limit(heading: str) -> bool:
    """Whether it names one limit of an interval and nothing else, as "lower 95% CI" does."""
    words = " ".join(synonyms.words(heading))
    return bool(_LIMIT.fullmatch(words)) and words not in ("low", "high")  # those may be doses or cut-offs


def single_limits(roles: Mapping[str, Sequence[int]]) -> set[int]:
    """The columns that hold a lower or an upper limit alone."""
    ends = [f"{measure}_{end}" for measure in _MEASURES for end in ("lower", "upper")]
    return columns_in({role: roles.get(role, []) for role in ends})


def is_rate(heading: str) -> bool:
    """Whether the heading announces something other than numbers of people, which "n (%)" does not."""
    rate = re.search(r"%|percent|\b(rate|per|thousands|millions)\b|proportion", fold(heading))
    return bool(rate) and not re.search(r"\bno?\b.*%", fold(heading))


def assign(kind: str, headings: Sequence[str], settings: FileSettings) -> ColumnRoles:
    """Give the kind's roles to columns: first as the settings say, then by their headings."""
    columns = ColumnRoles(kind)
    for role, names in settings.columns.items():
        matches = [find(name, headings) for name in names]
        if matches and all(matches):
            columns.roles[role] = [found[0] for found in matches]
            most = max(matches, key=len)
            if len(most) > 1:
                columns.clashes[role] = most

    taken = columns_in(columns.roles)
    for name in settings.ignored:
        taken.update(find(name, headings))
    for role in KINDS[kind].roles:
        fitting = [] if role in settings.columns else _best_columns(kind, role, headings, taken)
        if fitting:
            columns.roles[role] = fitting[:1]
            taken.add(fitting[0])
        if len(fitting) > 1:
            columns.clashes[role] = fitting
    for role in KINDS[kind].roles if kind in ("counts", "reported", "survey") else ():
        if role not in columns.roles and role not in settings.columns:
            free = {i: heading for i, heading in enumerate(headings) if i not in taken}
            if fitting := _fallback_column(role, free):
                columns.roles[role] = fitting
                taken.update(fitting)
    if kind == "reported":
        _limits_by_position(headings, columns)
    return columns


def _fallback_column(role: str, free: Mapping[int, str]) -> list[int]:
    """The column for a role that no heading names outright."""
    if role == "test":
        for name in synonyms.OTHER_TEST_HEADINGS:
            if found := [i for i, heading in free.items() if synonyms.is_one_of(heading, (name,))]:
                return found[:1]
    if role not in _WITHIN_A_HEADING:
        return []
    found = [i for i, heading in free.items() if re.search(_WITHIN_A_HEADING[role], fold(heading))]
    found = [i for i in found if role == "cutoff" or not is_rate(free[i])]
    return found if len(found) == 1 else []


def _best_columns(kind: str, role: str, headings: Sequence[str], taken: set[int]) -> list[int]:
    """The column whose heading fits the role best, and after it any that cannot be ruled out."""
    ranks = {}
    for i, heading in enumerate(headings):
        rank = None if i in taken else synonyms.roles(heading).get(role)
        if rank and (role in _NOT_COUNTS or not is_rate(heading)):
            ranks[i] = rank
    if kind == "patterns" and role == "population":  # a site or a region of a person is a covariate
        ranks = {i: rank for i, rank in ranks.items() if rank[1] < 2}
    if not ranks:
        return []
    fractions = [i for i in ranks if re.search(r"\bn ?/ ?n\b", fold(headings[i]))]
    if role in _MEASURES and len(fractions) == 1:  # counts say more than the percentage beside them
        return fractions
    order = sorted(ranks, key=lambda i: ranks[i])
    if role == "tested":  # a bare "Total" yields to "No. tested", however that is written
        order.sort(key=lambda i: ranks[i][::-1])
    best = ranks[order[0]]
    # Names go by preference. Between two columns of numbers or results, only our own word decides.
    if best == (0, 0) or role in (*NAMES, "year", "cutoff", "date", "tested", "total", "count"):
        return [i for i in order if ranks[i] == best]
    return order


def _limits_by_position(headings: Sequence[str], columns: ColumnRoles) -> None:
    """Give a bare "lower", "upper" or "95% CI" to the measure on its left."""
    roles = columns.roles
    texts = [" ".join(synonyms.words(heading)) for heading in headings]
    for measure in _MEASURES:
        if measure not in roles:
            continue
        limits = []
        intervals = [
            i
            for i, text in enumerate(texts)
            if measure in synonyms.roles(headings[i]) and _INTERVAL.search(text)
        ]
        if len(intervals) == 1 and intervals != roles[measure]:
            roles[f"{measure}_interval"] = intervals
            limits += intervals
        for i in range(roles[measure][0] + 1, len(headings)):
            measures_named = synonyms.roles(headings[i]).keys() & set(_MEASURES)
            if limit := _LIMIT.fullmatch(texts[i]):
                end = "lower" if limit["lower"] else "upper"
            elif measures_named <= {measure} and _INTERVAL.search(texts[i]):
                end = "interval"
            elif texts[i] in ("n", "n n"):
                continue
            else:
                break
            roles.setdefault(f"{measure}_{end}", [i])
            limits.append(i)
        # "Sensitivity lower 95% CI" ends like an interval's heading, but holds one limit.
        if single_limits(roles).intersection(roles.get(f"{measure}_interval", [])):
            del roles[f"{measure}_interval"]
        if measure in columns.clashes:
            columns.clashes[measure] = [i for i in columns.clashes[measure] if i not in limits]
    columns.clashes = {role: found for role, found in columns.clashes.items() if len(found) > 1}


def candidates(settings: FileSettings) -> list[str]:
    """The kinds that have every role that the settings name."""
    names = [settings.kind] if settings.kind else list(KINDS)
    return [name for name in names if set(settings.columns) <= set(KINDS[name].roles)]


def recognise(headings: Sequence[str], settings: FileSettings) -> ColumnRoles | None:
    """The first kind whose columns are all there. Patterns have none, and are left to the caller."""
    if not settings.columns and not any(map(synonyms.roles, headings)):
        return None
    for kind in candidates(settings):
        if kind == "patterns":
            continue
        columns = assign(kind, headings, settings)
        has_all_stated = settings.columns.keys() <= columns.roles.keys()
        if has_all_stated and not KINDS[kind].lacks(list(columns.roles)):
            return columns
    return None


def nearest(headings: Sequence[str], settings: FileSettings) -> tuple[str, list[str]] | None:
    """The kind of table that an incomplete header comes closest to, and the roles that it lacks."""
    unmistakable = {"sensitivity", "specificity", "tested"} & set(map(synonyms.key, headings))
    enough = 1 if settings.kind or unmistakable else 2
    for kind in candidates(settings):
        found = list(assign(kind, headings, settings).roles)
        needed = {role for _, roles in KINDS[kind].needs for role in roles}
        distinctive = needed - {"test_1", "test_2"}
        if kind == "counts":
            distinctive -= {"diseased", "healthy"}  # a cross table has these too
        lacking = KINDS[kind].lacks(found)
        if lacking and len(distinctive.intersection(found)) >= enough:
            return kind, lacking
    return None
