"""Guesses the code page of text that is not Unicode."""

import re

_OTHERS = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "mac_roman",
    "cp850",
]
_INSIDE_A_WORD = re.compile(r"(?<=[A-Za-z])[^\x00-\x7f]+(?=[A-Za-z])")
_PUNCTUATION = "\u2018\u2019\u2013\u2014\xa0\xad\xb4\xb7"


def _reads_as_words(sample: bytes, page: str) -> bool:
    """Latin words have few accents in a row, and no signs inside."""
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return False
    inside = "".join(_INSIDE_A_WORD.findall(text))
    odd = re.search(r"[^\x00-\x7f]{4}", text)
    return not odd and all(c.isalpha() or c in _PUNCTUATION for c in inside)


def guess_code_page(data: bytes) -> tuple[str, bool]:
    """The page, and whether it is the usual one and reads well. Few accents tell little."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data[: 1 << 16].splitlines() if not line.isascii())
    for page in ("cp1252", "cp1250"):
        if _reads_as_words(sample, page):
            return page, page == "cp1252"
    best = from_bytes(sample, cp_isolation=["cp1252", *_OTHERS]).best()
    return best.encoding if best else "latin-1", False
