"""Decides what in a text is a variable or a tag, as `src/core/template/scan.ts` does."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal, NamedTuple

from .. import _limits
from .._text import SPACE, length_of, trim
from ..errors import InvalidError, Problem

# `helicone` fills in only `{{hc:name:type}}`, and is the syntax of tools and response formats.
Syntax = Literal["liquid", "plain", "helicone", "none"]


class Variable(NamedTuple):
    """`{{ user.name }}`, which needs no Liquid."""

    name: str
    fields: tuple[str, ...] = ()
    # What `{{hc:name:type}}` says it is.
    type: str | None = None


class Expression(NamedTuple):
    """For `{{ names[0] | upcase }}`, `rest` is `[0] | upcase`."""

    name: str
    rest: str


class Tag(NamedTuple):
    name: str
    rest: str


Token = str | Variable | Expression | Tag

# These match a text's `_skeleton`. Each is compiled when it is first needed.
_NAME = "[A-Za-z_][A-Za-z0-9_-]*"
_STEPS = rf"(?:\.{_NAME}|\[[^\[\]]+\])*"
_VALUE = rf"(?:{_NAME}: *)?(?:''|-?[0-9]+(?:\.[0-9]+)?|{_NAME}{_STEPS})"
_FILTER = rf"([A-Za-z0-9_]+)(?: ?: ?{_VALUE}(?: ?, ?{_VALUE})*)?"
_QUOTED = r"""(?s)(["'])(?:(?!\1)[^\\]|\\.)*(\1)?"""
_GAP = f"[{SPACE}]*"


def scan(text: str, syntax: Syntax) -> list[Token]:
    return [text] if syntax == "none" else _Scanner(text, syntax).run()


class _Scanner:
    def __init__(self, text: str, syntax: Syntax) -> None:
        self.text = text
        self.syntax = syntax
        self.tokens: list[Token] = []
        self.pieces: list[str] = []
        # Where the text that is not yet in a token starts.
        self.taken = 0
        self.next_close = 0

    def run(self) -> list[Token]:
        at = self.text.find("{")
        while at >= 0:
            if self.text.startswith("{{", at):
                self.read_braces(at)
            elif self.text.startswith("{%", at) and self.syntax == "liquid":
                self.read_tag(at)
            at = self.text.find("{", max(at + 1, self.taken))
        self.pieces.append(self.text[self.taken :])
        self.end_text()
        return self.tokens

    def read_braces(self, start: int) -> None:
        if 0 <= self.next_close < start + 2:
            self.next_close = self.text.find("}}", start + 2)
        close = self.next_close
        if close < 0 or close - start > _limits.EXPRESSION:
            return
        # Only the innermost pair can be a variable, as in `{{"to": {{ name }} }}`.
        if (
            self.text.find("{{", start + 1, close) >= 0
            or length_of(self.text[start:close]) > _limits.EXPRESSION
        ):
            return
        is_liquid = self.syntax == "liquid"
        inner = self.inside(start, close + 2) if is_liquid else trim(self.text[start + 2 : close])
        token = self.variable(_composed(inner)) or (_expression(inner) if is_liquid else None)
        if token:
            self.take(start, close + 2)
            self.add(token)

    def variable(self, inner: str) -> Variable | None:
        skeleton = _skeleton(inner)
        may_be_typed = self.syntax != "plain" and inner.startswith("hc")
        if may_be_typed and re.fullmatch(f"hc{_GAP}:{_GAP}{_NAME}{_GAP}:{_GAP}{_NAME}", skeleton):
            _, name, kind = map(trim, inner.split(":"))
            return Variable(name, type={"number": "float", "boolean": "bool"}.get(kind, "str"))
        if self.syntax == "helicone" or not re.fullmatch(rf"{_NAME}(?:\.{_NAME})*", skeleton):
            return None
        name, *fields = inner.split(".")
        return None if fields and self.syntax == "plain" else Variable(name, tuple(fields))

    def read_tag(self, start: int) -> None:
        end = self.text.find("%}", start + 2) + 2
        if end < 2:
            raise not_liquid(f"{self.text[start : start + 20]} is never closed with %}}")
        name, rest = re.findall(r"(?sa)^(#|\w*)(.*)", self.inside(start, end))[0]
        self.take(start, end)
        if name in ("raw", "comment"):
            closing = re.compile(f"{{%-?{_GAP}end{name}{_GAP}-?%}}").search(self.text, self.taken)
            if closing is None:
                raise not_liquid(f"{{% {name} %}} is never closed")
            if name == "comment":
                self.taken = closing.start()
            self.take(*closing.span())
        elif name != "#":
            self.add(Tag("elsif" if name == "elif" else name, trim(rest)))

    def inside(self, start: int, end: int) -> str:
        """What stands between a pair of delimiters, without Liquid's trim marks."""
        return trim(self.text[start + 2 : end - 2].removeprefix("-").removesuffix("-"))

    def take(self, start: int, end: int) -> None:
        """Ends the text before a pair of delimiters, and goes on after them."""
        trims = self.syntax == "liquid"
        before = self.text[self.taken : start]
        self.pieces.append(before.rstrip(SPACE) if trims and self.text[start + 2] == "-" else before)
        self.taken = end
        if trims and self.text[end - 3] == "-":
            while self.taken < len(self.text) and self.text[self.taken] in SPACE:
                self.taken += 1

    def add(self, token: Token) -> None:
        self.end_text()
        self.tokens.append(token)

    def end_text(self) -> None:
        text, self.pieces = "".join(self.pieces), []
        if text:
            self.tokens.append(text)


def not_liquid(cause: str) -> InvalidError:
    hint = "to keep it as text, wrap it in {% raw %} and {% endraw %}, or set `templateFormat: plain`"
    return InvalidError(Problem(f"not valid Liquid: {cause}", hint))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _skeleton(text: str) -> str:
    """The text with `x` for the letters of other scripts, and `0` for their marks and digits."""
    if text.isascii():
        return text
    stand_ins = {"L": "x", "M": "0", "N": "0"}
    return "".join(one if one.isascii() else stand_ins.get(unicodedata.category(one)[0], one) for one in text)


def _expression(inner: str) -> Expression | None:
    """`names[0] | upcase`, if all that follows the name is sound Liquid."""
    unquoted = re.sub(_QUOTED, lambda quoted: "''" if quoted[2] else quoted[1], _skeleton(inner))
    access, *chain = [step.strip(" ") for step in re.sub(f"[{SPACE}]+", " ", unquoted).split("|")]
    start = re.fullmatch(f"({_NAME}){_STEPS}", access)
    if start is None:
        return None
    from .filters import FILTERS

    if not all((found := re.fullmatch(_FILTER, step)) and found[1] in FILTERS for step in chain):
        return None
    return Expression(_composed(inner[: start.end(1)]), inner[start.end(1) :])
