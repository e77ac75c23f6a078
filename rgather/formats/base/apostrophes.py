"""The apostrophes that keep a CSV cell text in a spreadsheet."""

import re

_RISKY = frozenset("=+-@＝＋－＠'#%/")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_ONLY_DIGITS = re.compile(r"[-+][\d .,°]*(?:[eE][-+]?\d+)?")
# Where a cell begins for a spreadsheet that splits at semicolons or tabs, and so misses our quotes.
_RISKY_INSIDE = re.compile(r"""(?<=[;\t\r\n])(?=[ "]*+[-=+@＝＋－＠'])""")
_GUARD_INSIDE = re.compile(r"(?<=[;\t\r\n])'")


def is_risky_inside(text: str) -> bool:
    """Whether `guard` puts an apostrophe within this text."""
    return bool(_RISKY_INSIDE.search(text))


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that a reader would trim or skip.

    Text that ends in white space or an apostrophe gets one after it too.
    """
    text = _RISKY_INSIDE.sub("'", text)
    if text and text[0] not in _RISKY and text == text.strip():
        return text
    return f"'{text}'" if text[-1:].isspace() or text.endswith("'") else f"'{text}"


def guard_formula(text: str) -> str:
    """Like `guard`, but for text that is not read back. A signed number or a telephone number stays."""
    text = _RISKY_INSIDE.sub("'", text)
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not _ONLY_DIGITS.fullmatch(text)
    return f"'{text}" if is_formula else text


def unguard(text: str, inside: bool) -> str:
    """Undo `guard`."""
    text = text[1:].removesuffix("'") if text.startswith("'") else text
    return _GUARD_INSIDE.sub("", text) if inside else text
