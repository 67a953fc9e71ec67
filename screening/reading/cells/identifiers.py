"""Finds the columns that identify a person or a site, by their headings."""

import re
from collections.abc import Sequence

from screening.reading.cells import synonyms

_NUMBER = "(id|identifier|no|nr|number|code)"
# The likeliest to mean one person come first. A household's or a site's identifier is none of these.
_PERSON = (
    re.compile(f"(patient|pat|pt|subject|subj|participant|person|individual|animal|donor|child){_NUMBER}?"),
    re.compile(f"(record|case|study|unique){_NUMBER}|record|mrn|pid|u?subjid"),
    re.compile("id|identifier|idno|idnumber"),
    re.compile(f"(sample|specimen){_NUMBER}?|(lab|accession){_NUMBER}|accession|barcode|sid"),
)
_SITE = re.compile(
    "(study|recruiting)?(site|centre|center|hospital|clinic|facility|country|region|district|village|herd|farm"
    f"|cohort|redcapdataaccessgroup)({_NUMBER}|name)?"
)


def person(headings: Sequence[str]) -> int | None:
    """The column that identifies a person, if there is one."""
    for pattern in _PERSON:
        for i, heading in enumerate(headings):
            if pattern.fullmatch(synonyms.key(heading)):
                return i
    return None


def sites(headings: Sequence[str]) -> list[int]:
    """The columns of places, each of which may number its people afresh."""
    return [i for i, heading in enumerate(headings) if _SITE.fullmatch(synonyms.key(heading))]
