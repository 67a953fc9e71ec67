"""What the figures of estimates plot, against numbers worked out from the counts."""

import numpy as np
from figures.guard import shows
from figures.reading_off import legend, lines_of, named_lines, texts
from matplotlib.colors import to_hex
from pytest import approx
from report import worked
from report.worked import beta, clopper_pearson, says, view
from scipy import special

from screening.figures import (
    agreement,
    curves,
    intervals,
    style,
)


@shows(agreement.kappas)
def test_kappas():
    (drawing,) = agreement.kappas(view("kits"))
    ((words, (values,)),) = lines_of(drawing)
    assert words == ["new and old", "0.68 (0.58 to 0.79)"]
    assert values == approx([0.6812, 0.5772, 0.7852], abs=1e-4)


@shows(intervals.accuracy)
def test_accuracy():
    (drawing,) = intervals.accuracy(view("pair"))
    assert [text for text in texts(drawing)[1:] if "%" not in text][:4] == ["A", "B", "A AND B", "A OR B"]
    lines = lines_of(drawing)
    right = [(87, 373), (89, 369), (80, 392), (96, 350)]
    for (_, drawn), (tp, tn) in zip(lines[:4:2], right, strict=False):
        assert drawn == approx(np.array([beta(tp, 100 - tp), beta(tn, 400 - tn)]))
    for (_, drawn), (tp, tn) in zip(lines[1::2], right, strict=True):
        assert drawn == approx(np.array([clopper_pearson(tp, 100 - tp), clopper_pearson(tn, 400 - tn)]))
    for words, drawn in lines:
        for text, values in zip(words, drawn, strict=True):
            says(text, "#% (# to #)", *100 * values)
    wording = "A: sensitivity #% (# to #), specificity #% (# to #)"
    says(drawing.description.split(";")[0], wording, *100 * beta(87, 13), *100 * beta(373, 27))


def test_a_value_that_is_taken_as_known_is_shown_once_and_claims_no_interval():
    (drawing,) = intervals.accuracy(view("exact"))
    assert [words for words, _ in lines_of(drawing)] == [["A", "80%", "95%"]]
    assert legend(drawing) == ["Taken as known"]


def test_no_stem_of_a_file_poses_as_a_name():
    (missed,), (accuracy,) = curves.missed_cases(view("programme")), intervals.accuracy(view("cohort"))
    assert missed.title == "Cases missed" and "the test" in texts(accuracy)


@shows(intervals.prevalence)
def test_prevalence():
    (drawing,) = intervals.prevalence(view("survey"))
    ((text,), (posterior,)), (_, (classical,)) = lines_of(drawing)
    assert posterior == approx(worked.surveyed_prevalence(), abs=2e-4)
    says(text, "#% (# to #)", *100 * posterior)
    assert classical[0] == approx((0.2 - 0.05) / (0.8 - 0.05))
    assert not list(intervals.prevalence(view("cohort")))


@shows(curves.predictive_values)
def test_predictive_values():
    def bayes(p, se, sp):
        return p * se / (p * se + (1 - p) * (1 - sp)), (1 - p) * sp / ((1 - p) * sp + p * (1 - se))

    (drawing,) = curves.predictive_values(view("pair"))
    for panel, name in enumerate(("(PPV)", "(NPV)")):
        assert drawing.figure.axes[panel].get_ylabel().endswith(name)
        lines = named_lines(drawing, panel)
        assert lines.pop("A scenario's prevalence")[0] == approx(0.1)
        assert list(lines) == ["A", "B", "A AND B", "A OR B"]
        for rule, (p, value) in lines.items():
            assert value == approx(bayes(p, *worked.accuracy(rule))[panel])
    wording = "At a prevalence of 10%, A has a PPV of #% and an NPV of #%."
    says(drawing.description.split(". ")[1], wording, *100 * np.array(bayes(0.1, *worked.accuracy("A"))))


def test_the_predictive_values_of_a_pooled_test_say_whose_they_are():
    (pooled,), (single,) = (curves.predictive_values(view(name)) for name in ("studies", "one"))
    assert pooled.title == f"{single.title}, in a new setting"


def test_a_logit_axis_is_labelled_with_the_probabilities_at_its_ticks():
    (drawing,) = curves.predictive_values(view("survey"))
    axes = drawing.figure.axes[0]
    labelled = [float(label.get_text().rstrip("%")) / 100 for label in axes.get_xticklabels()]
    assert special.expit(axes.get_xticks()) == approx(labelled)
    logit, ppv = named_lines(drawing)["A"]
    assert special.logit(ppv) == approx(logit + np.log(0.8 / 0.05))


@shows(curves.missed_cases)
def test_missed_cases():
    (drawing,) = curves.missed_cases(view("programme"))
    missed, bars = worked.missed(), drawing.figure.axes[0].patches
    number = np.arange(len(bars))
    assert [bar.get_center()[0] for bar in bars] == approx(number, abs=1e-9)
    assert [bar.get_height() for bar in bars] == approx(missed.pmf(number))
    assert missed.cdf(number[-1]) > 0.99
    dark = number[[to_hex(bar.get_facecolor()) == style.BLUE.lower() for bar in bars]]
    assert (dark[0], dark[-1]) == missed.interval(0.95)
    wording = "Round 1, sensitivity 74%: # missed on average, and at least one with probability #%."
    says(drawing.description, wording, missed.mean(), 100 * missed.sf(0))
