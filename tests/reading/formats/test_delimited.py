"""Delimited text: its encoding, its separator, its cells and its limits."""

import random

import pytest
from diagnostics import causes, kinds, refused
from helpers import read

from screening.messages.reading import formats as messages
from screening.problems import InputError
from screening.reading import formats, size_limits
from screening.reading.account import NeedsSettings
from screening.reading.formats import delimited


@pytest.mark.parametrize(
    ("start", "suffix", "expected"),
    [
        (b"PK\x03\x04", ".csv", "workbook"),
        (b"\xd0\xcf\x11\xe0", ".csv", "workbook"),
        (b"PAR1", ".dta", "parquet"),
        (b"<stata_dta>", ".sav", "Stata"),
        (b"$FL2", ".csv", "SPSS"),
        (b"$FL3", ".csv", "SPSS"),
        (bytes(12) + b"\xc2\xea\x81\x60", ".csv", "SAS"),
        (b"HEADER RECORD*******LIB", ".csv", "SAS transport"),
        (b"RDX2\n", ".csv", "R"),
        (b"RDX3\n", ".csv", "R"),
        (b"PK,tp", ".xlsx", "text"),
        *((b"x", suffix, "parquet") for suffix in (".parquet", ".PQ")),
        *((b"x", suffix, "SPSS") for suffix in (".sav", ".zsav")),
        *((b"x", suffix, "R") for suffix in (".rda", ".RData", ".rds")),
        (b"x", ".sas7bdat", "SAS"),
    ],
)
def test_a_format_is_known_by_its_first_bytes_or_else_its_suffix(start, suffix, expected, tmp_path):
    (tmp_path / f"t{suffix}").write_bytes(start + b"more")
    found = formats.detect_format(tmp_path / f"t{suffix}")
    assert (found.program or found.module) == expected


@pytest.mark.parametrize("suffix", ["tsv", "tab", "txt", "xlsm", "xls", "ods"])
def test_text_is_read_under_other_suffixes(suffix, tmp_path):
    (account,) = read(tmp_path, {f"t.{suffix}": "tp\tfp\tfn\ttn\n5\t1\t2\t9"}).accounts
    assert (account.kind, account.form[0]) == ("counts", messages.DelimitedText("utf-8", "\t"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_outweighs_the_settings(encoding):
    data = "\ufeffé,b".encode(encoding)
    assert delimited.decode(data, delimited.encoding_of([data], "cp1251")) == "é,b"


@pytest.mark.parametrize(
    ("chunks", "stated", "expected"),
    [
        pytest.param([], None, "utf-8", id="empty"),
        pytest.param([b"ab"], "cp1251", "cp1251", id="stated"),
        pytest.param([b"ab"], "utf-16", "utf-16", id="stated, of wide characters"),
        pytest.param([b"a\0b\0"], None, "utf-16-le", id="zeros after"),
        pytest.param([b"\0a\0b"], None, "utf-16-be", id="zeros before"),
        pytest.param([b"a\0b\0cdefgh"], None, "utf-8", id="a fifth are zeros"),
        pytest.param([b"a\0b\0cdefg"], None, "utf-16-le", id="over a fifth are zeros"),
        pytest.param([b"a\0" * 20_000], None, "utf-16-le", id="long"),
        pytest.param([b"a\xc3", b"\xa9"], None, "utf-8", id="a letter across chunks"),
        pytest.param([b"a", b"\xe9b"], None, "cp1252", id="an accent in a later chunk"),
        pytest.param([b"a\xe9"], None, "cp1252", id="an accent at the very end"),
    ],
)
def test_the_encoding_without_a_mark(chunks, stated, expected):
    assert delimited.encoding_of(chunks, stated) == expected


@pytest.mark.parametrize("name", ["klingon", "hex", "undefined"])
def test_an_encoding_must_be_one_of_text(name):
    with refused(messages.UnknownEncoding, name=name):
        delimited.encoding_of([b"a"], name)


def test_the_wrong_encoding_is_placed_at_its_line():
    with pytest.raises(NeedsSettings) as raised:
        delimited.decode(b"a\nb\n\xe9c\nd\n", "utf-8")
    assert raised.value.problems[0][:3] == (messages.WrongEncoding("utf-8"), None, 3)


def test_only_the_start_of_a_file_may_end_within_a_letter():
    assert delimited.decode(b"a\xc3", "utf-8", final=False) == "a"
    with refused(messages.WrongEncoding):
        delimited.decode(b"a\xc3", "utf-8")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"abcdef\r\ng\rh\x1a", "abcdef\r\ng\rh"),
        (b"abcdef\ng\0", messages.NotText()),
        (b"a\xe9b", messages.WrongEncoding("utf-8")),
    ],
)
def test_a_file_read_in_parts_gives_what_it_gives_whole(data, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "LINE_BYTES", 3)
    (tmp_path / "t").write_bytes(data)
    if isinstance(expected, str):
        assert delimited.decode(data, "utf-8") == expected
        assert list(delimited.lines_of(tmp_path / "t", "utf-8")) == expected.splitlines(keepends=True)
    else:
        with pytest.raises(InputError) as raised:
            list(delimited.lines_of(tmp_path / "t", "utf-8"))
        assert causes(raised) == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sep=;\na,b\nc,d", ";"),
        ('"sep=|"\ra,b\rc,d', "|"),
        ("sep=:\na;b\nc;d", ","),
        ("sep=;x\na,b\nc,d", ","),
        ("a,b\nc,d\nsep=;\n", ","),
        ("1,5;2\n3,5;4", ";"),
        ("a;b\tc\nd;e\tf", "\t"),
        ("a,b|c\nd,e|f", "|"),
        ("a;b\nc,d\ne,f", ","),
        ("a;b,1\nc;d;e,2\nf;g,3", ","),
        ("a b\nc d", " "),
        ("a b\nc", ","),
        ("a;b;c\nd;e\nf;g\nh;i,j\nk;l,m", ";"),
        ("a b\nc d\ne;f", ";"),
        ('"a,b" c\n"d,e" f', " "),
        ('"a"x;b\nc;d', ";"),
    ],
)
def test_the_separator_cuts_the_most_lines_alike(text, expected):
    assert delimited.separator_of(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("  a   b \n c d ", {1: ["a", "b"], 2: ["c", "d"]}),
        ('"a" ; "b;c"  \nd;e', {1: ["a", "b;c"], 2: ["d", "e"]}),
        ('"a ""b"" c",d', {1: ['a "b" c', "d"]}),
        ('a,"b\nc"\n\nd,e', {1: ["a", "b\nc"], 4: ["d", "e"]}),
        (
            "a|b\n:--- | ---:\n===|\n___|___\n--|--\n---|c\n---d|---",
            {1: ["a", "b"], 5: ["--", "--"], 6: ["---", "c"], 7: ["---d", "---"]},
        ),
    ],
    ids=["spaces", "padded quotes", "inner quotes", "two lines", "ruled lines"],
)
@pytest.mark.parametrize("part", [2, 1000])
def test_cells_are_cut_and_rows_numbered_as_in_an_editor(text, expected, part, monkeypatch):
    monkeypatch.setattr(size_limits, "LINE_BYTES", part)
    grid = delimited.grid(text)
    assert dict(zip(grid.numbers, grid.rows, strict=True)) == expected


