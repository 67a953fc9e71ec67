"""Which columns belong to which of the tests that stand side by side."""

import pytest
from grids import cases, placed, search, written

from screening.messages.reading import layout as messages
from screening.reading.account import NeedsSettings
from screening.reading.layout import side_by_side

CELLS = ("tp", "fp", "fn", "tn")
EIGHT = "5,6,7,8,15,16,17,18"


def counts(*names, form="{cell}_{name}"):
    return ",".join(form.format(cell=cell, name=name) for name in names for cell in CELLS)


WIDE = counts("A", "B")
TWICE = ",".join(CELLS * 2)
REPORTED = "sens_A,spec_A,sens_B,spec_B"


def read(text, **keys):
    return side_by_side.read(search(text, **keys))


def by_role(found, *roles):
    """The rows, with the cells of these roles alone."""
    columns = [found.table.columns[i] for role in roles for i in found.roles[role]]
    return [",".join(column[row] for column in columns) for row in range(len(found.table))]


NAMES = {
    **{
        form: (counts("A", "B", form=form), "A|B")
        for form in (
            "{cell}{name}",
            "{name}:{cell}",
            "{cell}/{name}",
            "{cell} [{name}]",
            "{cell} - {name}",
            "{name} - {cell}",
            "{cell}—{name}",
            "{cell} {name} (n)",
            "{cell} {name} (n %)",
        )
    },
    "a number first": (counts("1", "2", form="{name}{cell}"), "1|2"),
    "a bracket within a name": (counts("A (old)", "(new) B"), "A (old)|(new) B"),
    "one name in two cases": ("tp_ct,fp_CT,fn_Ct,tn_ct", "ct"),
    "a name that ends as a statistic": (counts("A", "A low"), "A|A low"),
    "a name that starts as a statistic": (counts("low dose"), "low dose"),
    "the longest name": (counts("CT", "CT PET"), "CT|CT PET"),
    "the order of the file": (counts("MRI", "CT"), "MRI|CT"),
    "one block alone": (counts("A"), "A"),
    "names above": (f"A,,,,B|{TWICE}", "A|B"),
    "names beneath": ("tp,,fp,,fn,,tn,|A,B,A,B,A,B,A,B", "A|B"),
    "different words beneath": ("A,,,,B|tp,fp,fn,tn,true pos,false pos,false neg,true neg", "A|B"),
    "a name above other columns": (f"Patients,,A,,,,B|total,cutoff,{TWICE}", "A|B"),
    "rates beside counts": (f"{WIDE},tp_C %,fp_C [%]", "A|B"),
    "accuracies": (REPORTED, "A|B"),
    "accuracies in percent": ("sens A (%),spec A (%),sens B %,spec B %", "A|B"),
    "limits are no tests": (f"sens_A_lower,sens_A_upper,{REPORTED}", "A|B"),
    **{f"{name} is no test": (f"{WIDE},{name} tp", "A|B") for name in ("mean", "median", "max", "sd", "lb")},
    "counts before accuracies": (f"sens_C,spec_C,{WIDE}", "A|B"),
    "a name that ends in another": (counts("CT", "PET CT"), "CT|PET CT"),
    "an N in a name": (counts("N gene", "E gene", form="{name} {cell}"), "N gene|E gene"),
    "a name that ends in a filler": (counts("cell count", "B", form="{name} {cell}"), "cell count|B"),
    "a name within a longer one": (counts("CT", "PET CT", form="{name} {cell}"), "CT|PET CT"),
}


@pytest.mark.parametrize(("header", "names"), **cases(NAMES))
def test_the_names_of_the_tests(header, names):
    found = read(f"|{header}|{EIGHT}")
    assert found.form == messages.SideBySide(2 + header.count("|"), names.split("|"))
    assert found.rearranged


