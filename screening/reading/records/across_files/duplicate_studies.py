"""Warns of one study under two names, which a meta-analysis would count twice."""

import re
from collections.abc import Hashable, Iterator

from screening.evidence import Report, Sample
from screening.messages.reading import across_files as messages
from screening.problems import Problem
from screening.reading.cells.synonyms import fold
from screening.reading.records.collection import Collection, Place

_FEWEST_PEOPLE = 50  # smaller studies often have the same counts by chance
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_CITATION_MARKS = re.compile(r"\bet\.? al\b|\[\d{1,3}\]")  # "et al." and the number of a citation


def warn(collection: Collection) -> None:
    if len(collection.studies) < 2:
        return
    first: dict[Hashable, tuple[str, Place]] = {}
    several_files = len({place.file for _, place in collection.studies}) > 1
    for table, place in collection.studies:
        for likeness, signature in _signatures(table, several_files):
            key = (likeness, signature, table.stratum, *table.tests)
            study, earlier = first.setdefault(key, (table.study, place))
            # Within one file, equal counts under different names are its author's own statement.
            if study != table.study and (likeness != "counts" or earlier.file != place.file):
                duplicate = messages.Duplicate(table.study, likeness, study, *earlier)
                collection.problems.append(Problem(messages.PossibleDuplicateStudy([duplicate]), *place))
                break


def _signatures(table: Sample | Report, several_files: bool) -> Iterator[tuple[messages.Likeness, Hashable]]:
    """The features by which a duplicate of this study is recognised."""
    name = fold(table.study)
    if not name.isascii() or _YEAR.search(name):
        parts = tuple(re.findall(r"[^\W\d_]+|\d+|[<>≤≥+]", _CITATION_MARKS.sub(" ", name)))
        if any(len(part) == 4 and part.isdigit() for part in parts):  # a year
            yield "author and year", parts
    if not several_files:
        return
    if isinstance(table, Sample) and sum(table.diseased) + sum(table.healthy) >= _FEWEST_PEOPLE:
        yield "counts", (*table.patterns, *table.diseased, *table.healthy)
