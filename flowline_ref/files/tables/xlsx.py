"""Workbooks in the Office Open XML format (ECMA-376): a zip archive of XML parts."""

import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from flowline_ref.files.tables.sheet import (
    DEEPEST_NESTING,
    LARGEST_UNPACKED,
    MOST_CELLS,
    Sheet,
    Value,
    check_cells,
)

# The built-in number formats that change what a number means.
_BUILT_IN = {9: "%", 10: "%", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss"}
_BUILT_IN |= dict.fromkeys((14, 15, 16, 17, 22), "d") | dict.fromkeys((18, 19, 20, 21), "h:mm")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    LookupError,
    EOFError,
    OSError,
    RuntimeError,
    OverflowError,
    ValueError,
)


class _Refused(ValueError):
    """A refusal with its own words, as opposed to damage."""


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sheets = _Workbook(archive).sheets()
    except _Refused:
        raise
    except _DAMAGE as error:
        raise ValueError(f"it is not a readable xlsx workbook ({str(error)[:100]})") from None
    check_cells(sum(len(row) for sheet in sheets for row in sheet.rows.values()))
    return sheets


@dataclass
class _Workbook:
    archive: zipfile.ZipFile
    unpacked: int = 0
    elements: int = 0
    strings: list[str] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)  # by style

    def sheets(self) -> list[Sheet]:
        main = dict(self._links("").values()).get("officeDocument", "")
        if not main.endswith(".xml"):
            raise _Refused("it is an archive but no xlsx workbook: save it as xlsx or CSV")
        links = self._links(main)
        parts = dict(links.values())
        if "sharedStrings" in parts:
            self.strings = [_text(item) for item in self._part(parts["sharedStrings"]).iter("si")]
        if "styles" in parts:
            styles = self._part(parts["styles"])
            own = {int(f.attrib["numFmtId"]): f.attrib["formatCode"] for f in styles.iter("numFmt")}
            codes = _BUILT_IN | {number: code[:255] for number, code in own.items()}
            used = styles.iterfind("cellXfs/xf")
            self.formats = [codes.get(int(style.get("numFmtId", 0)), "") for style in used]
        listed = [(entry, links[entry.attrib["id"]]) for entry in self._part(main).iter("sheet")]
        return [self._sheet(entry, path) for entry, (kind, path) in listed if kind == "worksheet"]

    def _sheet(self, entry: Element, path: str) -> Sheet:
        name, root = entry.get("name", ""), self._part(path)
        sheet = Sheet(
            f"xlsx, sheet {name!r}", name, hidden=entry.get("state", "visible") != "visible"
        )
        lines = [*root.iter("row"), *root.iter("col")]
        sheet.has_hidden_cells = any(line.get("hidden") in ("1", "true") for line in lines)
        number = 0
        for row in root.iter("row"):  # a row or a cell with no address follows the one before
            number, column = int(row.get("r", number + 1)), 0
            for cell in row.iterfind("c"):
                column = _column(cell.get("r", "")) or column + 1
                sheet.put(number, column, self._value(cell))
        return sheet

    def _value(self, cell: Element) -> Value:
        kind, stored = cell.get("t", "n"), cell.findtext("v") or ""
        if kind == "inlineStr":
            return "".join(map(_text, cell.iterfind("is")))
        if not stored:
            is_unsaved = cell.find("f") is not None and kind != "str"
            return "(a formula with no saved value)" * is_unsaved
        if kind == "s":
            return self.strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored == "1" else "FALSE"
        if kind != "n":
            return stored
        style = int(cell.get("s", 0))
        return _as_displayed(
            float(stored), self.formats[style] if style < len(self.formats) else ""
        )

    def _links(self, owner: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that `owner` refers to, by the id of the reference."""
        folder, name = posixpath.split(owner)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in (self._part(path) if path in self.archive.namelist() else ())
        }

    def _part(self, path: str) -> Element:
        info = self.archive.getinfo(path)
        self.unpacked += info.file_size
        if self.unpacked > LARGEST_UNPACKED:
            raise _Refused(f"it unpacks to more than {LARGEST_UNPACKED >> 20} MiB, the limit")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _Refused("it is compressed in a way that xlsx workbooks never are")
        parser = XMLParser(target=_Builder(self))
        with self.archive.open(info) as part:  # in pieces, in case the stated size is untrue
            while piece := part.read(2**20):
                parser.feed(piece)
        root: Element = parser.close()
        return root


class _Builder(TreeBuilder):
    """Drops namespaces, which differ between dialects, and keeps to the limits while it parses."""

    def __init__(self, workbook: _Workbook) -> None:
        super().__init__()
        self._workbook, self._depth = workbook, 0

    def start(self, tag: str, attributes: dict[str, str]) -> Element:
        self._depth += 1
        self._workbook.elements += 1
        if self._depth > DEEPEST_NESTING:
            raise _Refused(f"it is nested more than {DEEPEST_NESTING} deep, the limit")
        if self._workbook.elements > 3 * MOST_CELLS:
            raise _Refused(f"it holds more than the limit of about {MOST_CELLS:,} cells")
        return super().start(_local(tag), {_local(name): text for name, text in attributes.items()})

    def end(self, tag: str) -> Element:
        self._depth -= 1
        return super().end(_local(tag))

    def doctype(self, *_: object) -> None:
        raise _Refused("its XML declares a document type, which xlsx workbooks never do")


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _text(item: Element) -> str:
    """Plain or rich text, without its phonetic guide, with _x000D_ and the like decoded."""
    text = "".join(part.text or "" for part in (*item.iterfind("t"), *item.iterfind("r/t")))
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)


def _column(address: str) -> int:
    number = 0
    for letter in address.rstrip("0123456789").upper()[:3]:
        number = 26 * number + ord(letter) - 64
    return number


def _as_displayed(number: float, code: str) -> Value:
    """A percentage, a duration, a date or a unit in the format is part of what the cell says.

    The exponent form keeps such text from being taken for a number with a thousands mark.
    """
    code = code.split(";")[0]
    literals = r'"([^"]*)"|\\(.)'
    label = "".join(quoted or escaped for quoted, escaped in re.findall(literals, code)).strip()
    bare = re.sub(rf"{literals}|\[(?![hms]+\])[^\]]*\]|[_*].|general", "", code.lower())
    if "%" in bare:
        return f"{100 * number:.14e} %"
    if re.search("[dy]", bare) or ("m" in bare and not re.search(r"[hs]|\[m", bare)):
        return "(a date)"
    if re.search("[hms]", bare):
        return f"{86_400 * number:.12e} s" if "s" in bare else f"{1440 * number:.12e} min"
    return f"{number:.16e} {label}" if re.search("[A-Za-z%]", label) else number
