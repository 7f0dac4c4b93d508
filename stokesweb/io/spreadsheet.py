"""The table of sources from a CSV file, as spreadsheets, scripts and people write one."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.parameters.source_table import COLUMNS, HEADINGS, MOST_ROWS, Row, read_row

MAX_BYTES = 100_000

_LENGTHS = ("x", "y", "h")
_HEADING = re.compile(r"[#%\s]*([^\s(\[]+)\s*(?:[(\[](?P<unit>[^()\[\]]*)[)\]])?")
_WANTED = "Allowed: the headings x, y, h and delta in any order, or just those four columns."
_SEPARATORS = "\t;,| "
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_NUMERIC = re.compile(r"[^\w]{0,3}\d[\d.,' ]*(e\W?\d+)?\W?", re.IGNORECASE)
_GROUPED = re.compile(r"\W?[1-9]\d{0,2}(?P<group>[.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_RULE = re.compile(r"[-:=_ ]*|```\w*")
_ERROR = re.compile(r"#\S+[!?]|#N/?[A-Z]")
_SUMMARY = re.compile(r"((grand |sub)?tota+l\w*|sum(me|ma)?|somm[ae]|gesamt|mean|average):?")
_UNIT = re.compile(r"\W*(?P<unit>[cmk]?m|ft|in|l|met(?:re|er)s?|)\W*")
_TWO_WAYS = re.compile(r"\W?[1-9]\d{0,2}([.,])\d{3}")


class _TextRow(NamedTuple):
    number: int
    """Counted as a spreadsheet does, with titles and blank rows."""
    cells: list[str]

    @property
    def names(self) -> list[str | None]:
        """The column that each cell would name, if this were the line of headings."""
        found = (_HEADING.fullmatch(cell.lower()) for cell in self.cells)
        return [HEADINGS.get(match[1]) if match else None for match in found]

    @property
    def named(self) -> int:
        return len(set(self.names) - {None})

    @property
    def numbers(self) -> int:
        return sum(bool(_NUMERIC.fullmatch(cell)) for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "%")) and not _ERROR.fullmatch(self.cells[0])

    @property
    def is_summary(self) -> bool:
        return any(_SUMMARY.fullmatch(cell.lower()) for cell in self.cells)


def read(data: bytes) -> tuple[Row, ...]:
    """The rows (x, y, h, δ) of a file. Raises `InputError`, naming the row and the cause."""
    try:
        text = _decode(data)
        separator, lines = max(_readings(text), key=lambda reading: _fit(*reading))
        table = dict(_table(lines, separator))
        if not 1 <= len(table) <= MOST_ROWS:
            raise BadValueError(f"has {len(table)} rows of numbers. Allowed: 1 to {MOST_ROWS}.")
        every = [cell for cells in table.values() for cell in cells]
        return tuple(
            read_row([_plain(_signed(cell), every, number) for cell in cells], number)
            for number, cells in table.items()
        )
    except BadValueError as error:
        raise InputError({"sources": f"The file of sources {str(error).rstrip('.')}."}) from None


def _decode(data: bytes) -> str:
    if len(data) > MAX_BYTES:
        raise BadValueError(f"is too large. Allowed: up to {MAX_BYTES} bytes.")
    if data.startswith(_WORKBOOKS):
        raise BadValueError("is a workbook or an archive. Save the sheet as CSV.")
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Code pages agree on digits, so a wrong guess can spoil only words.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0").translate(_INVISIBLE).replace("’", "'")
    if "\0" in text:
        raise BadValueError("is not text, or is cut short. Save it as CSV.")
    # Wide digits and unusual spaces become plain, but 10² must not become 102.
    return "".join(
        letter if unicodedata.category(letter) == "No" else unicodedata.normalize("NFKC", letter)
        for letter in text
    )


def _readings(text: str) -> Iterator[tuple[str, list[_TextRow]]]:
    """The lines that are not blank, as each possible separator splits them."""
    for separator in _SEPARATORS:
        source = io.StringIO(text.replace("\t", " ") if separator == " " else text, newline=None)
        rows = csv.reader(source, delimiter=separator, skipinitialspace=True)
        try:
            lines = [_TextRow(n, [cell.strip() for cell in row]) for n, row in enumerate(rows, 1)]
        except csv.Error as error:
            raise BadValueError(f"cannot be read at row {rows.line_num}: {error}") from None
        if separator == " ":  # a comment sign before the headings is not a column
            lines = [
                _TextRow(line.number, line.cells[1:])
                if line.cells[:1] in (["#"], ["%"]) and line.named == len(COLUMNS)
                else line
                for line in lines
            ]
        yield separator, [line for line in lines if not all(map(_RULE.fullmatch, line.cells))]


def _fit(separator: str, lines: list[_TextRow]) -> tuple[bool, bool, int]:
    """How well a separator suits a file. Of equals, the first in `_SEPARATORS` is taken."""
    lines_of_data = [line for line in lines if not line.is_comment and line.numbers > 1]
    return (
        bool(lines_of_data) and any(line.named == len(COLUMNS) for line in lines),
        any(line.numbers >= len(COLUMNS) for line in lines_of_data),
        len(lines_of_data) or max((line.named for line in lines), default=0),
    )


def _table(lines: list[_TextRow], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's number, and its cells in the order of `COLUMNS`."""
    headings, body = _split(lines)
    names = headings.names
    if body and _gives_units(body[0], headings):
        body = body[1:]
    for line in lines:
        if line.numbers > len(COLUMNS) and not names[0] and re.fullmatch(r"#\d+", line.cells[0]):
            fault = f"starts row {line.number} with {quote(line.cells[0])}: a label, or a comment?"
            raise BadValueError(f"{fault} Remove the # or the row.")
    for line in body:
        # Files that were joined repeat their headings.
        if line.names != names and not line.is_summary:
            _check_width(line, headings, separator)
            cells = line.cells + [""] * len(names)
            yield line.number, [cells[names.index(name)] for name in COLUMNS]


