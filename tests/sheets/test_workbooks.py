import datetime
import zipfile

import openpyxl
import pytest
import xlwt

import femjoint as fj
from femjoint.sheets import read_sheet
from femjoint.units import Length, Position, Units

ROWS = [["Bracket"], [], ["ID", "X (in)", "Y", "Dia"], [1, 1, 1.25, 2], [2.0, "7/8", 0]]
EXPECTED = [(4, {"name": "1", "x": 25.4, "y": 1.25, "diameter": 2}), (5, {"name": "2", "x": 22.225, "y": 0})]


def read(path, sheet=None):
    columns = {"name": str, "x": Position, "y": Position, "diameter": Length}
    rows = read_sheet(path, columns, ("x", "y"), Units.named("N-mm"), sheet=sheet)
    return [(number, pytest.approx(values)) for number, values in rows]


def xlsx(folder, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "bolts.xlsx")
    return folder / "bolts.xlsx"


def xls(folder, Bolts):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bolts")
    for i, row in enumerate(Bolts):
        for j, value in enumerate(row):
            (sheet.row(i).set_cell_error if value == "#DIV/0!" else sheet.row(i).write)(j, value)
    book.save(str(folder / "bolts.xls"))
    return folder / "bolts.xls"


def ods(folder, Bolts):
    def cell(value):
        if value == "#DIV/0!":
            return '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row)) or cell('')}</table:table-row>" for row in Bolts
    )
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    with zipfile.ZipFile(folder / "bolts.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="Bolts">{rows}</table:table>'
            "</office:document-content>",
        )
    return folder / "bolts.ods"


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_each_format_gives_the_table(tmp_path, save):
    assert read(save(tmp_path, Bolts=ROWS)) == EXPECTED


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_an_error_cell_is_not_taken_for_an_empty_one(tmp_path, save):
    with pytest.raises(fj.InputError, match=r"sheet 'Bolts': row 6: column 'Dia'.*error"):
        read(save(tmp_path, Bolts=[*ROWS, [3, 0, 0, "#DIV/0!"]]))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (datetime.date(2024, 7, 8), "a date"),
        (True, "TRUE"),
        ("=1+1", "never calculated"),
        ("1,250", "ambiguous"),
    ],
)
def test_cells_that_are_no_numbers_are_named(tmp_path, value, message):
    with pytest.raises(fj.InputError, match=f"row 6.*{message}"):
        read(xlsx(tmp_path, Bolts=[*ROWS, [3, 0, 0, value]]))


def test_a_sheet_must_be_chosen_when_several_fit(tmp_path):
    path = xlsx(tmp_path, Old=[["x", "y"], [9, 9]], New=ROWS)
    with pytest.raises(fj.InputError, match="'Old', 'New' could each be meant"):
        read(path)
    with pytest.raises(fj.InputError, match="did you mean 'New'"):
        read(path, "Neww")
    assert read(path, "new") == EXPECTED
    group = {
        "file": path.name,
        "sheet": "New",
        "fastener": {"law": {"type": "linear", "k": 1}},
        "load": {"fy": 1},
    }
    model = fj.build_model({"format": 1, "units": "N-mm", "group": group}, tmp_path)
    assert fj.solve(model).fastener_names == ["1", "2"]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_damaged_workbook_gets_a_message(tmp_path, save):
    path = save(tmp_path, Bolts=ROWS)
    path.write_bytes(path.read_bytes()[:600])
    with pytest.raises(fj.InputError, match="cannot be read as a workbook"):
        read(path)
