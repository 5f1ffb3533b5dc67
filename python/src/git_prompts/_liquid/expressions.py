"""Reads the inside of a tag or variable into a function of the context."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, NoReturn

from .._json import UNDEFINED, sketch
from .._text import SPACE
from .context import Context
from .values import BLANK, EMPTY, NIL, contains, equals, is_truthy, number, ordered, read, refuse, truncated

Evaluate = Callable[[Context], Any]


class Filter(NamedTuple):
    # Takes the context, the value and the arguments.
    apply: Callable[..., Any]
    fewest_arguments: int
    most_arguments: int


# Liquid's white space, and its letters: all beyond ASCII but white space and two typographic quotes.
BLANKS = SPACE.replace("\ufeff", "\u180e")
_LETTER = rf"(?:[A-Za-z0-9_?-]|[^\x00-\x7f{BLANKS}“”])"
_GAP = re.compile(f"[{BLANKS}]*")
_NAME = re.compile(f"{_LETTER}+")
_NUMBER = re.compile(rf"[-+]?[0-9]+(?:\.(?!\.)[0-9]*)?(?!{_LETTER}|\.(?!\.))")
_QUOTED = re.compile(r"""(?s)(["'])(?:(?!\1)[^\\]|\\.)*\1""")
_KEYWORD = re.compile(f"(?:true|false|nil|null|empty|blank)(?!{_LETTER})")
_NOT = re.compile(f"not(?!{_LETTER})")
_CONNECTIVE = re.compile(f"(?:and|or)(?!{_LETTER})")
_COMPARISON = re.compile(f"[=!<>]=|[<>]|contains(?!{_LETTER})")
_ESCAPE = r"(?s)\\(?:u([0-9a-fA-F]{0,4})|([0-7]{1,3})|(.))"

_KEYWORDS = {"true": True, "false": False, "nil": NIL, "null": NIL, "empty": EMPTY, "blank": BLANK}
_ESCAPED = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True))
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": equals,
    "!=": lambda left, right: not equals(left, right),
    "<": ordered(operator.lt),
    ">": ordered(operator.gt),
    "<=": ordered(operator.le),
    ">=": ordered(operator.ge),
    "contains": contains,
}


def constant(value: Any) -> Evaluate:
    return lambda context: value


