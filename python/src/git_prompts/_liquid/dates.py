"""The date filters, in English and by default in UTC."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import Any

from .._json import UNDEFINED, is_nil, is_number, is_whole, sketch
from .._output import Image
from .context import check_size
from .values import refuse, stringify, unwrap

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"

_ISO = r"(?a)(\d{4})-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(Z|[-+]\d\d:?\d\d)?)?)?"
_IN_WORDS = (
    "%B %d, %Y",
    "%b %d, %Y",
    "%d %B %Y",
    "%d %b %Y",
    "%Y/%m/%d",
    "%m/%d/%Y",
    "%a, %d %b %Y %H:%M:%S %z",
)

_AS_IN_THE_US = {"%c": "%-m/%-d/%Y, %-l:%M:%S %p", "%x": "%-m/%-d/%Y", "%X": "%-l:%M:%S %p"}

# Each with its width, and what fills that.
_CODES: dict[str, tuple[Callable[[datetime], object], int, str]] = {
    "a": (lambda at: _DAYS.split()[at.weekday()][:3], 0, " "),
    "A": (lambda at: _DAYS.split()[at.weekday()], 0, " "),
    "b": (lambda at: _MONTHS.split()[at.month - 1][:3], 0, " "),
    "h": (lambda at: _format(at, "%b"), 0, "0"),
    "B": (lambda at: _MONTHS.split()[at.month - 1], 0, " "),
    "C": (lambda at: at.year // 100, 2, "0"),
    "d": (lambda at: at.day, 2, "0"),
    "e": (lambda at: at.day, 2, " "),
    "g": (lambda at: at.isocalendar().year % 100, 2, "0"),
    "G": (lambda at: at.isocalendar().year, 4, "0"),
    "H": (lambda at: at.hour, 2, "0"),
    "I": (lambda at: at.hour % 12 or 12, 2, "0"),
    "j": (lambda at: at.timetuple().tm_yday, 3, "0"),
    "k": (lambda at: at.hour, 2, " "),
    "l": (lambda at: at.hour % 12 or 12, 2, " "),
    "L": (lambda at: at.microsecond // 1000, 3, "0"),
    "m": (lambda at: at.month, 2, "0"),
    "M": (lambda at: at.minute, 2, "0"),
    "p": (lambda at: "AM" if at.hour < 12 else "PM", 0, " "),
    "P": (lambda at: "am" if at.hour < 12 else "pm", 0, " "),
    "q": (
        lambda at: "th" if 10 < at.day < 14 else {1: "st", 2: "nd", 3: "rd"}.get(at.day % 10, "th"),
        0,
        "0",
    ),
    "s": (lambda at: (at - _EPOCH) // timedelta(seconds=1), 0, "0"),
    "S": (lambda at: at.second, 2, "0"),
    "u": (lambda at: at.isoweekday(), 0, "0"),
    "U": (lambda at: int(at.strftime("%U")), 2, "0"),
    "V": (lambda at: at.isocalendar().week, 2, "0"),
    "w": (lambda at: at.isoweekday() % 7, 0, "0"),
    "W": (lambda at: int(at.strftime("%W")), 2, "0"),
    "y": (lambda at: at.year % 100, 2, "0"),
    "Y": (lambda at: at.year, 4, "0"),
    "z": (lambda at: at.strftime("%z"), 0, "0"),
    "Z": (lambda at: getattr(at.tzinfo, "key", None) or at.strftime("%z"), 0, "0"),
    "D": (lambda at: _format(at, "%m/%d/%y"), 0, " "),
    "F": (lambda at: _format(at, "%Y-%m-%d"), 0, " "),
    "r": (lambda at: _format(at, "%I:%M:%S %p"), 0, " "),
    "R": (lambda at: _format(at, "%H:%M"), 0, " "),
    "T": (lambda at: _format(at, "%H:%M:%S"), 0, " "),
    "n": (lambda at: "\n", 0, "0"),
    "t": (lambda at: "\t", 0, "0"),
    "%": (lambda at: "%", 0, "0"),
}


def _format(moment: datetime, pattern: str) -> str:
    def written(found: re.Match[str]) -> str:
        flags, digits, code = found.groups()
        if found[0] in _AS_IN_THE_US:
            return _format(moment, _AS_IN_THE_US[found[0]])
        if code in "cxXN":
            refuse(f"`{found[0]}` in a date's format")
        if code not in _CODES:
            return found[0]
        field, usual_width, usual_fill = _CODES[code]
        text = str(field(moment))
        if ":" in flags and code in "zZ":
            text = re.sub(r"^([-+]\d\d)", r"\1:", text)
        if "^" in flags or "#" in flags:
            text = text.upper() if "^" in flags or text != text.upper() else text.lower()
        width = 0 if "-" in flags else int(digits or 0) or usual_width
        check_size(width)
        fill = " " if "_" in flags else "0" if "0" in flags else usual_fill
        return text.zfill(width) if fill == "0" and text[0] == "-" else text.rjust(width, fill)

    return re.sub("%([-_0^#:]*)([0-9]*)[EO]?([^\n\r\u2028\u2029])", written, pattern)


def _parse(text: str) -> datetime:
    """As in JavaScript, an ISO date alone is in UTC, and all else that names no zone is in the machine's."""
    if found := re.fullmatch(_ISO, text):
        year, month, day, hour, minute, second, fraction, zone = found.groups("")
        clock = f"{hour or '00'}:{minute or '00'}:{second or '00'}.{fraction[:3]:0<3}"
        written = f"{year}-{month}-{day or '01'} {clock}{zone if hour else 'Z'}"
        return datetime.strptime(written, "%Y-%m-%d %H:%M:%S.%f" + ("%z" if zone or not hour else ""))
    for pattern in _IN_WORDS if text.isascii() else ():
        with suppress(ValueError):
            return datetime.strptime(re.sub(" GMT$", " +0000", text), pattern)
    raise ValueError(text)