OTHER_LAYOUTS = {
    **{f"a stated {role}": (f"{WIDE},v", {"columns": {role: "v"}}) for role in ("tp", "tests", "reference")},
    "a stated sensitivity": (f"{REPORTED},v", {"columns": {"sensitivity": "v"}}),
    "another kind is stated": (WIDE, {"kind": "survey"}),
    "accuracies beside plain counts": (f"tp,fp,fn,tn,{REPORTED}", {}),
    "one block beside a survey": (f"positive,tested,{counts('A')}", {}),
    "one block beside plain accuracies": ("sens,spec,sens_A,spec_A", {}),
    "one block beside clashing counts": (f"{TWICE},{counts('A')}", {}),
    "part of a block beside plain counts": ("tp,fp,fn,tn,tp_A", {}),
    "no complete block": ("tp_A,fp_A,tp_B,fp_B", {}),
    "two rows beneath a known header": (f"positive,tested|3,9|{WIDE}", {}),
    "beneath a format's headings": (f"v|{WIDE}", {"headed": True}),
    "a row of mostly numbers": (f"{counts('A')},3,4,5,6,7", {}),
    "one name above": ("A|tp,fp,fn,tn", {}),
    **{
        f"{name} is no name": (counts(name, form="{name} {cell}"), {})
        for name in ("No.", "No. of", "Number of", "n", "95% CI")
    },
    "a mark after each count": ("tp_,fp_,fn_,tn_", {}),
    "a mark before each count": ("_tp,_fp,_fn,_tn", {}),
    "data are no upper tier": (TWICE, {}),
}


@pytest.mark.parametrize(("header", "keys"), **cases(OTHER_LAYOUTS))
def test_what_is_left_to_other_layouts(header, keys):
    assert read(f"{header}|{EIGHT}", **keys) is None


@pytest.mark.parametrize(
    "header",
    [f"{counts('A')},3,4,5,6", f"positive,tested,a,b,c,d,e,g|{WIDE}"],
    ids=["half numbers", "beneath a survey"],
)
def test_what_is_still_a_header_of_blocks(header):
    assert by_role(read(f"{header}|{EIGHT}"), "test", *CELLS)[0] == "A,5,6,7,8"


STACKED = {
    "a shared study": (f"study,{WIDE}|Li,{EIGHT}", {}, ("study", "test", "tp"), ["Li,A,5", "Li,B,15"]),
    "a study of two columns": (
        f"u,{WIDE},v|Li,{EIGHT},Wu",
        {"columns": {"study": ["v", "u"]}},
        ("study",),
        ["Wu,Li"] * 2,
    ),
    "a shared test": (f"test,{WIDE}|CT,{EIGHT}", {}, ("test",), ["CT,A", "CT,B"]),
    "a test in each block": (f"{WIDE},test_A,test_B|{EIGHT},CT,MRI", {}, ("test",), ["CT", "MRI"]),
    "a cut-off in one block": (f"{WIDE},cutoff_B|{EIGHT},3", {}, ("cutoff",), ["", "3"]),
    "a block's cut-off before the shared": (
        f"{WIDE},cutoff,cutoff_B|{EIGHT},2,3",
        {},
        ("cutoff",),
        ["2", "3"],
    ),
    "and before two shared": (
        f"{WIDE},cutoff,Cutoff,cutoff_A,cutoff_B|{EIGHT},1,2,3,4",
        {},
        ("cutoff",),
        ["3", "4"],
    ),
    "a repeated heading is its block's": (
        f"{counts('A')},cutoff,{counts('B')},cutoff|5,6,7,8,2,5,6,7,8,3",
        {},
        ("cutoff",),
        ["2", "3"],
    ),
    "a single heading is shared": (f"{WIDE},cutoff|{EIGHT},2", {}, ("cutoff",), ["2", "2"]),
    "a repeated heading may come first": (f"v,{WIDE},v|1,{EIGHT},2", {}, ("tp",), ["5", "15"]),
    "shared margins": (
        "diseased,healthy,tp_A,tn_A,tp_B,tn_B|20,30,5,6,7,8",
        {},
        ("diseased", "tn"),
        ["20,6", "20,8"],
    ),
    **{
        f"a {role} under the last name": (f"A,,,,B|{TWICE},{role}|{EIGHT},Li", {}, (role,), rows)
        for role, rows in [
            ("study", ["Li", "Li"]),
            ("year", ["Li", "Li"]),
            ("test", ["Li,A", "Li,B"]),
            ("cutoff", ["", "Li"]),
        ]
    },
    "a heading in both tiers": (f"cutoff,A,,,,B|cutoff,{TWICE}|2,{EIGHT}", {}, ("cutoff",), ["2", "2"]),
    "a heading in the upper tier": (f"cutoff,A,,,,B|,{TWICE}|2,{EIGHT}", {}, ("cutoff",), ["2", "2"]),
    "a heading under no name": (f",A,,,,B|cutoff,{TWICE}|2,{EIGHT}", {}, ("cutoff",), ["2", "2"]),
    "a heading under another word": (f"Design,A,,,,B|cutoff,{TWICE}|2,{EIGHT}", {}, ("cutoff",), ["2", "2"]),
    "a test that is not reported": (f"study,{WIDE}|Li,–,NR,nd,NA,5,,,", {}, ("test", "tp"), ["B,5"]),
    "shared margins report no test": (
        "diseased,healthy,tp_A,tn_A,tp_B,tn_B|20,30,,,7,8",
        {},
        ("test",),
        ["B"],
    ),
    "a study with no test stays once": (f"study,{WIDE}|Li,,,,,,,,", {}, ("study", "test"), ["Li,A"]),
}


