"""The one place where input is opened, unpacked and decoded."""

import codecs
import contextlib
import gzip
import io
import mmap
import os
import sys
import zlib
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any

from hypermatch._base.errors import InputError, warn
from hypermatch._base.words import option

_BLOCK = 1 << 20
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "cp1251"]
"""With further code pages to choose from, short Western tables come out garbled."""


def check_expansion(packed: int, unpacked: int) -> None:
    """Real data packs to a fifth or a twentieth; a tiny archive must not fill the memory."""
    if unpacked > max(128 << 20, 200 * packed):
        raise InputError(
            f"{packed:,} bytes unpack to more than 128 MiB and 200 times their size; if that is "
            "intended, unpack the file first"
        )


class _Unpacked(io.RawIOBase):
    def __init__(self, packed: IO[bytes]) -> None:
        self._stream = gzip.GzipFile(fileobj=packed)
        self._packed = packed

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._stream.readinto(buffer)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"the gzip data is damaged or cut short: {error}") from None
        check_expansion(self._packed.tell(), self._stream.tell())
        return count


class File:
    """An input that can be read more than once. A pipe is kept in memory for that."""

    def __init__(self, path: Any, encoding: str | None = None) -> None:
        self.notes: list[str] = []
        self.path: str | None = None
        self._content = b""
        self._encoding = encoding
        if hasattr(path, "read"):
            self.name = str(getattr(path, "name", "the input"))
        elif isinstance(path, str | os.PathLike):
            self.name = "standard input" if path == "-" else os.fsdecode(path)
        else:
            raise InputError(f"expected a path or an open file, not a {type(path).__name__}")
        with self.naming_errors():
            if encoding is not None:
                try:
                    b"a".decode(encoding, "ignore")
                except LookupError:
                    raise InputError(f"unknown encoding {encoding!r}") from None
            if hasattr(path, "read") or path == "-":
                content = (sys.stdin.buffer if path == "-" else path).read()
                if isinstance(content, str):
                    content, self._encoding = content.encode(), "utf-8-sig"
                self._content = content
            elif os.path.isfile(path) or os.path.isdir(path):
                self.path = self.name
            else:
                with open(path, "rb") as pipe:
                    self._content = pipe.read()

    @contextlib.contextmanager
    def naming_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        except UnicodeDecodeError as error:
            near = error.object[max(error.start - 20, 0) : error.end + 20].decode(
                "ascii", "replace"
            )
            raise InputError(
                f"{self.name}: the text at {near!r} is not {error.encoding}; mend it, or name "
                f"another encoding with {option('encoding')}"
            ) from None
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror or error}") from error

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name.lower().removesuffix(".gz"))[1]

    @property
    def is_folder(self) -> bool:
        return self.path is not None and os.path.isdir(self.path)

    def _raw(self) -> IO[bytes]:
        return io.BytesIO(self._content) if self.path is None else open(self.path, "rb")

    @cached_property
    def is_packed(self) -> bool:
        with self._raw() as raw:
            return raw.read(2) == b"\x1f\x8b"

    @contextlib.contextmanager
    def binary(self) -> Iterator[IO[bytes]]:
        with self._raw() as raw:
            yield io.BufferedReader(_Unpacked(raw), _BLOCK) if self.is_packed else raw

    def seekable(self) -> str | IO[bytes]:
        """For a library that reads by path or jumps about in the file."""
        if self.path is not None and (self.is_folder or not self.is_packed):
            return self.path
        with self.binary() as stream:
            return io.BytesIO(stream.read())

    @cached_property
    def head(self) -> bytes:
        with self.binary() as stream:
            return stream.read(1 << 16)

    @cached_property
    def encoding(self) -> str:
        name = self._encoding or self._detected()
        return "utf-8-sig" if codecs.lookup(name).name == "utf-8" else name

    def _detected(self) -> str:
        """From the first block that is more than ASCII, which must not end within a character."""
        with self.binary() as stream:
            blocks = iter(lambda: stream.read(1 << 16), b"")
            block = next((x for x in blocks if not x.isascii() or 0 in x), b"")
            while not block[-1:].isascii() and (more := stream.read(4)):
                block += more
        if 0 not in block and block.decode(errors="ignore").encode() == block:
            return "utf-8"  # which the library would rank below a code page for many short tables
        from charset_normalizer import from_bytes

        best = from_bytes(block, cp_isolation=_ENCODINGS).best()
        if best is None:
            raise InputError(f"this is not text, or its encoding needs {option('encoding')}")
        if not best.encoding.startswith("utf"):
            warn(
                f"the text is not Unicode, and was read as {best.encoding}; if its labels look "
                f"wrong, name its encoding with {option('encoding')}"
            )
        return best.encoding

    @cached_property
    def is_plain(self) -> bool:
        """Whether the engine's parsers can take the bytes as they are."""
        old_mac = b"\r" in self.head and b"\n" not in self.head
        return not (self._encoding or old_mac or 0 in self.head) and self.head[:1].isascii()

    def sample(self) -> str:
        """The first lines, good enough to tell the format."""
        text = self.head.decode("utf-8" if self.is_plain else self.encoding, "replace")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text if len(self.head) < 1 << 16 else text[: text.rfind("\n") + 1] or text

    @contextlib.contextmanager
    def text(self, newline: str | None = None) -> Iterator[IO[str]]:
        with self.binary() as stream:
            yield io.TextIOWrapper(stream, self.encoding, newline=newline)

    def ascii(self) -> bytes | mmap.mmap:
        """The whole text for the engine's parsers; mapped, not copied, if it can be."""
        if not self.is_plain:
            with self.text() as text:
                return text.read().encode()
        with self.binary() as stream:
            if self.path is None or self.is_packed or not self.head:
                return stream.read()
            return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)

    def blocks(self, size: int | None) -> Iterator[tuple[Any, bool]]:
        """The text in UTF-8, whole or in pieces, each with whether it is the last."""
        as_it_is = self.is_plain and self.encoding == "utf-8-sig"
        if as_it_is and size is None:
            yield self.ascii(), True
            return
        with self.binary() if as_it_is else self.text(newline="") as stream:
            block: Any = stream.read(max(size, 1 << 18) if size else -1)
            while True:
                more = size and stream.read(size)
                yield block if as_it_is else block.encode(), not more
                if not (block := more):
                    return
