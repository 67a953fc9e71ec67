"""One dataset's part of the report: what stands on its first screen, and what is folded below."""

import base64
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from screening.messages import numbers
from screening.messages.report import SectionNotWritten
from screening.problems import Problem
from screening.report import assumptions, findings, methods
from screening.report.methods import Methods
from screening.report.scenario import answers, explorer, meeting
from screening.report.scenario.answers import Answer
from screening.report.scenario.meeting import Meeting
from screening.report.scenario.view import FIRST_CHART, PATHWAYS, ScenarioView
from screening.report.tables import catalogue
from screening.report.tables.layout import DisplayTable
from screening.storage.database import DatasetEntry, StoredFigure
from screening.storage.views import View

_MOST_WARNINGS = 15
_SUFFIXES = (".svg", ".png", ".pdf")
_SIZE = re.compile(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"')
# What fits beside a column of text on a laptop's screen: a figure's points, and the text's letters.
_WIDEST, _TALLEST, _MOST_LETTERS = 520, 400, 1400


class Figure(NamedTuple):
    title: str
    description: str
    source: str
    width: float  # in points
    height: float
    files: dict[str, str]  # by format, the path in the version's folder

    @property
    def is_wide(self) -> bool:
        return self.width > _WIDEST


class FigureFolder(NamedTuple):
    """The folder that holds the figures. A page embeds them, or else lies one folder below it."""

    path: Path
    embed: bool

    def figure(self, stored_figure: StoredFigure) -> Figure:
        svg = (self.path / stored_figure.path).read_bytes()
        source = f"../{stored_figure.path}"
        if self.embed:
            source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
        width, height = map(float, _SIZE.findall(svg)[0])
        paths = {suffix[1:].upper(): Path(stored_figure.path).with_suffix(suffix) for suffix in _SUFFIXES}
        files = {kind: path.as_posix() for kind, path in paths.items() if (self.path / path).is_file()}
        return Figure(stored_figure.title, stored_figure.description, source, width, height, files)


class ScenarioPart(NamedTuple):
    label: str
    answer: Answer
    certainty: str  # how sure the advice is, in brief
    has_caution: bool
    recommends_tree: bool
    meeting: Meeting | None
    leading: Figure | None
    pathways: list[Figure]
    figures: list[Figure]
    tables: list[DisplayTable]
    explorer: dict[str, Any] | None
    scope: str


class Section(NamedTuple):
    name: str
    entry: DatasetEntry
    warnings: Sequence[Problem]
    warning_count: int
    scenarios: Sequence[ScenarioPart] = ()
    findings: Sequence[str] = ()
    leading: Figure | None = None
    figures: Sequence[Figure] = ()
    tables: Sequence[DisplayTable] = ()
    assumptions: Sequence[str] = ()
    methods: Methods = Methods("", [])

    @property
    def decides(self) -> bool:
        """Whether a scenario ranks strategies. If so, the findings are folded away as its evidence."""
        return any(scenario.explorer for scenario in self.scenarios)


def build(view: View, figure_folder: FigureFolder) -> Section:
    warnings = [Problem.from_row(row) for row in view.tables["problems"][:_MOST_WARNINGS]]
    bare = Section(view.name, view.entry, warnings, view.lengths["problems"])
    try:
        return _with_contents(bare, view, figure_folder)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        # A fault in one dataset's wording must not keep every other dataset from being published.
        fault = Problem(SectionNotWritten(repr(error)))
        return bare._replace(warnings=[fault, *warnings], warning_count=bare.warning_count + 1)


def _with_contents(bare: Section, view: View, figure_folder: FigureFolder) -> Section:
    stored_figures = defaultdict(list)
    for stored_figure in view.stored_figures:
        stored_figures[stored_figure.scenario, stored_figure.study].append(stored_figure)
    section = bare._replace(
        scenarios=[
            _scenario(ScenarioView(view, row), stored_figures[row["scenario"], row["study"]], figure_folder)
            for row in view.tables["scenarios"]
        ],
        findings=list(findings.sentences(view)),
        figures=[
            figure_folder.figure(stored_figure)
            for stored_figure in view.stored_figures
            if not stored_figure.scenario
        ],
        tables=catalogue.dataset_tables(view),
        assumptions=assumptions.lines(view),
        methods=methods.paragraph(view),
    )
    if section.figures and not section.decides and _fits(section.figures[0], section.findings):
        return section._replace(leading=section.figures[0], figures=section.figures[1:])
    return section


def _fits(figure: Figure, texts: Sequence[str]) -> bool:
    return not figure.is_wide and figure.height <= _TALLEST and sum(map(len, texts)) <= _MOST_LETTERS


def _scenario(
    scenario: ScenarioView, stored_figures: Sequence[StoredFigure], figure_folder: FigureFolder
) -> ScenarioPart:
    row, answer = scenario.row, answers.compose(scenario)
    figures = {
        Path(stored_figure.path).stem: figure_folder.figure(stored_figure) for stored_figure in stored_figures
    }
    leading = _leading(scenario, answer, figures)
    pathways = [figures[name] for name in map(scenario.figure_name, PATHWAYS) if name in figures]
    return ScenarioPart(
        label=scenario.label,
        answer=answer,
        certainty=_certainty(scenario),
        has_caution=bool(row.get("caution") or row["note"]),
        recommends_tree=scenario.recommends_tree,
        meeting=meeting.build(scenario) if scenario.is_programme else None,
        leading=leading,
        pathways=pathways,
        figures=[figure for figure in figures.values() if figure not in (leading, *pathways)],
        tables=catalogue.scenario_tables(scenario),
        explorer=explorer.coefficients(scenario) if scenario.decides else None,
        scope=explorer.scope(scenario) if scenario.decides else "",
    )


def _leading(scenario: ScenarioView, answer: Answer, figures: dict[str, Figure]) -> Figure | None:
    """The figure beside the advice. A recommended tree is the answer itself, so its size is no bar."""
    if scenario.is_programme:  # its table takes the place
        return None
    if scenario.recommends_tree:
        return figures.get(scenario.figure_name(FIRST_CHART))
    if len(scenario.view.tables["scenarios"]) > 2:  # the others' advice needs the room
        return None
    ranking = figures.get(scenario.figure_name("ranking"))
    return ranking if ranking and _fits(ranking, [text for _, text in answer.paragraphs]) else None


def _certainty(scenario: ScenarioView) -> str:
    if not scenario.recommends:
        return ""
    if scenario.certain:
        return "No uncertainty is allowed for."
    if scenario.asked.targets:
        return f"Chance that it meets the targets: {numbers.probability(scenario.best['p_meets_targets'])}."
    return f"Chance that it is the best of those compared: {numbers.probability(scenario.best['p_best'])}."
