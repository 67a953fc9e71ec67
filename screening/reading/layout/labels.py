"""What the label of a row or column in a printed table says, such as "ELISA +" or "Disease absent"."""

import re
from typing import NamedTuple

from screening.reading.cells import synonyms, values
from screening.reading.cells.synonyms import fold
from screening.reading.cells.values import MISSING, NEGATIVE, POSITIVE, Results
from screening.reading.records import totals

REFERENCE, EXPOSURE = "reference", "exposure"
_DENIAL = re.compile(r"(?:no|not|non|without)[ -](.+)", re.IGNORECASE)


class Claim(NamedTuple):
    name: str  # of the test, or REFERENCE; empty if the label is a bare result
    value: str


class Labels:
    def __init__(self, results: Results, cells: list[str]) -> None:
        """`cells` is all the text of the table: "Cancer" is a label only beside a "No cancer"."""
        self._results = results
        present = {fold(bare(cell)).removeprefix("with ") for cell in cells}
        denied = {fold(found[1]) for cell in cells if (found := _DENIAL.fullmatch(bare(cell)))}
        self.conditions = denied & present

    def __call__(self, text: str) -> tuple[Claim, ...] | None:
        """Nothing for a total, and None if the text is no label."""
        text = bare(text)
        if totals.may_be_total(text):
            return ()
        if claim := self._one(text):
            several = re.split(r" ?[,;/&] ?| and |(?<=[+−–-]) (?=\w)", text)
            claims = [self._one(part) for part in several]
            return (
                tuple(filter(None, claims))
                if len(several) > 1 and all(c and c.name for c in claims)
                else (claim,)
            )
        return None

    def _meaning(self, text: str) -> str | None:
        found = (
            None if values.looks_numeric(text) or (len(text) == 1 and text.isalpha()) else self._results(text)
        )
        return None if found == MISSING else found

    def _one(self, text: str) -> Claim | None:
        if meaning := self._meaning(text):
            return Claim("", meaning)
        if status := values.status(text):
            return Claim(REFERENCE, status)
        if synonyms.is_exactly(text, synonyms.EXPOSED + synonyms.UNEXPOSED):
            return Claim(EXPOSURE, POSITIVE if synonyms.is_exactly(text, synonyms.EXPOSED) else NEGATIVE)
        denial = _DENIAL.fullmatch(text)
        if fold(denial[1] if denial else text).removeprefix("with ") in self.conditions:
            return Claim(
                fold(denial[1] if denial else text).removeprefix("with "), NEGATIVE if denial else POSITIVE
            )
        cuts = [m.start() for m in re.finditer(r"[ _:(=+−–-]", text) if m.start()]
        splits = [(text[:i], text[i:]) for i in cuts] + [(text[i:], text[:i]) for i in cuts if text[i] == " "]
        for name, result in splits:
            if (meaning := self._meaning(result.strip(" _:()="))) and (name := name.strip(" _:=")):
                return Claim(REFERENCE if names_reference(name) else name, meaning)
        return None


def bare(text: str) -> str:
    """Without a count or a footnote mark."""
    return re.sub(
        r",? ?\(n ?=[^)]*\)|,? \(?n\)? ?(\(%\))?$|,? \(?%\)?( \(n\))?$|[*†‡:]+$",
        "",
        text,
        flags=re.IGNORECASE,
    ).strip()


def names_reference(text: str) -> bool:
    said = re.search(
        r"(^|\()(gold standard|reference( standard| test| method)?($|[:)]| \())|^(true|actual) "
        r"(disease|condition|status)",
        fold(text),
    )
    return bool(said) or "reference" in synonyms.roles(text)
