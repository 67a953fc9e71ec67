"""Which of the first rows is the header."""

import pytest
from grids import cases, grid, search

from screening.reading.layout import header

TIERS = {
    "a gap above words": ("a,|x,k", ["x,k", "a x,a k"]),
    "a shorter row above words": ("a|x,k", ["x,k", "a x,a k"]),
    "a gap in each tier": ("s,a,|,x,k", ["s,x,k", "s,a x,a k"]),
    "a heading in both tiers": ("s,a,|s,x,k", ["s,x,k", "s,a x,a k"]),
    "nothing above the first": (",a|x,k", ["x,k", "x,a k"]),
    "nothing in either tier": ("a,,|x,k,", ["x,k,", "a x,a k,"]),
    "no gap": ("a,b|x,k", []),
    "one word beneath": ("a,|x,", []),
    "a number beneath": ("a,|x,1", []),
}


@pytest.mark.parametrize(("text", "joined"), **cases(TIERS))
def test_a_row_with_gaps_may_have_a_second_tier(text, joined):
    upper, lower = text.split("|")
    found = [(i, ",".join(row)) for i, row in header.possible_headers(grid(text).rows, False)]
    assert found == [*((1, row) for row in joined), (0, upper), (1, lower)]
    assert list(header.possible_headers(grid(text).rows, True)) == [(0, upper.split(","))]


KNOWN = {
    "the first of two": ("tp,fp,fn,tn|1,2,3,4|study,tp,fp,fn,tn", (0, "tp,fp,fn,tn")),
    "padded headings": (" tp,fp ,fn,tn|1,2,3,4", (0, "tp,fp,fn,tn")),
    "the sixtieth row": ("x|" * 59 + "tp,fp,fn,tn|1,2,3,4", (59, "tp,fp,fn,tn")),
    "a second tier on the sixty-first": ("x|" * 60 + "tp,fp,fn,tn|1,2,3,4", (60, "tp,fp,fn,tn")),
    "the sixty-first alone": ("x,x,x,x|" * 60 + "tp,fp,fn,tn|1,2,3,4", None),
    "the tiers with more roles": (",,,,Cut,|tp,fp,fn,tn,point,x", (1, "tp,fp,fn,tn,Cut point,Cut x")),
    "the tiers with fewer clashes": (",,,,old|tp,fp,fn,tn,tn", (1, "tp,fp,fn,tn,old tn")),
    "the plainer of equal tiers": (",,,,old|tp,fp,fn,tn,x", (1, "tp,fp,fn,tn,x")),
    "results above counts": ("a,b|Positive,Negative|3,4", (1, "Positive,Negative")),
    "results above ones and zeros": ("a,b|Positive,Negative|1,0", (1, "Positive,Negative")),
    "results above a count and a word": ("a,b|Positive,Negative|3,few", (1, "Positive,Negative")),
    "results above a count and a result": ("a,b|Positive,Negative|3,neg", None),
    "results above words": ("a,b|Positive,Negative|x,k", None),
    "results above a shorter row": ("a,b|Positive,Negative|3", (1, "Positive,Negative")),
    "results in the last row": ("a,b|Positive,Negative", None),
    "results in the first row": ("Positive,Negative|x,k", (0, "Positive,Negative")),
    "a survey without words of results": ("a,b|confirmed,tested|x,k", (1, "confirmed,tested")),
}


@pytest.mark.parametrize(("text", "wanted"), **cases(KNOWN))
def test_the_header_of_a_known_kind(text, wanted):
    found = search(text).known_header
    assert (found and (found.last, ",".join(found.headings))) == wanted


def test_only_a_survey_header_may_be_a_persons_row():
    assert search("a,b|yes,no|x,k", columns={"diseased": "yes", "healthy": "no"}).known_header.last == 1


def test_a_format_with_headings_has_no_header_lower_down():
    assert search("a,b,c,d|tp,fp,fn,tn|1,2,3,4", headed=True).known_header is None


ABOVE_RESULTS = {
    "names above results": ("a,b|+,-", {}, 0),
    "the first of two headers": ("a,b|+,-|c,d|+,-", {}, 0),
    "beneath a title": ("Title|a,b|+,-", {}, 1),
    "beneath a title, in a format with headings": ("Title|a,b|+,-", {"headed": True}, None),
    "in a format with headings": ("a,b|+,-", {"headed": True}, 0),
    "another kind is stated": ("a,b|+,-", {"kind": "counts"}, None),
    "above words": ("a,b|x,k", {}, None),
    "above missing values": ("a,b|NA,NA", {}, None),
    "above twos": ("a,b|2,2", {}, 0),
    "above threes": ("a,b|3,3", {}, None),
    "above a true status": ("a,b|x,diseased", {}, 0),
    "above the user's codes": ("a,b|x,k", {"values": {"positive": ["x"]}}, 0),
    "above one column's codes": ("a,b|x,k", {"values": {"columns": {"a": {"positive": ["x"]}}}}, 0),
    "half the names are numbers": ("a,7|+,-", {}, None),
    "a third of the names are numbers": ("a,b,7|+,-,+", {}, 0),
    "empty headings are no names": ("a,7,,|+,-", {}, None),
    "a row name has no heading": ("a,b|x,+,-", {}, 0),
    "two cells have no heading": ("a,b|x,k,+,-", {}, None),
    "one name above two results": ("a|+,-", {}, None),
    "one name above one result": ("a|+|c|-", {}, 0),
    "one name in a padded row": ("a,|+,-", {}, 0),
    "a padded title yields to a header": ("Title,,|a,b,yes|+,-,+", {}, 1),
    "the first of two lone names": ("a,|+,-|b,|+,-", {}, 0),
    "stated names": ("a,b|c,d|x,k", {"columns": {"tests": ["c", "d"]}}, 1),
    "stated names in different rows": ("a,b|c,d|x,k", {"columns": {"tests": ["a", "d"]}}, None),
    "stated names beside a number": ("a,b|c,7|x,k", {"columns": {"tests": ["c"]}}, 1),
    "a marker": ("a,b|5,6", {"markers": ["z", "b"]}, 0),
    "a marker alone above one value": ("b|5", {"markers": ["b"]}, 0),
    "a marker alone above two": ("b|5,6", {"markers": ["b"]}, None),
    "a person's row may look like names": ("a,b,c|x,k,7|x,k,+", {}, 0),
    "two people's rows may": ("T|a,b,c|x,k,7|x,k,7|x,k,+", {}, 1),
    "a narrower row above is a title": ("a,b|x,k,7|x,k,+", {}, 1),
    "a row of words is the header": ("a,b,c|x,k,z|x,k,+", {}, 1),
    "one name above one result is no title": ("a|+|c,d|+,-", {}, 0),
}


@pytest.mark.parametrize(("text", "keys", "index"), **cases(ABOVE_RESULTS))
def test_the_header_above_results(text, keys, index):
    given = search(text, **keys)
    found = header.above_results(given.top, given.grid.headed, given.settings, given.markers)
    assert (found and (found.last, found.headings)) == (None if index is None else (index, given.top[index]))