@pytest.mark.parametrize(("text", "keys", "roles", "rows"), **cases(STACKED))
def test_each_test_has_its_own_columns_and_the_shared_ones(text, keys, roles, rows):
    assert by_role(read(text, **keys), *roles) == rows


def test_the_stacked_table_keeps_headings_rows_and_faults():
    found = read(f"study,{REPORTED},lot_B||Li,5,6,7,8,c|Wu,,,9,10", separator=";")
    assert (
        written(found.table)
        == "study,sens_A / sens_B,spec_A / spec_B,lot_B,test|Li,5,6,,A|Li,7,8,c,B|Wu,9,10,,B"
    )
    assert (list(found.table.numbers), found.table.separator) == ([3, 3, 4], ";")
    assert placed(found.problems) == [(messages.RowTooShort(), 4, None)]


HEADINGS = {
    "unread in every block": (f"{REPORTED},lot_A,lot_B", "sens_A / sens_B,spec_A / spec_B,lot,test"),
    "empty headings are shared": (f"{REPORTED},,", "~,~,sens_A / sens_B,spec_A / spec_B,test"),
    "two tiers": ("A,,,B,,|sens,spec,lot,sens,spec,lot", "A sens / B sens,A spec / B spec,lot,test"),
    "names beneath": ("sens,,spec,|A,B,A,B", "sens A / sens B,spec A / spec B,test"),
}


@pytest.mark.parametrize(("header", "headings"), **cases(HEADINGS))
def test_the_headings_of_the_stacked_columns(header, headings):
    assert ",".join(column.heading or "~" for column in read(f"{header}|5,6,7,8").table.columns) == headings


def inconsistent(fault):
    return messages.SideBySideInconsistent(fault), None


REFUSED = {
    "a count of no test": (f"{WIDE},tn,fn", (messages.SideBySideUnnamed(["tn", "fn"]), "tn")),
    "a count of no test, twice": (f"{WIDE},tn,tn", (messages.SideBySideUnnamed(["tn", "tn"]), "tn")),
    "a shared count completes no block": (
        f"{counts('A')},tp_B,fp_B,fn_B,tn",
        (messages.SideBySideUnnamed(["tn"]), "tn"),
    ),
    "the first of two faults": (
        f"{counts('A')},tp_B,tn_B,tp_C",
        inconsistent(messages.IncompleteBlock("B", ("fn", "fp"))),
    ),
    "a role twice in a block": (
        f"{WIDE},TP_B",
        inconsistent(messages.RoleInSeveralColumns("tp", ("tp_B", "TP_B"))),
    ),
    "a shared role twice": (
        f"study,Study,{WIDE}",
        inconsistent(messages.RoleInSeveralColumns("study", ("study", "Study"))),
    ),
}


@pytest.mark.parametrize(("header", "fault"), **cases(REFUSED))
def test_unclear_blocks_are_refused_and_the_first_is_suggested(header, fault):
    with pytest.raises(NeedsSettings) as raised:
        read(f"|{header}|{EIGHT}")
    assert placed(raised.value.problems) == [(fault[0], 2, fault[1])]
    assert raised.value.problems[0].suggestions == [{"columns": {cell: f"{cell}_A" for cell in CELLS}}]


@pytest.mark.parametrize("form", ["{} A (%)", "A {} %"])
def test_accuracies_are_all_in_percent_or_none(form):
    with pytest.raises(NeedsSettings) as raised:
        read(f"{form.format('sens')},{form.format('spec')},sens_B,spec_B|5,6,7,8")
    assert raised.value.problems[0].cause == messages.SideBySideInconsistent(messages.MixedPercentSigns())


def test_percent_signs_elsewhere_do_not_matter():
    assert read(f"{REPORTED},women %|5,6,7,8,9").kind == "reported"
    assert read(f"{counts('A', form='{cell} {name} (n %)')},{counts('B')}|{EIGHT}").kind == "counts"
