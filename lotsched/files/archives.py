"""Unpack a workbook, and leave openpyxl only the parts that it needs to find the cells.

openpyxl refuses a whole workbook over one odd style or property, and finds no sheets in the
strict variant of the format.
"""

import html
import io
import re
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree

from lotsched.errors import InputError

STYLES = "xl/styles.xml"
STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
USUAL_NAMESPACE = rb"http://schemas.openxmlformats.org/\1/2006/"
CALCULATION = re.compile(rb"<(?:\w+:)?calcPr\s[^>]*>")
PENDING = re.compile(
    r"""fullCalcOnLoad\s*=\s*["']\s*(1|true|on)|calcCompleted\s*=\s*["']\s*(0|false|off)""",
    re.IGNORECASE,
)


@dataclass
class Unpacked:
    """`stale` tells that the workbook asks a spreadsheet to calculate its formulas."""

    file: io.BytesIO
    number_formats: dict[int, str]
    stale: bool


def unpack(data: bytes, max_bytes: int) -> Unpacked:
    source = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in source.infolist()) > max_bytes:
        raise InputError(f"unpacked, it exceeds the limit of {max_bytes // 10**6} MB")
    unpacked = Unpacked(io.BytesIO(), {}, stale=False)
    with zipfile.ZipFile(unpacked.file, "w") as target:
        for name in set(source.namelist()):
            part = STRICT_NAMESPACE.sub(USUAL_NAMESPACE, source.read(name))
            if _awaits_calculation(part):
                unpacked.stale = True
            if name == STYLES:
                unpacked.number_formats = _number_formats(part)
            elif not name.startswith("docProps/"):
                target.writestr(name, part)
    return unpacked


def _awaits_calculation(part: bytes) -> bool:
    settings = b" ".join(CALCULATION.findall(part)).decode(errors="replace")
    return bool(PENDING.search(html.unescape(settings)))


def _number_formats(styles: bytes) -> dict[int, str]:
    """The number format of each cell style."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    if not styles.strip():
        return {}
    root = ElementTree.fromstring(styles)
    codes = dict(BUILTIN_FORMATS)
    for custom in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(custom.get("numFmtId", 0))] = custom.get("formatCode", "General")
    ids = [int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf")]
    return {style: codes.get(format_id, "General") for style, format_id in enumerate(ids)}