def _moment(value: Any) -> datetime | None:
    """Nothing for what is surely no date."""
    if value in ("now", "today"):
        return datetime.now(timezone.utc)
    if is_number(value) or (isinstance(value, str) and value.isascii() and value.isdigit()):
        milliseconds = float(value) * 1000
        return _EPOCH + timedelta(milliseconds=int(milliseconds)) if abs(milliseconds) <= 8.64e15 else None
    if isinstance(value, str):
        return _parse(value).astimezone(timezone.utc) if re.search("[0-9]", value) else None
    if isinstance(value, bool | list | Image):
        raise ValueError(value)
    return None


def _in_zone(moment: datetime, zone: Any) -> datetime:
    if is_nil(zone) or is_whole(zone):
        # Minutes behind UTC, as JavaScript counts them.
        return moment.astimezone(timezone(timedelta(minutes=0 if is_nil(zone) else -zone)))
    from zoneinfo import ZoneInfo

    # Databases of zones disagree on the time before 1970.
    if not isinstance(zone, str) or moment < _EPOCH:
        raise ValueError(zone)
    return moment.astimezone(ZoneInfo(zone))


def _date(value: Any, pattern: Any = UNDEFINED, zone: Any = UNDEFINED) -> Any:
    try:
        moment = _moment(unwrap(value))
        if moment is None:
            return value
        if moment.year < 1000:
            raise ValueError(value)
        moment = _in_zone(moment, zone)
    except (ValueError, OverflowError, KeyError, OSError):
        refuse(f"the date {sketch(value)}" + ("" if is_nil(zone) else f" in the zone {sketch(zone)}"))
    return _format(
        moment, "%A, %B %-e, %Y at %-l:%M %P %z" if is_nil(unwrap(pattern)) else stringify(pattern)
    )


def _in_words(month: str) -> Callable[..., Any]:
    def write(value: Any, kind: Any = UNDEFINED, style: Any = UNDEFINED) -> Any:
        if kind != "ordinal":
            return _date(value, f"%d {month} %Y")
        return _date(value, f"{month} %-d%q, %Y" if style == "US" else f"%-d%q {month} %Y")

    return write


DATE_FILTERS: dict[str, Callable[..., Any]] = {
    "date": _date,
    "date_to_xmlschema": lambda value: _date(value, "%FT%T%:z"),
    "date_to_rfc822": lambda value: _date(value, "%a, %d %b %Y %T %z"),
    "date_to_string": _in_words("%b"),
    "date_to_long_string": _in_words("%B"),
}
