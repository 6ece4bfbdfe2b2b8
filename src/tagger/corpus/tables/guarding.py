"""Keeping a spreadsheet from running a cell as a formula, or from changing it into a value.

An apostrophe goes before such a cell. Other programs see it too, so no other cell gets one.
"""

import re

SIGNS = b"=+-@0123456789TF"  # a cell must hold one of these to need a guard
# LibreOffice runs only what starts with =, but Excel also runs +A1, -A1 and @SUM(A1). Neither
# can run mere signs, or a word that ends in an operator, such as -LRB-.
_FORMULA = r"=.+|(?![-+@]\W*\Z|[-+]\w*[^\W\d]-\Z)[-+@].+"
_DIGITS = r"\d+(?:,\d{2,3})*(?:\.\d*)?|\d+(?:\.\d{3})*(?:,\d*)?|[.,]\d+"
_NUMBER = rf"[-+]?[$€£]?(?:{_DIGITS})(?:e[-+]?\d+)?[%$€£]?[-+]?"
_TIME = r"\d+(?::\d*)+(?:[.,]\d+)?(?:[ap]m)?|\d+[ap]m"
_DAY = r"(?:[0-2]?\d|3[01])"
_MONTH = r"(?:0?[1-9]|1[0-2]|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})"
_DATE = (
    rf"(?:{_MONTH}[-/.]\d\d?|{_DAY}[-/.]{_MONTH}|\d{{4}}[-/.]{_MONTH})(?:[-/.]\d+)?[-/.]?"
    rf"(?:t[\d:.]+)?|\d+-{_MONTH}-{_DAY}|{_MONTH}(?:/|(?<!\d)-)\d{{4}}"
)
# These come back as they were, with decimal points and with decimal commas. 1,119 does not.
_HARMLESS = r"0|-?[1-9]\d{0,10}|-?(?:0|[1-9]\d{0,6})[.,](?:\d?|(?!000)\d{3,6})[1-9]"
# A spreadsheet puts true and false in capitals. As common words they get no guard, and are read
# back in lower case. So only their other spellings need one.
_TRUTH_VALUES = {"TRUE": "true", "FALSE": "false"}
_TRUTH = r"(?-i:True|TRUE|False|FALSE)"
_CHANGED = rf"{_NUMBER}|\({_NUMBER}\)|{_TIME}|{_DATE}|{_TRUTH}"
_RUNS = re.compile(rf"(?s){_FORMULA}").fullmatch
_AT_RISK = re.compile(rf"(?is)'*+(?!(?:{_HARMLESS})\Z)(?:{_FORMULA}|(?a:{_CHANGED}))").fullmatch


def guarded(text: str) -> str:
    """For a cell of the table of words, which `unguarded` must give back exactly."""
    return "'" + text if _AT_RISK(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _AT_RISK(cell) else _TRUTH_VALUES.get(cell, cell)


def as_text(cell: str) -> str:
    """For a cell that is added to the user's own table. Only a formula is guarded."""
    return "'" + cell if _RUNS(cell) else cell


def from_text(cell: str) -> str:
    """The reverse of `as_text`."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell
