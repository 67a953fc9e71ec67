"""A coded variable as a column of text: by its labels, except where the settings speak of its codes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from screening.messages.grammar import listed
from screening.problems import Problem
from screening.reading.cells import synonyms, values
from screening.reading.cells.values import INDETERMINATE, MISSING, NEGATIVE, POSITIVE
from screening.reading.formats.variables import Variable
from screening.reading.layout import kinds
from screening.reading.table import TextColumn, tidy
from screening.settings import DatasetSettings, FileSettings

T = TypeVar("T")
_USUAL = {"0": NEGATIVE, "1": POSITIVE}


def _for_heading(by_name: Mapping[str, T], heading: str) -> list[T]:
    return [entry for name, entry in by_name.items() if kinds.find(name, [heading])]


def _without_code(label: str, code: str) -> str:
    """
    >>> _without_code("1. Positive", "1"), _without_code("[2] No", "2"), _without_code("1 - 4 years", "1")
    ('Positive', 'No', '1 - 4 years')
    """
    return re.sub(rf"^[\[(]?{re.escape(code)}(?:[\]).:=]| [-=]) ?(?=[^\W\d])", "", tidy(label))


class LabelledColumn:
    """`role` is the one that the heading or the settings give the variable, if any."""

    def __init__(
        self, variable: Variable, role: str | None, dataset: DatasetSettings, settings: FileSettings
    ) -> None:
        self.variable = variable
        self.heading = tidy(variable.name)
        self.role = role
        self.problems: list[Problem] = []
        self.labels = {code: _without_code(label, code) for code, label in variable.labels.items() if label}
        self.is_measured = bool(_for_heading(dataset.cutoffs, self.heading))
        self.keeps_inconclusive = dataset.indeterminate is not None

        is_name = role in kinds.NAMES or any(kinds.find(name, [self.heading]) for name in dataset.by)
        is_filter = bool(_for_heading(settings.where, self.heading))
        may_be_guessed = not (role or is_name or is_filter or "tests" in settings.columns)
        self.may_hold_results = role in ("reference", "tests") or (
            may_be_guessed and not synonyms.is_covariate(self.heading)
        )

        own_codes = _for_heading(settings.values.columns, self.heading)
        stated = own_codes if is_name else [*own_codes, settings.values]
        self.meaning = values.ResultWords(*stated, reference=role == "reference")
        self.named_for_itself: set[str] = set()
        self.named: set[str] = set()  # the codes and labels that the settings use
        for codes in stated:
            for meaning in synonyms.RESULTS:
                self.named.update(map(values.code, getattr(codes, meaning)))
        for codes in own_codes:
            self.named_for_itself.update(map(values.code, (*codes.positive, *codes.negative, *codes.missing)))
        for names in (
            *_for_heading(settings.where, self.heading),
            *_for_heading(dataset.grades, self.heading),
        ):
            self.named.update(map(values.code, names))
        self.is_graded = bool(_for_heading(dataset.grades, self.heading))

    def read(self) -> TextColumn:
        texts = self.variable.values
        if self.labels or self.variable.missing:
            missing = set(self.variable.missing)
            self._prefer_codes([code for code in texts if code and code not in missing])
            meanings = {self.meaning(label) for label in self.labels.values()}
            texts = [self._missing(code) if code in missing else self._text(code, meanings) for code in texts]
        return TextColumn.coded(self.heading, texts, self.variable.codes())

    def _is_named(self, text: str) -> bool:
        return values.code(text) in self.named

    def _warn(self, message: str) -> None:
        self.problems.append(Problem(message, "warning", column=self.heading))

    def _shown(self, codes: Iterable[str]) -> str:
        return listed(f"{code} = {self.labels[code]}" for code in codes)

    def _prefer_codes(self, present: Sequence[str]) -> None:
        """Drop the labels of a score with cut-offs, and those of 0 and 1 if they are unknown words."""
        if not all(code in self.labels for code in present):
            return
        results = [
            code for code in present if self.meaning(self.labels[code]) not in (MISSING, INDETERMINATE)
        ]
        results = sorted(code for code in results if not self._is_named(code))
        if not results or any(self._is_named(self.labels[code]) for code in results):
            return
        meanings = {code: self.meaning(self.labels[code]) for code in results}
        agree = all(meaning in (None, _USUAL.get(code)) for code, meaning in meanings.items())
        is_binary = results == ["0", "1"] and self.role in ("reference", "tests") and not self.is_graded
        if self.is_measured:
            self._warn(f"The cut-offs apply to the codes, not to their labels: {self._shown(results)}.")
        elif is_binary and agree and None in meanings.values():
            self._warn(
                f"These labels are not known words, so 1 is taken as positive: {self._shown(results)}. "
                "Confirm or correct that with `values`."
            )
        else:
            return
        self.labels = {code: label for code, label in self.labels.items() if code not in results}

    def _missing(self, code: str) -> str:
        """Blank, unless the settings ask for it."""
        label = self.labels.get(code, "")
        for text in (label, code):
            if text and self._is_named(text):
                return text
        meaning = self.meaning(label)
        if meaning == INDETERMINATE and self.keeps_inconclusive:
            return label
        if meaning not in (None, MISSING) and self.may_hold_results:
            self._warn(
                f"The file declares {self._shown([code])} missing, so it counts as not done. "
                "To count it otherwise, list it under `values`."
            )
        return ""

    def _text(self, code: str, labelled_meanings: set[str | None]) -> str:
        label = self.labels.get(code)
        if label is None:
            # Beside 2 = Negative, a bare 0 is not the usual negative.
            is_stray = code in _USUAL and _USUAL[code] in labelled_meanings and not self.is_measured
            return f"{code} (no label)" if is_stray and not self._is_named(code) else code
        if self._is_named(label) or not self._is_named(code):
            return label
        by_code, by_label = self.meaning(code), self.meaning(label)
        if self.may_hold_results and by_code and by_label in (POSITIVE, NEGATIVE) and by_code != by_label:
            clash = f"The file says {self._shown([code])}, but by the settings that code is {by_code}."
            if values.code(code) in self.named_for_itself:
                self._warn(f"{clash} The settings are followed.")
            else:
                advice = "Name the labels in the settings, or give codes by column, under `values.columns`."
                self.problems.append(Problem(f"{clash} {advice}", column=self.heading))
        return code
