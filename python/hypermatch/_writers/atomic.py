"""Output files that are either complete or not there."""

import contextlib
import gzip
import os
import shutil
from collections.abc import Iterator
from typing import IO, cast

from hypermatch._base.errors import InputError


def check_destination(path: str, *inputs: str) -> None:
    """Called before the work, so that a long run does not end in a refusal."""
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK):
        raise InputError(f"cannot write {path}: its folder does not exist or is not writable")
    for source in inputs:
        if source != "-" and os.path.isdir(source):
            same = os.path.realpath(path).startswith(os.path.realpath(source) + os.sep)
        else:
            try:
                same = os.path.samestat(
                    os.fstat(0) if source == "-" else os.stat(source), os.stat(path)
                )
            except OSError:
                same = False
        if same:
            raise InputError(f"will not write {path} over the input")


@contextlib.contextmanager
def atomic(path: str) -> Iterator[IO[bytes]]:
    """Writes beside `path`, and renames when all is on disk. A name ending in .gz is gzipped."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        with open(path, "wb") as device:
            yield device
        return
    scratch = os.path.join(os.path.dirname(target), f".hypermatch-{os.urandom(6).hex()}.tmp")
    try:
        with open(scratch, "xb") as stream:
            if path.lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                    yield cast("IO[bytes]", packed)
            else:
                yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(scratch)