def _split(lines: list[_TextRow]) -> tuple[_TextRow, list[_TextRow]]:
    """The headings, given or implied, and the rows under them. Titles and comments are dropped."""
    rows = [line for line in lines if not line.is_comment]
    start = next((line.number for line in rows if line.numbers > 2), float("inf"))
    above = [line for line in lines if line.number < start]
    headings = max(reversed(above), key=lambda line: line.named, default=None)
    if headings and headings.named > 1 and (headings in rows or headings.named > 2):
        _check_headings(headings)
        return headings, [line for line in rows if line.number > headings.number]
    for line in above:
        if line in rows and (line.numbers > 1 or sum(map(bool, line.cells)) >= len(COLUMNS)):
            shown = quote(", ".join(line.cells))
            raise BadValueError(
                f"has {shown} in row {line.number}, neither headings nor four numbers. {_WANTED}"
            )
    body = [line for line in rows if line.number >= start]
    margin = min((next(i for i, c in enumerate(line.cells) if c) for line in body), default=0)
    return _TextRow(0, [""] * margin + list(COLUMNS)), body


def _check_headings(line: _TextRow) -> None:
    for name in COLUMNS:
        if (count := line.names.count(name)) != 1:
            shown = quote(", ".join(filter(None, line.cells)))
            raise BadValueError(
                f"has {count or 'no'} columns for {name} among the headings in row {line.number}, "
                f"{shown}. {_WANTED}"
            )
    lengths = (line.cells[line.names.index(name)] for name in _LENGTHS)
    _check_units([_HEADING.fullmatch(cell.lower()) for cell in lengths], line)


def _gives_units(line: _TextRow, headings: _TextRow) -> bool:
    pairs = zip(line.cells, headings.names, strict=False)
    units = [_UNIT.fullmatch(cell.lower()) for cell, name in pairs if name in _LENGTHS]
    if line.numbers or not all(units):
        return False
    _check_units(units, line)
    return True


def _check_units(found: list[re.Match[str] | None], line: _TextRow) -> None:
    if len({match["unit"] for match in found if match} - {None, ""}) > 1:
        raise BadValueError(f"gives x, y and h different units in row {line.number}. Use one unit.")


def _check_width(line: _TextRow, headings: _TextRow, separator: str) -> None:
    """Refuse a row whose cells may have slipped from under their headings."""
    width = max(index for index, cell in enumerate(headings.cells, 1) if cell)
    spare = (cell for cell, name in zip(line.cells, headings.names, strict=False) if not name)
    may_be_split = separator == "," and len(line.cells) > len(headings.cells)
    beyond = next(filter(None, line.cells[width:]), "")
    if (beyond and not beyond.startswith("#")) or (may_be_split and any(map(str.isdigit, spare))):
        cause = "Give every column a heading"
        if separator == ",":
            cause += ", and with decimal commas put semicolons between the columns"
        count = max(width + 1, *(index for index, cell in enumerate(line.cells, 1) if cell))
        raise BadValueError(
            f"has {count} values in row {line.number}, for {width} columns. {cause}."
        )


def _signed(cell: str) -> str:
    """An accountant's negative, (1.5) or 1.5-, in the usual form."""
    return re.sub(r"^(?:\(([\d.,' ]+)\)|([\d.,' ]+)-)$", r"-\1\2", cell)


def _marks(cell: str) -> tuple[str, str]:
    """A number's decimal mark and its mark for thousands, where it leaves no doubt of them."""
    if _TWO_WAYS.fullmatch(cell):
        return "", ""
    grouped = _GROUPED.fullmatch(cell)
    thousands = grouped["group"] if grouped else ""
    return "".join(re.findall("[.,]", cell.replace(thousands, ""))), thousands


def _plain(cell: str, every: list[str], number: int) -> str:
    """A number without marks for thousands. ``every`` number of the file helps to read 1,250."""
    either = _TWO_WAYS.fullmatch(cell)
    if not either:
        return cell.replace(_marks(cell)[1], "")
    mark, whole = either[1], cell.replace(either[1], "")
    decimal, thousands = map(set, zip(*(_marks(_signed(each)) for each in every), strict=True))
    if mark in thousands - decimal:
        return whole
    if mark not in thousands and (mark in decimal or (mark == "." and "," not in decimal)):
        return cell.replace(",", ".")
    raise BadValueError(
        f"has {quote(cell)} in row {number}, which is ambiguous: write {whole} or {cell}0"
    )
