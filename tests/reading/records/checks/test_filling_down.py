"""Which blank cells take the label above them."""

from source_tables import cases, reported, source

from screening.messages.private import Private
from screening.messages.reading.checks import LabelsFilledDown
from screening.reading.records.checks import block_labels

BLOCKS = "|a,A,1|,B,2|b,A,4|,B,9"
FILLED, LEFT = "a,a,b,b", "a,,b,"


@cases(
    "text, options, labels",
    {
        "study": ("Study,Test,TP" + BLOCKS, {}, FILLED),
        "year": ("Year,Test,TP|2001,A,1|,B,2|2002,A,4|,B,9", {}, "2001,2001,2002,2002"),
        "three rows": ("Study,Test,TP|a,A,1|,B,2|b,A,4", {}, "a,a,b"),
        "other words": ("Setting,Test,TP" + BLOCKS, {}, FILLED),
        "remarks": ("Own notes,Test,TP" + BLOCKS, {}, LEFT),
        "other column with a number": ("Dose,Test,TP|a,A,1|,B,2|5,A,4|,B,9", {}, "a,,5,"),
        "numeric stratum": ("Dose,Test,TP|5,A,1|,B,2|7,A,4|,B,9", {"by": ["Dose"]}, "5,5,7,7"),
        "numeric filter": ("Dose,Test,TP|5,A,1|,B,2|7,A,4|,B,9", {"where": {"Dose": "5"}}, "5,5,7,7"),
        "counts": ("FN,Test,TP|5,A,1|,B,2|7,A,4|,B,9", {}, "5,,7,"),
        "list of people": ("Study,X,Y" + BLOCKS, {"read_as": "patterns"}, LEFT),
        "counted patterns": ("Study,X,Count" + BLOCKS, {"read_as": "patterns"}, FILLED),
        "grades in patterns": ("Grade,X,Count" + BLOCKS, {"read_as": "patterns"}, LEFT),
        "grades in a cross table": ("Grade,X,Diseased" + BLOCKS, {"read_as": "cross table"}, LEFT),
        "one label": ("Study,Test,TP|a,A,1|,B,2|,C,4", {}, "a,,"),
        "one label and a total": ("Study,Test,TP|a,A,1|,B,2|All,C,4", {}, "a,,All"),
        "blank first": ("Study,Test,TP|,A,1|a,B,2|,C,4|b,A,9", {}, ",a,,b"),
        "label twice": ("Study,Test,TP|a,A,1|,B,2|b,A,4|a,C,9", {}, "a,,b,a"),
        "total twice": ("Study,Test,TP|a,A,1|,B,2|Total,C,3|b,A,4|Total,D,4", {}, "a,a,Total,b,Total"),
        "results": ("X,Test,TP|pos,A,1|,B,2|neg,A,4|,B,9", {}, "pos,,neg,"),
        "one like a result": ("X,Test,TP|pos,A,1|,B,2|b,A,4|,B,9", {}, "pos,pos,b,b"),
        "cut-offs of blocks": ("Cutoff,Test,TP|5,A,1|,B,2|7,A,4|,B,9", {}, "5,5,7,7"),
        "stray blank cut-off": ("Cutoff,Test,TP|5,A,1|6,B,2|7,A,4|,B,9", {}, "5,6,7,"),
        "cut-off on the last row": ("Cutoff,Test,TP|5,A,1|,B,2|7,A,4", {}, "5,,7"),
        "row called total": ("Study,Test,TP|a,A,1|,Total,1|b,A,4|,B,9", {}, "a,,b,b"),
        "only a total is blank": ("Study,Test,TP|a,A,1|b,A,4|,Total,9", {}, "a,b,"),
        "last row sums": ("Study,Test,TP,FN|a,A,1,|,B,2,1|b,A,4,1|,B,7,2", {}, "a,a,b,"),
        "one column sums": ("Study,Test,TP,FN|a,A,1,1|,B,2,1|b,A,4,1|,B,7,2", {}, FILLED),
        "zeros": ("Study,Test,TP|a,A,0|,B,0|b,A,0|,B,0", {}, FILLED),
        "name left out": ("Study,Test,TP|a,A,1|,A,2|b,A,4|,B,9", {}, LEFT),
        "population left out": ("Population,Positive|a,1|,2|b,4|,9", {"read_as": "survey"}, LEFT),
        "test over equal rows": ("Test,TP|a,1|,2|b,4|,9", {}, FILLED),
        "rounds": ("Population,Round,Positive|a,1,1|,2,2|b,1,4|,2,9", {"read_as": "survey"}, FILLED),
        "references": ("Study,Reference,Count|a,+,1|,-,2|b,+,4|,-,9", {"read_as": "patterns"}, FILLED),
        "tests": ("Study,X,Count" + BLOCKS, {"read_as": "patterns", "columns": {"tests": ["X"]}}, FILLED),
        "side by side": ("Setting,TP|a,1|a,2|,4|,5|b,6|b,7", {"lines": [2, 2, 3, 3, 4, 4]}, "a,a,a,a,b,b"),
    },
)
def test_a_label_is_filled_down_only_where_it_heads_a_block(text, options, labels):
    table = source(text, **options)
    before = list(table.table.columns[0].map(str))
    block_labels.fill_labels(table)
    assert ",".join(table.table.columns[0].map(str)) == labels
    assert set(table.table.columns[0].values) == set(labels.split(","))
    lines = [
        n for n, old, new in zip(table.table.numbers, before, labels.split(","), strict=True) if old != new
    ]
    heading = table.headings[0]
    assert reported(table) == [(LabelsFilledDown([Private(heading)]), line, heading) for line in lines[:1]]


@cases(
    "text, lines, labels",
    {
        "inner labels recur": ("Site,Test,TP|a,A,1|,,2|,B,3|b,A,4|,,5", None, "A,A,B,A,A"),
        "not into the next block": ("Site,Test,TP|a,A,1|,,2|,B,3|b,,4|,C,5", None, "A,A,B,,C"),
        "a block starts once a line": ("Site,Test,TP|a,A,1|a,,2|,B,3|b,C,4", [2, 2, 3, 4], "A,A,B,C"),
        "right of the numbers": ("TP,Setting,FN|1,a,1|2,,1|4,b,1|9,,1", None, LEFT),
    },
)
def test_the_second_column_is_filled_within_the_blocks_of_the_first(text, lines, labels):
    table = source(text, lines=lines)
    block_labels.fill_labels(table)
    assert ",".join(table.table.columns[1].map(str)) == labels


def test_blocks_are_nested_from_left_to_right_in_a_wide_table():
    rows = [("a", "A"), ("", ""), ("", "B"), ("b", "A"), ("", "")]
    text = "|".join(f"1,1,{outer},1,1,1,1,1,{inner},{2**i}" for i, (outer, inner) in enumerate(rows))
    table = source("C,D,Site,E,F,G,H,I,Test,TP|" + text)
    block_labels.fill_labels(table)
    assert "".join(table.table.columns[8].map(str)) == "AABAA"
