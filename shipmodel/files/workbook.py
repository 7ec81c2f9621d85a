"""The cells of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from shipmodel.errors import InputError

MAX_UNPACKED_BYTES = 400_000_000
MAX_CELLS = 20_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BUILTIN_PERCENT_FORMATS = {"9", "10"}


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def sheets(content: bytes, file_name: str) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each sheet's name and rows. A cell shown as a percentage comes as text such as "15%"."""
    try:
        percent_cells = (
            _inspect(zipfile.ZipFile(io.BytesIO(content))) if content.startswith(_ZIP) else {}
        )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column in percent_cells.get(name, ()):
                if (
                    row < len(rows)
                    and column < len(rows[row])
                    and isinstance(rows[row][column], float)
                ):
                    rows[row][column] = f"{100 * rows[row][column]:.10f}%"
            yield name, rows
    except InputError as error:
        raise InputError(f"{file_name} {error}") from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        ElementTree.ParseError,
        KeyError,
        RuntimeError,
    ) as error:
        raise InputError(f"{file_name} is not a workbook that can be read: {error}") from None


def _inspect(archive: zipfile.ZipFile) -> dict[str, list[tuple[int, int]]]:
    """Refuse what would fill the memory, and find the percentage cells of each sheet."""
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB; save it as CSV"
        )
    if "xl/workbook.xml" not in archive.namelist():
        return {}

    def part(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(f"xl/{name}"))

    percent_styles = (
        _percent_styles(part("styles.xml")) if "xl/styles.xml" in archive.namelist() else set()
    )
    targets = {link.get("Id"): link.get("Target", "") for link in part("_rels/workbook.xml.rels")}
    cells = {}
    for sheet in part("workbook.xml").iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        xml = archive.read("xl/" + targets[link].removeprefix("/xl/"))
        _require_compact(xml)
        cells[sheet.get("name", "")] = [
            (int(row) - 1, _column_index(letters))
            for style in percent_styles
            for letters, row in re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*? s="%d"' % style, xml)
        ]
    return cells


def _require_compact(xml: bytes) -> None:
    # The reader lays out the whole rectangle, so one far-off value could ask for gigabytes.
    columns = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>]*(?<!/)>', xml))
    last_value = max(xml.rfind(b"<v>"), xml.rfind(b"<is>"))
    last_row = re.match(
        rb'<c r="[A-Z]+(\d+)', xml[max(xml.rfind(b'<c r="', 0, last_value), 0) :][:30]
    )
    if (
        columns
        and last_row
        and (max(map(_column_index, columns)) + 1) * int(last_row[1]) > MAX_CELLS
    ):
        raise InputError(f"has a sheet that spans more than {MAX_CELLS:,} cells")


def _percent_styles(styles: ElementTree.Element) -> set[int]:
    formats = _BUILTIN_PERCENT_FORMATS | {
        entry.get("numFmtId", "")
        for entry in styles.iterfind(".//{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", entry.get("formatCode", ""))
    }
    return {
        i
        for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in formats
    }


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
