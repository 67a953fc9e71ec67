"""Reads a coded variable by its value labels, except where the settings name its codes."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar, cast

from screening.messages.base import Message
from screening.messages.private import Private
from screening.messages.reading import programs as messages
from screening.messages.reading.account import Result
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
    """A label without the code that it starts with.

    >>> _without_code("1. Positive", "1"), _without_code("[2] No", "2"), _without_code("1 - 4 years", "1")
    ('Positive', 'No', '1 - 4 years')
    """
    return re.sub(rf"^[\[(]?{re.escape(code)}(?:[\]).:=]| [-=]) ?(?=[^\W\d])", "", tidy(label))


class LabelledColumn:
    """Chooses, for each value of a variable, whether its code or its label is read.

    `role` is the one that the heading or the settings give the variable, if any.
    """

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
        self.named_for_column: set[str] = set()
        self.named: set[str] = set()  # the codes and labels that the settings use
        for codes in stated:
            for meaning in synonyms.RESULTS:
                self.named.update(map(values.code, getattr(codes, meaning)))
        for codes in own_codes:
            self.named_for_column.update(map(values.code, (*codes.positive, *codes.negative, *codes.missing)))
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

    def _report(self, cause: Message) -> None:
        self.problems.append(Problem(cause, column=self.heading))

    def _value_label(self, code: str) -> messages.ValueLabel:
        return messages.ValueLabel(code, Private(self.labels[code]))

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
        labels = [self._value_label(code) for code in results]
        if self.is_measured:
            self._report(messages.CutoffsOnCodes(labels))
        elif is_binary and agree and None in meanings.values():
            self._report(messages.UnknownValueLabels(labels))
        else:
            return
        self.labels = {code: label for code, label in self.labels.items() if code not in results}

    def _missing(self, code: str) -> str:
        """The text of a value that the file declares missing: blank, unless the settings name it."""
        label = self.labels.get(code, "")
        for text in (label, code):
            if text and self._is_named(text):
                return text
        meaning = self.meaning(label)
        if meaning == INDETERMINATE and self.keeps_inconclusive:
            return label
        if meaning not in (None, MISSING) and self.may_hold_results:
            self._report(messages.ResultDeclaredMissing(self._value_label(code)))
        return ""

    def _text(self, code: str, labelled_meanings: set[str | None]) -> str:
        label = self.labels.get(code)
        if label is None:
            # Beside 2 = Negative, a bare 0 is not the usual negative.
            is_stray = code in _USUAL and _USUAL[code] in labelled_meanings and not self.is_measured
            return messages.without_label(code) if is_stray and not self._is_named(code) else code
        if self._is_named(label) or not self._is_named(code):
            return label
        by_code, by_label = self.meaning(code), self.meaning(label)
        if self.may_hold_results and by_code and by_label in (POSITIVE, NEGATIVE) and by_code != by_label:
            is_deliberate = values.code(code) in self.named_for_column
            kind = messages.ValueLabelOverridden if is_deliberate else messages.ValueLabelContradicted
            self._report(kind(self._value_label(code), cast(Result, by_code)))
        return code
