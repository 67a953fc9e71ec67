"""The kinds of table, and which column plays which role in one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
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
_NOT_COUNTS = {*NAMES, *LIMITS, "year", "reference", "sensitivity", "specificity"}


_INTERVAL = re.compile(r"(\b|95)(ci|cri|confidence interval)( \d)?$")


class Kind(NamedTuple):
    needs: tuple[tuple[int, tuple[str, ...]], ...]  # so many of these roles, for each entry
    optional: tuple[str, ...]

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*(role for _, roles in self.needs for role in roles), *self.optional)))

    def lacks(self, found: Sequence[str]) -> list[str]:
        gaps = [(n - sum(role in found for role in roles), roles) for n, roles in self.needs]
        return [role for gap, roles in gaps if gap > 0 for role in [r for r in roles if r not in found][:gap]]


def _all(*roles: str) -> tuple[tuple[int, tuple[str, ...]], ...]:
    return ((len(roles), roles),)


# Where several fit, the first wins.
KINDS = {
    "paired counts": Kind(
        _all(*PAIRED_CELLS, "test_1", "test_2"), ("study", "year", "diseased", "healthy", "total")
    ),
    "counts": Kind(
        ((2, ("tp", "fn", "diseased")), (2, ("fp", "tn", "healthy"))), ("study", "year", "test", "total")
    ),
    "exposure": Kind(_all(*EXPOSURE_CELLS), ("study", "year", "total")),
    "survey": Kind(
        ((1, ("positive", "confirmed")), (1, ("tested", "negative"))), ("population", "test", "round")
    ),
    "reported": Kind(
        _all("sensitivity", "specificity"), ("study", "year", "test", "n_diseased", "n_healthy", *LIMITS)
    ),
    "cross table": Kind(_all("diseased", "healthy"), ("study", "unverified", "total", "tests", "test")),
    "patterns": Kind((), ("reference", "count", "study", "population", "tests", "test")),
}
ROLES = tuple(dict.fromkeys(role for kind in KINDS.values() for role in kind.roles if role != "year"))


@dataclass
class Layout:
    kind: str
    roles: dict[str, list[int]] = field(default_factory=dict)
    clashes: dict[str, list[int]] = field(default_factory=dict)  # roles that two columns fit equally well


def find(name: str, headings: Sequence[str]) -> list[int]:
    """The columns that a name in the settings points to: exactly, or else up to case and spacing."""
    for form in (str, lambda text: "".join(fold(text).replace("_", " ").split())):
        if found := [i for i, heading in enumerate(headings) if heading and form(heading) == form(name)]:
            return found
    return []


def is_rate(heading: str) -> bool:
    """Whether the heading announces something other than numbers of people, which "n (%)" does not."""
    return bool(
        re.search(r"%|percent|\b(rate|per|thousands|millions)\b|proportion", fold(heading))
    ) and not re.search(r"\bno?\b.*%", fold(heading))


def lay_out(kind: str, headings: Sequence[str], settings: FileSettings) -> Layout:
    layout = Layout(kind)
    for role, names in settings.columns.items():
        found = [find(name, headings) for name in names]
        if found and all(found):
            layout.roles[role] = [columns[0] for columns in found]
            if len(most := max(found, key=len)) > 1:
                layout.clashes[role] = most
    taken = {i for columns in layout.roles.values() for i in columns}
    for role in KINDS[kind].roles:
        fits = sorted(
            (fit, i)
            for i, heading in enumerate(headings)
            if i not in taken and (fit := synonyms.roles(heading).get(role))
            if role in _NOT_COUNTS or not is_rate(heading)
        )
        if role == "tested":  # a bare "Total" yields to "No. tested", however that is written
            fits.sort(key=lambda pair: pair[0][::-1])
        if kind == "patterns" and role == "population":  # a site or a region of a person is a covariate
            fits = [(fit, i) for fit, i in fits if fit[1] < 2]
        if fits and role not in settings.columns:
            layout.roles[role] = [fits[0][1]]
            taken.add(fits[0][1])
            # Names go by preference. Between two columns of numbers or results, only our own word decides.
            ours = fits[0][0] == (0, 0) or role in (*NAMES, "year", "tested", "total", "count")
            rivals = [i for fit, i in fits if fit == fits[0][0] or not ours]
            if len(rivals) > 1:
                layout.clashes[role] = rivals
    if kind == "reported":
        _limits_by_position(headings, layout)
    return layout


def _limits_by_position(headings: Sequence[str], layout: Layout) -> None:
    """A bare "lower", "upper" or "95% CI" belongs to the measure on its left."""
    for measure in ("sensitivity", "specificity"):
        named = [
            i
            for i, h in enumerate(headings)
            if measure in synonyms.roles(h) and _INTERVAL.search(" ".join(synonyms.words(h)))
        ]
        if len(named) == 1 and named != layout.roles.get(measure, named):
            layout.roles[f"{measure}_interval"] = named
            layout.clashes[measure] = [
                column for column in layout.clashes.get(measure, []) if column not in named
            ]
        for i in range(layout.roles.get(measure, [len(headings)])[0] + 1, len(headings)):
            text = " ".join(synonyms.words(headings[i]))
            whose = synonyms.roles(headings[i]).keys() & {"sensitivity", "specificity"}
            end = re.fullmatch(
                r"(?:95 ?|ci )*(?:(low|lcl|lci|ll)|(up|high|ucl|uci|ul))(?:er|per)?(?: "
                r"?95| ci| limit| bound| \d)*",
                text,
            )
            if end:
                role = f"{measure}_{'lower' if end[1] else 'upper'}"
            elif whose <= {measure} and _INTERVAL.search(text):
                role = f"{measure}_interval"
            elif text in ("n", "n n"):
                continue
            else:
                break
            layout.roles.setdefault(role, [i])
            if measure in layout.clashes:
                layout.clashes[measure] = [column for column in layout.clashes[measure] if column != i]
    layout.clashes = {role: columns for role, columns in layout.clashes.items() if len(columns) > 1}


def candidates(settings: FileSettings) -> list[str]:
    """The kinds that have every role that the settings name."""
    names = [settings.kind] if settings.kind else list(KINDS)
    return [name for name in names if set(settings.columns) <= set(KINDS[name].roles)]


def recognise(headings: Sequence[str], settings: FileSettings) -> Layout | None:
    """The first kind whose columns are all there. Patterns have none, and are left to the caller."""
    if not settings.columns and not any(map(synonyms.roles, headings)):
        return None
    for name in candidates(settings):
        layout = lay_out(name, headings, settings)
        complete = (
            not KINDS[name].lacks(list(layout.roles)) and settings.columns.keys() <= layout.roles.keys()
        )
        if name != "patterns" and complete:
            return layout
    return None


def nearest(headings: Sequence[str], settings: FileSettings) -> tuple[str, list[str]] | None:
    """The kind that this header was evidently meant to be, and the columns that it lacks."""
    for name in candidates(settings):
        found = list(lay_out(name, headings, settings).roles)
        telling = [role for _, roles in KINDS[name].needs for role in roles if role in found]
        telling = [
            role
            for role in telling
            if role not in ("test_1", "test_2") and (name != "counts" or len(role) == 2)
        ]
        enough = (
            1
            if settings.kind or {"sensitivity", "specificity", "tested"} & {*map(synonyms.key, headings)}
            else 2
        )
        if len(telling) >= enough and (lacking := KINDS[name].lacks(found)):
            return name, lacking
    return None