class Reader:
    def __init__(self, source: str, filters: Mapping[str, Filter]) -> None:
        self.source = source
        self.filters = filters
        self.at = 0

    def filtered(self, start: Evaluate | None = None) -> Evaluate:
        """A value or a condition, and then any filters."""
        first = start or self._condition()
        chain = []
        while not self.is_at_end() and self.source[self.at] not in ",)":
            if not self.mark("|"):
                self.fail()
            chain.append(self._filter())

        def evaluate(context: Context) -> Any:
            value = first(context)
            for apply, arguments in chain:
                value = apply(context, value, *[argument(context) for argument in arguments])
            return value

        return evaluate if chain else first

    def value(self) -> Evaluate:
        if word := self._take(_KEYWORD):
            return self.steps(constant(_KEYWORDS[word]))
        if (text := self.quoted()) is not None:
            return self.steps(constant(text))
        if digits := self._take(_NUMBER):
            return self.steps(constant(float(digits)))
        return self.steps(self._range()) if self.mark("(") else self.path() or self.fail()

    def path(self) -> Evaluate | None:
        """`user.tags[0]`, or `["first name"]`."""
        if self.mark("["):
            key = self._index()
            return self.steps(lambda context: context.variable(key(context)))
        name = self.name()
        return self.steps(lambda context: context.variable(name)) if name else None

    def steps(self, start: Evaluate) -> Evaluate:
        keys = []
        while self.source.startswith((".", "["), self.at) and not self.source.startswith("..", self.at):
            self.at += 1
            if self.source[self.at - 1] == "[":
                keys.append(self._index())
            elif name := self.name():
                keys.append(constant(name))
            else:
                break

        def evaluate(context: Context) -> Any:
            value = start(context)
            for key in keys:
                value = read(value, key(context))
            return value

        return evaluate if keys else start

    def options(self) -> dict[str, Evaluate]:
        """`limit: 2, reversed`. Like liquidjs, it stops at what it cannot read."""
        found = {}
        self.mark(",")
        while name := self.name():
            found[name] = self.value() if self.mark(":") else constant(True)
            self.mark(",")
        return found

    def name(self) -> str:
        return self._take(_NAME)

    def quoted(self) -> str | None:
        written = self._take(_QUOTED)
        if not written:
            return None
        text = re.sub(_ESCAPE, _unescaped, written[1:-1])
        # Two escapes may be the halves of one character.
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")

    def mark(self, mark: str) -> bool:
        is_there = not self.is_at_end() and self.source.startswith(mark, self.at)
        self.at += len(mark) if is_there else 0
        return is_there

    def skip_past(self, mark: str) -> None:
        found = self.source.find(mark, self.at)
        self.at = len(self.source) if found < 0 else found + len(mark)

    def is_at_end(self) -> bool:
        """Also moves past white space."""
        gap = _GAP.match(self.source, self.at)
        self.at = gap.end() if gap else self.at
        return self.at >= len(self.source)

    def fail(self) -> NoReturn:
        refuse(f"the malformed expression {sketch(self.source, 80)}")

    def _take(self, pattern: re.Pattern[str]) -> str:
        found = None if self.is_at_end() else pattern.match(self.source, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def _condition(self) -> Evaluate:
        """`and` and `or` rank alike, and group from the right."""
        left = self._negation()
        word = self._take(_CONNECTIVE)
        if not word:
            return left
        right = self._condition()
        if word == "and":
            return lambda context: is_truthy(left(context)) and is_truthy(right(context))
        return lambda context: is_truthy(left(context)) or is_truthy(right(context))

    def _negation(self) -> Evaluate:
        if not self._take(_NOT):
            return self._comparison()
        negated = self._negation()
        return lambda context: not is_truthy(negated(context))

    def _comparison(self) -> Evaluate:
        if any(self._take(word) for word in (_NOT, _CONNECTIVE, _COMPARISON)):
            self.fail()
        left = self.value()
        sign = self._take(_COMPARISON)
        if not sign:
            return left
        holds, right = _COMPARISONS[sign], self._comparison()
        return lambda context: holds(left(context), right(context))

    def _index(self) -> Evaluate:
        key = self.value()
        return key if self.mark("]") else self.fail()

    def _range(self) -> Evaluate:
        first = self.value()
        last = self.value() if self.mark("..") else self.fail()
        if not self.mark(")"):
            self.fail()

        def evaluate(context: Context) -> list[int]:
            low, high = number(first(context)), number(last(context))
            if math.isnan(high - low):
                return []
            if max(abs(low), abs(high)) >= 2**53:
                context.use(high - low)
                return [] if high < low else refuse("a range of such large numbers")
            context.use(truncated(high) - truncated(low) + 1)
            return list(range(truncated(low), truncated(high) + 1))

        return evaluate

    def _filter(self) -> tuple[Callable[..., Any], list[Evaluate]]:
        name = self.name()
        if name not in self.filters:
            refuse(f"the unknown filter {sketch(name)}")
        arguments: list[Evaluate] = []
        while self.mark("," if arguments else ":"):
            arguments.append(self._argument(name))
        apply, fewest, most = self.filters[name]
        if not fewest <= len(arguments) <= most:
            refuse(f"the filter {name} with too {'few' if len(arguments) < fewest else 'many'} arguments")
        return apply, arguments

    def _argument(self, filter_name: str) -> Evaluate:
        self.is_at_end()
        start, value = self.at, self.value()
        label = self.source[start : self.at]
        if not self.mark(":"):
            return value
        if (filter_name, label) != ("default", "allow_false"):
            refuse(f"the named argument {sketch(label)} of {filter_name}")
        named = self.value()
        return lambda context: (label, named(context))


def _unescaped(escape: re.Match[str]) -> str:
    hexadecimal, octal, other = escape.groups()
    if other is not None:
        return _ESCAPED.get(other, other)
    return chr(int(octal, 8) if octal else int(hexadecimal or "0", 16))


def field_reader(key: str) -> Callable[[Context, Any], Any]:
    """Reads what a filter's key, such as `author.name`, names in an item."""
    path = Reader(key, {}).path() or constant(UNDEFINED)
    return lambda context, item: path(context.within(item))