@pytest.mark.parametrize(("most", "kept"), [(2, 1), (9, 2)])
def test_the_start_of_a_text_keeps_only_whole_rows(most, kept, monkeypatch):
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 1)
    assert delimited.grid('a,b\nc,d\ne,"f', most).rows == [["a", "b"], ["c", "d"]][:kept]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"c"x,d', messages.MisplacedQuote()),
        ('c,"d\ne', messages.MisplacedQuote()),
        ("c,d,e", messages.TooManyColumns(2)),
        ("c," + "d" * (2**20 + 1), messages.CellTooLong()),
    ],
    ids=["stray quote", "open quote", "wide", "long"],
)
def test_a_faulty_record_is_refused_at_its_first_line(line, cause, monkeypatch):
    monkeypatch.setattr(size_limits, "COLUMNS", 2)
    with pytest.raises(InputError) as raised:
        delimited.grid(f"a,b\n{line}")
    assert raised.value.problems[0][:3] == (cause, None, 2)


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("ends_last", [True, False])
@pytest.mark.parametrize("row", ["a,b", 'a,"b\nc"'])
def test_a_table_may_reach_the_limit_of_rows_but_not_pass_it(end, ends_last, row, monkeypatch):
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 2)
    assert len(delimited.grid(end.join([row] * 2) + end * ends_last).rows) == 2
    with refused(messages.TooManyRows, limit=2):
        delimited.grid(end.join([row] * 3) + end * ends_last)


def test_a_table_may_reach_the_limit_of_bytes_but_not_pass_it(tmp_path, monkeypatch):
    text = "tp,fp,fn,tn\n5,1,2,9"
    monkeypatch.setattr(size_limits, "TABLE_BYTES", len(text))
    assert not read(tmp_path, {"t.csv": text}).refused
    assert kinds(read(tmp_path, {"t.csv": text + "\n"})) == {messages.TextTooLarge}


@pytest.mark.parametrize(
    ("study", "heading", "remark", "examples"),
    [("Müller", "note", "x", ["Müller"]), ("Lee", "né", "x", ["né"]), ("Lee", "note", "café", [])],
    ids=["a name", "a heading", "an unread cell"],
)
def test_a_guessed_encoding_is_warned_of_where_it_matters(study, heading, remark, examples, tmp_path):
    text = f"study,tp,fp,fn,tn,{heading}\n{study},5,1,2,9,{remark}"
    found = causes(read(tmp_path, {"t.csv": text.encode("cp1252")}), messages.EncodingGuessed)
    assert found == [messages.EncodingGuessed(examples)] * bool(examples)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("encoding", "letters"), [("cp1252", "éüñ"), ("cp1251", "жщя"), ("utf-8", "éжŁ")])
def test_a_stated_encoding_is_used_and_never_called_a_guess(seed, encoding, letters, tmp_path):
    draw = random.Random(seed)
    name, separator = "M" + "".join(draw.choices(letters, k=4)), draw.choice(",;\t|")
    data = f"study,tp,fp,fn,tn\n{name},5,1,2,9".replace(",", separator).encode(encoding)
    unstated = read(tmp_path, {"t.csv": data})
    assert (messages.EncodingGuessed in kinds(unstated)) == (encoding != "utf-8")
    settings = draw.choice(["encoding: %s", "files: {t.csv: {encoding: %s}}"]) % encoding
    stated = read(tmp_path, {"dataset.yaml": settings})
    assert (stated.evidence.samples[0].study, stated.problems) == (name, [])
    assert stated.accounts[0].form[0] == messages.DelimitedText(encoding, separator)
