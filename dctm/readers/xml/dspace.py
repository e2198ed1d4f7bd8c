"""DSpace's own XML: dublin_core.xml, dim and xoai."""

from dctm.readers.record_builder import RecordBuilder
from dctm.sources.xmlstream import Element, local_name

_DIM = "{http://www.dspace.org/xmlns/dspace/dim}dim"
_XOAI = "{http://www.lyncode.com/xoai}metadata"
_XOAI_FILES = ("bundles", "others", "repository", "license")


def is_dspace(element: Element) -> bool:
    return element.tag in (_DIM, _XOAI, "dublin_core")


def add_fields(record: RecordBuilder, root: Element, offset: int) -> None:
    """Add the fields under the root of one of DSpace's formats to a record."""

    def add(element: Element, parts: list[str | None], language: str) -> None:
        name = ".".join(part for part in parts if part and part != "none")
        language = "" if language in ("*", "none") else language
        line = (element.sourceline or 0) + offset
        record.add_named(name, "".join(element.itertext()), line, language)

    if root.tag != _XOAI:
        for field in root:
            schema = field.get("mdschema") or root.get("schema") or "dc"
            language = field.get("lang") or field.get("language") or ""
            add(field, [schema, field.get("element"), field.get("qualifier")], language)
        return
    for schema_element in root:
        if (name := schema_element.get("name")) in _XOAI_FILES:
            record.document.tally("skipped-markup", f"xoai's {name} is not read", record.line)
            continue
        # The nested elements name the schema, the element, any qualifier, and last the language.
        for field in schema_element.iter("{*}field"):
            outer = [each for each in field.iterancestors() if local_name(each) == "element"]
            names = [each.get("name") for each in outer]
            if field.get("name") == "value":
                add(field, names[:0:-1], names[0] or "")
            else:
                message = f"xoai's {field.get('name')} is not read"
                record.document.tally("skipped-markup", message, record.line)
