"""Filters that read their value as text. An argument may be of any type, or `UNDEFINED`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from itertools import groupby, islice
from typing import Any

from .._json import UNDEFINED, is_set, to_string
from .._text import SPACE, length_of, trim, utf16
from .context import check_size
from .values import Listed, counted, number, refuse, stringify

_SPACES = f"[{SPACE}]+"
_WORD = f"[^{SPACE}]+"
_CJK = "\u3040-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uac00-\ud7af\uf900-\ufaff"
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;"}
_HTML_ENDS = {"<script": "</script>", "<style": "</style>", "<!--": "-->", "<": ">"}
_UNACCENTED = str.maketrans(
    dict(zip("àáâãäåçèéêëìíîïðñòóôõöøùúûüýÿ", "aaaaaaceeeeiiiidnoooooouuuuyy", strict=True))
    | {"æ": "ae", "ß": "ss", "œ": "oe", "þ": "th", "ẞ": "SS", "Œ": "OE", "Þ": "TH"}
)


def _stripped(characters: Any) -> str:
    return stringify(characters) if is_set(characters) else SPACE


def _capitalize(text: str) -> str:
    # JavaScript takes only half of a character beyond the basic plane, and that has no capital.
    return (text[:1] if text[:1] > "\uffff" else text[:1].upper()) + text[1:].lower()


def _strip_html(text: str) -> str:
    ends, kept, at = dict(_HTML_ENDS), [], 0
    while (start := text.find("<", at)) >= 0:
        opening = next((one for one in ends if text.startswith(one, start)), None)
        if opening is None:
            break
        end = text.find(ends[opening], start + len(opening))
        if end < 0:
            # No later one is closed either.
            del ends[opening]
        else:
            kept.append(text[at:start])
            at = end + len(ends[opening])
    return "".join(kept) + text[at:]


def _replace(text: str, old: Any, new: Any = UNDEFINED) -> str:
    old, new = stringify(old), stringify(new)
    if not old and new and length_of(text) > len(text):
        refuse("half of an emoji")
    parts = text.split(old) if old else text
    check_size(len(parts) * len(new))
    return str(new.join(parts))


def _replace_last(text: str, old: Any, new: Any = UNDEFINED) -> str:
    at = text.rfind(stringify(old))
    return text if at < 0 else text[:at] + stringify(new) + text[at + len(stringify(old)) :]


def _split(text: str, separator: Any) -> Listed:
    separator = stringify(separator)
    if separator == " ":
        return Listed(re.findall("[^ \t\n\v\f\r]+", text))
    parts = Listed(text.split(separator) if separator else text)
    while parts and not parts[-1]:
        parts.pop()
    return parts


def truncate(value: Any, length: Any = UNDEFINED, ending: Any = UNDEFINED) -> Any:
    """Gives a short value back as it came, so it takes the value and not its text."""
    text = stringify(value)
    most = 50 if length is UNDEFINED else number(length)
    end = "..." if ending is UNDEFINED else stringify(ending)
    return value if counted(most) >= len(text) else text[: counted(most - len(end))] + end


def _truncate_words(text: str, words: Any = UNDEFINED, ending: Any = UNDEFINED) -> str:
    wanted = 15 if words is UNDEFINED else number(words)
    most = 1 if wanted <= 0 else 0 if math.isnan(wanted) else int(min(wanted, len(text) + 1))
    kept = list(islice(re.finditer(_WORD, text), most))
    if len(kept) < most or (kept[-1].end() if kept else 0) == len(text):
        return text
    return " ".join(word[0] for word in kept) + ("..." if ending is UNDEFINED else stringify(ending))


def _count_words(text: str, mode: Any = UNDEFINED) -> int:
    return len(re.findall(f"[{_CJK}]|[^{_CJK}{SPACE}]+" if mode in ("cjk", "auto") else _WORD, text))


def _is_letter(character: str) -> bool:
    category = unicodedata.category(character)
    return category[0] in "LM" or category == "Nd"


_KEPT_IN_SLUGS: dict[str, Callable[[str], bool]] = {
    "default": _is_letter,
    "latin": _is_letter,
    "pretty": lambda character: _is_letter(character) or character in "._~!$&'()+,;=@",
    "ascii": lambda character: character.isascii() and character.isalnum(),
    "raw": lambda character: character not in SPACE,
}


def _slugify(text: str, mode: Any = UNDEFINED, keeps_case: Any = UNDEFINED) -> str:
    if is_kept := _KEPT_IN_SLUGS.get("default" if mode is UNDEFINED else to_string(mode)):
        runs = groupby(text.translate(_UNACCENTED) if mode == "latin" else text, is_kept)
        text = (
            "".join("".join(run) if kept else "-" for kept, run in runs).removeprefix("-").removesuffix("-")
        )
    return text if is_set(keeps_case) else text.lower()


def _utf8(text: str) -> bytes:
    """As in JavaScript, half of an emoji becomes U+FFFD."""
    return utf16(text).decode("utf-16-be", "replace").encode()


def _percent_encoded(text: str, kept: str) -> str:
    def escaped(run: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in _utf8(run[0]))

    return re.sub(f"[^A-Za-z0-9_.~{re.escape(kept)}-]+", escaped, text)


def _url_decode(text: str) -> str:
    def decoded(run: re.Match[str]) -> str:
        return bytes.fromhex(run[0].replace("%", "")).decode()

    return re.sub("(?:%[0-9A-Fa-f]{2})+", decoded, text.replace("+", " "))


def _base64_encode(text: str) -> str:
    from base64 import b64encode

    return b64encode(_utf8(text)).decode()


def _base64_decode(text: str) -> str:
    from base64 import b64decode

    digits = re.sub("[\t\n\f\r ]", "", text)
    digits = digits if len(digits) % 4 else digits.removesuffix("=").removesuffix("=")
    if len(digits) % 4 == 1 or not re.fullmatch("[A-Za-z0-9+/]*", digits):
        raise ValueError("invalid base64 provided to base64_decode")
    return b64decode(digits + "=" * (-len(digits) % 4)).decode(errors="replace")


def _sha256(text: str) -> str:
    from hashlib import sha256

    return sha256(_utf8(text)).hexdigest()


def _hmac_sha256(text: str, key: Any) -> str:
    from hmac import digest

    return digest(_utf8(stringify(key)), _utf8(text), "sha256").hex()


TEXT_FILTERS: dict[str, Callable[..., Any]] = {
    "upcase": lambda text: text.upper(),
    "downcase": lambda text: text.lower(),
    "capitalize": _capitalize,
    "strip": lambda text, characters=UNDEFINED: text.strip(_stripped(characters)),
    "lstrip": lambda text, characters=UNDEFINED: text.lstrip(_stripped(characters)),
    "rstrip": lambda text, characters=UNDEFINED: text.rstrip(_stripped(characters)),
    "squish": lambda text: trim(re.sub(_SPACES, " ", text)),
    "normalize_whitespace": lambda text: re.sub(_SPACES, " ", text),
    "strip_newlines": lambda text: re.sub("\r?\n", "", text),
    "newline_to_br": lambda text: re.sub("\r?\n", "<br />\n", text),
    "append": lambda text, end: text + stringify(end),
    "prepend": lambda text, start: stringify(start) + text,
    "remove": lambda text, old: _replace(text, old),
    "remove_first": lambda text, old: text.replace(stringify(old), "", 1),
    "remove_last": lambda text, old: _replace_last(text, old),
    "replace": _replace,
    "replace_first": lambda text, old, new=UNDEFINED: text.replace(stringify(old), stringify(new), 1),
    "replace_last": _replace_last,
    "split": _split,
    "truncatewords": _truncate_words,
    "number_of_words": _count_words,
    "slugify": _slugify,
    "escape": lambda text: text.translate(str.maketrans(_ENTITIES)),
    "xml_escape": lambda text: text.translate(str.maketrans(_ENTITIES)),
    "escape_once": lambda text: re.sub(
        """&(?![a-zA-Z]+;|#[0-9]+;)|[<>"']""", lambda one: _ENTITIES[one[0]], text
    ),
    "strip_html": _strip_html,
    "url_encode": lambda text: _percent_encoded(text, " !'()*").replace(" ", "+"),
    "cgi_escape": lambda text: _percent_encoded(text, " ").replace(" ", "+"),
    "uri_escape": lambda text: _percent_encoded(text, "!'()*;/?:@&=+$,#[]"),
    "url_decode": _url_decode,
    "base64_encode": _base64_encode,
    "base64_decode": _base64_decode,
    "sha256": _sha256,
    "hmac_sha256": _hmac_sha256,
}
