import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stokesweb.errors import InputError
from stokesweb.io.spreadsheet import MAX_BYTES, read
from stokesweb.parameters.source_table import SourceTable

ROWS = ((-1.5, 0, 1, -0.5), (1.25, 0.125, 1.125, 0.5))
BODY = "-1.5,0,1,-0.5\n1.25,0.125,1.125,0.5\n"
CLEAN = "x,y,h,delta\n" + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(encoding, ending):
    assert read(("Carène – essai\n" + EUROPEAN).replace("\n", ending).encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        "Hull 2, 2024\n\n" + BODY,
        "Hull 2, 2024,,\n,,,\n" + CLEAN + ",,,\n\n",
        "Columns are x, y, h and delta\n" + CLEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace(";", "\t"),
        EUROPEAN.partition("\n")[2],
        "# " + CLEAN.replace(",", "   "),
        "# Mind the signs!\n" + CLEAN + "# 9,9,9,9\n",
        CLEAN.replace("-", "−").replace(",", " ,\u00a0").replace("\n", ",\n"),
        " X (m),Y [m],Depth (m),Δ\n" + BODY,
        "x,y,h,delta\nm,m,m,m²\n" + BODY,
        CLEAN.replace("-0.5\n", "-0.5\nx,y,h,delta\n"),
        'DELTA,H,y,x\n"-0,5",1,0,"-1,5"\n"0,5","1,125","0,125","1,25"',
        ",x,y,h,delta\n0,(1.5),0,1,0.5-\n1,1.25,0.125,1.125,5E-01",
        "name,x,y,h,delta\nbow,-1.5,0,1,-0.5\nstern,1.25,0.125,1.125,0.5\nTotal,-0.25,0.125,2.125,0",
        "|x|y|h|delta|\n|-|-|-|-|\n|-1.5|0|1|-0.5|\n|1.25|0.125|1.125|0.5|",
    ],
)
def test_files_as_people_save_them(text):
    assert read(text.encode()) == ROWS


@pytest.mark.parametrize(
    "row", ['"1,250",0,900,"-2,500.5"', "1.250;0;900;-2.500,5", "1 250;0;900;-2'500,5"]
)
def test_marks_for_thousands(row):
    assert read(row.encode()) == ((1250, 0, 900, -2500.5),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;y;h;delta\n1,000;0;1;-1", "'1,000' in row 2, which is ambiguous"),
        ("0;0;1;-0,5\n1.250;0;1;1", "'1.250' in row 2, which is ambiguous"),
        ("Title\n\nx,y,h,delta\n0,0,1,-0,5", "5 values in row 4.*semicolons"),
        ("x,y,h,delta,note\n0,0,1,-0,5,", "row 2.*decimal commas"),
        ("x,y,h\n0,0,1", "no columns for delta .* row 1"),
        ("x,y,z,delta\n0,0,-1,1", "no columns for h .* row 1"),
        ("x,y,h,depth,delta\n0,0,1,2,1", "2 columns for h"),
        ("x (m),y (m),h (cm),delta\n0,0,1,1", "different units in row 1"),
        ("x,y,h,delta\nm,m,cm,\n0,0,1,1", "different units in row 2"),
        ("a,b,c,d\n0,0,1,1", "row 1, neither headings nor four numbers"),
        ("0,O,l,1\n0,0,1,1", "row 1, neither headings nor four numbers"),
        (CLEAN + "#REF!,0,1,1", "x = '#REF!' in row 4"),
        (CLEAN + "0,0,1", "delta = '' in row 4"),
        (CLEAN + "0,0,10²,1", "h = '10²' in row 4"),
        (CLEAN + "0,0,-1,1", "h = '-1' in row 4, which is out of range"),
        ("id,x,y,h,delta\n#1,0,0,1,1\n2,1,0,1,1", "row 2 .* a label, or a comment"),
        ("", "0 rows"),
        ("0,0,1,1\n" * 33, "33 rows"),
        ("PK\x03\x04", "Save the sheet as CSV"),
        pytest.param(" " * (MAX_BYTES + 1), "too large", id="large"),
    ],
)
def test_refusals_name_the_row_and_the_cause(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text.encode())
    assert list(refusal.value.problems) == ["sources"]


ROW = st.tuples(*(st.floats(low, 999) for low in (-999, -999, 0.001, -999)))


@given(st.lists(ROW, min_size=1, max_size=5), st.permutations(range(4)), st.sampled_from(";\t"))
def test_any_table_survives_decimal_commas_and_reordering(rows, order, separator):
    cells = [("X", "Y", "H", "Delta"), *([f"{value:.16e}" for value in row] for row in rows)]
    text = "\n".join(separator.join(row[i] for i in order) for row in cells)
    assert read(text.replace(".", ",").encode("utf-16")) == tuple(rows)


PIECES = st.sampled_from([*',;\t |\n\r"#-.()01\0', "x", "h", "delta", "1,000", "m", "1e999", CLEAN])


@settings(max_examples=400)
@given(st.binary(max_size=60) | st.lists(PIECES, max_size=25).map(lambda p: "".join(p).encode()))
def test_anything_gives_a_valid_table_or_one_line(data):
    try:
        rows = read(data)
    except InputError as error:
        rows, message = None, str(error)
    if rows is None:
        assert len(message.splitlines()) == 1
        assert len(message) < 400
    else:
        assert SourceTable().read(SourceTable().spell(rows)) == rows
