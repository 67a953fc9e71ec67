"""Parses the label of a row or column in a printed table, such as "ELISA +" or "Disease absent"."""

import re
from typing import NamedTuple

from screening.reading.cells import synonyms, total_words, values
from screening.reading.cells.synonyms import fold
from screening.reading.cells.values import MISSING, NEGATIVE, POSITIVE, ResultWords

REFERENCE, EXPOSURE = "reference", "exposure"
_NEGATION = re.compile(r"(?:no|not|non|without)[ -](.+)", re.IGNORECASE)


class Level(NamedTuple):
    """One level of a factor of the table: a test's result, or the true status."""

    name: str  # of the test, or REFERENCE; empty if the label is a bare result
    value: str


class LabelReader:
    def __init__(self, results: ResultWords, cells: list[str]) -> None:
        """`cells` is all the text of the table: "Cancer" is a label only beside a "No cancer"."""
        self._results = results
        present = {fold(bare(cell)).removeprefix("with ") for cell in cells}
        negated = {fold(found[1]) for cell in cells if (found := _NEGATION.fullmatch(bare(cell)))}
        self.conditions = negated & present

    def __call__(self, text: str) -> tuple[Level, ...] | None:
        """The levels in a label: none for a total, and None if the text is no label."""
        text = bare(text)
        if total_words.may_be_total(text):
            return ()
        whole = self._one(text)
        if whole is None:
            return None
        parts = re.split(r" ?[,;/&] ?| and |(?<=[+−–-]) (?=\w)", text)  # as in "ELISA +, PCR -"
        levels = [level for level in map(self._one, parts) if level and level.name]
        return tuple(levels) if len(levels) == len(parts) > 1 else (whole,)

    def _meaning(self, text: str) -> str | None:
        if values.looks_numeric(text) or (len(text) == 1 and text.isalpha()):
            return None
        meaning = self._results(text)
        return None if meaning == MISSING else meaning

    def _one(self, text: str) -> Level | None:
        if meaning := self._meaning(text):
            return Level("", meaning)
        if status := values.status(text):
            return Level(REFERENCE, status)
        if synonyms.is_exactly(text, synonyms.EXPOSED + synonyms.UNEXPOSED):
            return Level(EXPOSURE, POSITIVE if synonyms.is_exactly(text, synonyms.EXPOSED) else NEGATIVE)
        negation = _NEGATION.fullmatch(text)
        condition = fold(negation[1] if negation else text).removeprefix("with ")
        if condition in self.conditions:
            return Level(condition, NEGATIVE if negation else POSITIVE)
        return self._name_and_result(text)

    def _name_and_result(self, text: str) -> Level | None:
        """The level in a label such as "ELISA +" or "Positive culture"."""
        cuts = [found.start() for found in re.finditer(r"[ _:(=+−–-]", text) if found.start()]
        name_first = [(text[:i], text[i:]) for i in cuts]
        result_first = [(text[i:], text[:i]) for i in cuts if text[i] == " "]
        for name, result in name_first + result_first:
            name = name.strip(" _:=")
            meaning = self._meaning(result.strip(" _:()="))
            if name and meaning:
                return Level(REFERENCE if names_reference(name) else name, meaning)
        return None


def bare(text: str) -> str:
    """A label without a count or a footnote mark."""
    return re.sub(
        r",? ?\(n ?=[^)]*\)|,? \(?n\)? ?(\(%\))?$|,? \(?%\)?( \(n\))?$|[*†‡:]+$",
        "",
        text,
        flags=re.IGNORECASE,
    ).strip()


def names_reference(text: str) -> bool:
    """Whether a title or a label means the reference standard."""
    phrase = re.search(
        r"(^|\()(gold standard|reference( standard| test| method)?($|[:)]| \())|^(true|actual) "
        r"(disease|condition|status)",
        fold(text),
    )
    return bool(phrase) or "reference" in synonyms.roles(text)
