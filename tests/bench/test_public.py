"""Fetching the public instances, from a local server."""

import functools
import gzip
import hashlib
import http.server
import os
import subprocess
import sys
import threading
import zipfile

import pytest

from support import ROOT

CONTENT = b"2 3\r\n4\r\n"
CHECKSUM = hashlib.sha256(b"2 3 4").hexdigest()


@pytest.fixture
def fetch(tmp_path):
    served = tmp_path / "served"
    served.mkdir()
    (served / "a.txt").write_bytes(CONTENT)
    (served / "a.gz").write_bytes(gzip.compress(CONTENT))
    (served / "other.txt").write_bytes(b"5")
    with zipfile.ZipFile(served / "a.zip", "w") as archive:
        archive.writestr("a.txt", CONTENT)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=served)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def run(sources):
            base = f"http://127.0.0.1:{server.server_port}"
            lines = [f"{name},{base}/{source},{CHECKSUM}" for name, source in sources.items()]
            (tmp_path / "list.csv").write_text("\n".join(["file,source,checksum", *lines]))
            return subprocess.run(
                [sys.executable, ROOT / "bench" / "public.py", tmp_path / "list.csv"],
                env=os.environ | {"HYPERMATCH_DATA": str(tmp_path / "data"), "no_proxy": "*"},
                capture_output=True,
                text=True,
            )

        yield run
        server.shutdown()


def test_files_are_unpacked_or_packed_as_their_names_say(fetch, tmp_path):
    sources = {"x/1.txt": "a.txt", "x/2.txt": "a.gz", "3.txt": "a.zip", "4.txt.gz": "a.txt"}
    assert fetch(sources).stdout.count("was fetched") == 4
    *plain, packed = ((tmp_path / "data" / name).read_bytes() for name in sources)
    assert [*plain, gzip.decompress(packed)] == [CONTENT] * 4
    again = fetch(sources)
    assert (again.returncode, again.stdout.count("is already there")) == (0, 4)


def test_failures_are_named_and_leave_no_file(fetch, tmp_path):
    done = fetch({"wrong.txt": "other.txt", "lost.txt": "nowhere", "good.txt": "a.txt"})
    assert done.returncode == 1
    assert "other.txt failed: the download has the wrong checksum" in done.stderr
    assert "nowhere failed: HTTP Error 404" in done.stderr
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["good.txt"]
    (tmp_path / "data" / "good.txt").write_text("changed")
    assert "delete it to fetch it again" in fetch({"good.txt": "a.txt"}).stderr
