"""Fetches the public instances that public.csv lists into the folder that HYPERMATCH_DATA names.

A checksum is the SHA-256 of the unpacked file's words, so it holds for any line ends.
"""

import argparse
import csv
import gzip
import hashlib
import io
import os
import sys
import urllib.request
import zipfile
from pathlib import Path

LIST = Path(__file__).with_name("public.csv")


def listed(path: Path = LIST) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def folder() -> Path:
    """Without HYPERMATCH_DATA, this is a folder in which nothing is found."""
    return Path(os.environ.get("HYPERMATCH_DATA", LIST.with_name("no data")))


def unpacked(content: bytes, name: str) -> bytes:
    if name.endswith(".zip"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.read(archive.namelist()[0])
    return gzip.decompress(content) if name.endswith(".gz") else content


def text_of(path: Path) -> str:
    return unpacked(path.read_bytes(), path.name).decode()


def checksum(content: bytes) -> str:
    return hashlib.sha256(b" ".join(content.split())).hexdigest()


def fetch(row: dict[str, str], path: Path) -> str:
    """Says what it did. A file that is there is checked, and never replaced."""
    if path.exists():
        if checksum(unpacked(path.read_bytes(), path.name)) != row["checksum"]:
            raise ValueError("its checksum is wrong; delete it to fetch it again")
        return "is already there"
    with urllib.request.urlopen(row["source"], timeout=60) as reply:
        content = unpacked(reply.read(), row["source"])
    if checksum(content) != row["checksum"]:
        raise ValueError("the download has the wrong checksum")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.part")
    partial.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    partial.replace(path)
    return "was fetched"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", nargs="?", type=Path, default=LIST)
    given = parser.parse_args()
    if "HYPERMATCH_DATA" not in os.environ:
        parser.error("set HYPERMATCH_DATA to the folder that the files should go into")
    failures = 0
    for row in listed(given.list):
        try:
            print(row["file"], fetch(row, folder() / row["file"]), flush=True)
        except (OSError, EOFError, ValueError, zipfile.BadZipFile) as error:
            print(f"{row['file']} from {row['source']} failed: {error}", file=sys.stderr)
            failures += 1
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
