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
from hypermatch._readers.code_pages import guess_code_page

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
        self._current: IO[bytes] | None = None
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
            self._current = raw
            yield io.BufferedReader(_Unpacked(raw), _BLOCK) if self.is_packed else raw

    def share_read(self) -> float | None:
        """How far the pass that is under way has come. Any thread may ask."""
        with contextlib.suppress(OSError, ValueError, ZeroDivisionError):
            if self._current is not None:
                handle = self._current.fileno()
                return os.lseek(handle, 0, os.SEEK_CUR) / os.fstat(handle).st_size
        return None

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
    def marked_encoding(self) -> str | None:
        """What the caller, a byte-order mark or the zero bytes of UTF-16 say."""
        for mark, name in _MARKS:
            if self.head.startswith(mark):
                return name
        if self._encoding is None and 0 in self.head:
            even, odd = self.head[::2].count(0), self.head[1::2].count(0)
            if max(even, odd) < 4 * min(even, odd) or 8 * max(even, odd) < len(self.head):
                raise InputError("this is not text, nor a binary format that can be read")
            return "utf-16-be" if even > odd else "utf-16-le"
        return self._encoding

    @cached_property
    def encoding(self) -> str:
        if self.marked_encoding:
            return self.marked_encoding
        decoder = codecs.getincrementaldecoder("utf-8")()
        with self.binary() as stream:
            whole, accents = 0, 0
            try:
                for block in iter(lambda: stream.read(_BLOCK), b""):
                    if not block.isascii() or decoder.getstate()[0]:
                        accents += len(block) - len(decoder.decode(block))
                    whole += len(block)
                decoder.decode(b"", final=True)
            except UnicodeDecodeError as error:
                text = error.object.decode("utf-8", "replace")
                broken = text.count("\ufffd")
                if accents + len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken:
                    line = self._line_at(whole) + error.object.count(b"\n", 0, error.start)
                    raise InputError(
                        f"line {line}: a byte here is not UTF-8, though the rest is; "
                        f"mend it, or name another encoding with {option('encoding')}"
                    ) from None
                name, sure = guess_code_page(error.object[max(error.start - 2000, 0) :])
                guess = f"the text is not UTF-8; read as {name} (change with {option('encoding')})"
                self.notes.append(guess)
                if not sure:
                    warn(f"{guess}; that is a doubtful guess, so check the labels")
                return name
        return "utf-8"

    def _line_at(self, offset: int) -> int:
        with self.binary() as stream:
            sizes = (min(_BLOCK, offset - at) for at in range(0, offset, _BLOCK))
            return 1 + sum(stream.read(size).count(b"\n") for size in sizes)

    @property
    def size(self) -> int:
        """As it is stored."""
        return len(self._content) if self.path is None else os.path.getsize(self.path)

    def sample(self) -> str:
        """The first lines, good enough to tell the format."""
        text = self.head.decode(self.marked_encoding or "utf-8", "replace")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text if len(self.head) < 1 << 16 else text[: text.rfind("\n") + 1] or text

    @contextlib.contextmanager
    def text(self, newline: str | None = None) -> Iterator[IO[str]]:
        with self.binary() as stream:
            try:
                yield io.TextIOWrapper(stream, self.encoding, newline=newline)
            except UnicodeError as error:
                raise InputError(
                    f"the text is not {self.encoding} ({error}); use {option('encoding')}"
                ) from None

    @property
    def is_plain(self) -> bool:
        """Whether the engine's parsers can take the bytes as they are."""
        old_mac = b"\r" in self.head and b"\n" not in self.head
        return self.marked_encoding is None and not old_mac

    @contextlib.contextmanager
    def ascii(self) -> Iterator[bytes | mmap.mmap]:
        """The whole text for the engine's parsers; mapped, not copied, if it can be."""
        if not self.is_plain:
            with self.text() as text:
                yield text.read().encode()
        elif self.path is None or self.is_packed or not self.head:
            with self.binary() as stream:
                yield stream.read()
        else:
            with self._raw() as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
                yield mapped
