"""Drive cycles in xlsx workbooks, which openpyxl writes."""
import datetime
import io
import zipfile

import pytest

openpyxl = pytest.importorskip("openpyxl")

HEADER = ["Time (s)", "Speed (km/h)", "Grade (%)"]
ROWS = [[0, 0, 4], [10, 18.125, 4], [70, 18.125, -1.5], [80, 0, 0]]


def workbook(sheets, formats={}, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for column, code in formats.items():
            for cell in sheet[column]:
                cell.number_format = code
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_sheet_xml(book, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(saved, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return saved.getvalue()


@pytest.fixture
def drive(simrun, ramp):
    """Returns the arguments that drive a shuttle through a file."""
    def arguments(content, *settings):
        simrun.write("cycle.xlsx", content)
        simrun.write("s.toml", f'extends = "{ramp.parent}/vehicles/shuttle.toml"\n'
                     '[profile]\nfile = "cycle.xlsx"\n' + "\n".join(settings))
        return "s.toml"
    return arguments


@pytest.fixture
def energy_j(simrun, drive):
    def run(content, *settings):
        with simrun.log(drive(content, *settings)) as log:
            return log["summary"].attrs["energy_j"]
    return run


@pytest.fixture
def expected_j(energy_j):
    return energy_j("\n".join(",".join(map(str, row)) for row in [HEADER, *ROWS]))


def test_a_sheet_drives_like_its_csv(energy_j, expected_j):
    titled = [["Yard loop"], [], [None, *HEADER], *([None, *row] for row in ROWS)]
    assert energy_j(workbook({"Notes": [["By", "hand"], ["On", "Monday"]], "Loop": titled})) \
        == expected_j


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("start", [datetime.datetime(2024, 2, 29, 23, 59), datetime.timedelta()])
def test_formats_say_what_numbers_mean(energy_j, expected_j, start, from_1904):
    rows = [[start + datetime.timedelta(seconds=s), kmh, percent / 100] for s, kmh, percent in ROWS]
    book = workbook({"Loop": [["Time", *HEADER[1:]], *rows]}, {"B": '0.0" km/h"', "C": "0.0%"},
                    from_1904)
    assert energy_j(book) == expected_j


def test_sheets_are_chosen_by_name_and_never_silently(simrun, drive, energy_j, expected_j):
    book = workbook({"Short": [HEADER, *ROWS[:2]], "Yard loop": [HEADER, *ROWS]})
    assert energy_j(book, 'sheet = "yard LOOP"') == expected_j
    said = simrun("run", drive(book), "-o", "out.h5").stderr
    assert "cycle.xlsx[Short]" in said and "'Yard loop'" in said and "`sheet`" in said
    assert "reproduced" in simrun("replay", "out.h5").stdout
    assert "did you mean 'Short'?" in simrun.refusal("run", drive(book, 'sheet = "Shrt"'))


@pytest.mark.parametrize("spoil, cause", [
    (lambda book: workbook({"A": [HEADER, *ROWS, [90, "=B2+1", 0]]}), "xlsx[A]:6: column 2"),
    (lambda book: workbook({"A": [HEADER, *ROWS[:2]], "B": [HEADER, *ROWS, [9] * 4]}), "[B]:6"),
    (lambda book: book[:-100], "damaged or cut short"),
    (lambda book: with_sheet_xml(book, lambda xml: xml.replace(b'r="5"', b'r="2000000"')), "row"),
    (lambda book: with_sheet_xml(book, lambda xml: xml.replace(b'"C5"', b'"ZZZ5"')), "cell"),
    (lambda book: with_sheet_xml(book, lambda xml: b"<a>" * 99 + b"</a>" * 99), "limit of 64"),
    (lambda book: book.replace(b"xl/workbook.xml", b"xl/workbook.bin"), "xlsb"),
], ids=["formula", "longest", "cut", "row", "column", "nesting", "xlsb"])
def test_bad_workbooks_are_refused(simrun, drive, spoil, cause):
    assert cause in simrun.refusal("run", drive(spoil(workbook({"A": [HEADER, *ROWS]}))))
