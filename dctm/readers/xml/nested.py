"""What a Dublin Core element means when it has elements in it, and not only text.

Those are markup in a text, a list of values, or a thing with a name and other details.
"""

from dctm.crosswalks.fields import squash
from dctm.rdf.namespaces import RDF
from dctm.sources.xmlaccount import own_text
from dctm.sources.xmlstream import Element, local_name

# As HTML, JATS, TEI and MathML call them.
_BLOCKS = frozenset(
    "address blockquote br caption dd div dl dt h1 h2 h3 h4 h5 h6 head hr item l lb li list "  # noqa: SIM905
    "listitem ol p para pre sec section table td th tr ul".split()
)
_INLINE = frozenset(
    "a abbr b bold cite code em emph font hi i inf italic mark math mi mn mo mrow msub msup q s "  # noqa: SIM905
    "sc small span strong sub sup u underline".split()
)
_CONTAINERS = {f"{{{RDF}}}{name}" for name in ("Bag", "Seq", "Alt")}
_NAMES = ("name", "preflabel", "fn", "fullname", "displayname", "creatorname", "value", "label")
_FAMILY_NAMES = ("familyname", "surname", "lastname", "family", "last")
_GIVEN_NAMES = ("givenname", "givennames", "firstname", "forename", "given", "first")
_KINDS = {"person": "Person", "organization": "Organization", "organisation": "Organization"}


def _name(element: Element) -> str:
    return squash(local_name(element))


def is_text(element: Element) -> bool:
    """Whether an element holds one text, in which any elements are only markup."""
    if own_text(element) or not len(element):
        return True
    names = {_name(child) for child in element}
    return names <= _BLOCKS | _INLINE or "p" in names


def text_of(element: Element) -> str:
    """Return an element's text. Blocks and fields are parted by a space, but `H₂O` is one word."""
    if not len(element):
        return (element.text or "").strip()
    parts: list[str] = []

    def gather(parent: Element) -> None:
        has_fields = not own_text(parent)
        parts.append(parent.text or "")
        for child in parent:
            name = _name(child)
            gap = "\0" if name in _BLOCKS or (has_fields and name not in _INLINE) else ""
            parts.append(gap)
            gather(child)
            parts.extend((gap, child.tail or ""))

    gather(element)
    text, *rest = filter(None, [*"".join(parts).split("\0"), " "])
    pieces = [text]
    for piece in rest:
        pieces.append(piece if pieces[-1][-1].isspace() or piece[0].isspace() else f" {piece}")
    return "".join(pieces).strip()


def members(element: Element) -> list[Element]:
    """Return the values of an element that holds a list of them, or else nothing."""
    children = list(element)
    if len(children) == 1 and children[0].tag in _CONTAINERS:
        return list(children[0])
    is_list = len(children) > 1 and len({child.tag for child in children}) == 1
    # Parts such as <namePart> repeat too, and make one value together.
    return children if is_list and not _name(children[0]).endswith("part") else []


def thing_in(element: Element) -> Element:
    """Return the innermost element that wraps all of an element's fields."""
    while len(element) == 1 and len(element[0]) and not is_text(element[0]):
        element = element[0]
    return element


def kind_of(thing: Element) -> str:
    """Return `Person` or `Organization` if an element or its only child is called so."""
    names = map(_name, (thing, thing[0]) if len(thing) == 1 else (thing,))
    return next((_KINDS[name] for name in names if name in _KINDS), "")


def name_fields(thing: Element) -> list[Element]:
    """Return the fields that name a thing: its name, its family and given names, or its title."""
    fields = {_name(child): child for child in reversed(thing) if text_of(child)}

    def find(names: tuple[str, ...]) -> list[Element]:
        return [fields[name] for name in names if name in fields][:1]

    family, given = find(_FAMILY_NAMES), find(_GIVEN_NAMES)
    return find(_NAMES) or (family + given if family else find(("title",)))
