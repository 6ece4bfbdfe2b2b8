"""Keeping a spreadsheet from running a cell as a formula, or from changing it into a value.

An apostrophe goes before such a cell. Other programs see it too, so no other cell gets one.
"""

import re

SIGNS = b"=+-@0123456789"  # a cell must hold one of these to need a guard
_FORMULA = r"[-=+@].*"
_VALUE = r"[$€£(.,]*\d[-+\d.,:/%$€£()]*(?:e[-+]?\d+|[ap]m|t[\d:.]+)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = rf"{_MONTH}[-/]?\d{{1,4}}|\d{{1,4}}[-/]{_MONTH}(?:[-/]\d+)?"
# These come back as they were, with decimal points and with decimal commas.
_HARMLESS = r"[-+]+|[=@]|0|-?[1-9]\d{0,10}|-?(?:0|[1-9]\d{0,7})[.,]\d?[1-9]"
_AT_RISK = re.compile(rf"(?ais)'*+(?!(?:{_HARMLESS})\Z)(?:{_FORMULA}|{_VALUE}|{_DATE})").fullmatch


def guarded(text: str) -> str:
    return "'" + text if _AT_RISK(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _AT_RISK(cell) else cell
