"""Runs expressions on flows in place of values, as `src/core/template/evaluate.ts` does."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from .._liquid.expressions import Reader
from .fallback_flow import (
    COMPUTED,
    EACH,
    FIRST,
    LAST,
    OPAQUE,
    Flow,
    Group,
    Place,
    Route,
    Use,
    dispensable,
    either,
    guarded,
    listed,
    look_up,
    places_in,
    some_of,
    step_into,
    union,
)

_QUOTED = r"""(?s)(["'])(?:(?!\1)[^\\]|\\.)*\1"""
_OPERATOR = r"\s*(?:[=!<>]=|[<>]|(?:and|or|not|contains)(?![\w?-]))"
_WORDS = r"true|false|nil|null|empty|blank"
# The filters that go by a key of each item, which an item may lack. Each may also have `_exp` after it.
_KEYED = r"reverse|uniq|pop|shift|sort|sort_natural|where|reject|find|has|find_index|group_by"


class Scope(NamedTuple):
    # Takes all that is read.
    uses: list[Use]
    # What the template has assigned, and the variables of loops, which hide that.
    names: dict[str, Flow]
    aliases: Mapping[str, Flow]
    # What the conditions around this place have tested.
    tested: frozenset[Route]

    def flow_of(self, name: str) -> Flow:
        return self.aliases.get(name, self.names.get(name, frozenset({Place((name,))})))

    def use(self, flow: Flow, is_test: bool) -> Flow:
        """The value is written or computed with. A test does without it."""
        for place in places_in(guarded(places_in(flow), self.tested)):
            is_optional = is_test or place.is_optional
            self.uses.append(Use(place.route[: place.certain], is_optional, is_test or place.may_lack))
            if place.certain < len(place.route):
                self.uses.append(Use(place.route, is_optional, may_lack=True, is_guess=True))
        return flow

    def items_of(self, flow: Flow, is_test: bool) -> Flow:
        """The value is gone through, which needs the list but nothing in it."""
        self.use(step_into(frozenset(one for one in flow if isinstance(one, Place)), EACH), is_test)
        return self.use(step_into(flow, EACH), is_test=True)


class Tracer(Reader):
    """Reads the inside of a tag that is known to be sound."""

    def __init__(self, source: str, scope: Scope) -> None:
        super().__init__(source, {})
        self.scope = scope
        # Those of the last expression, which a condition shows to be there.
        self.operands: list[Flow] = []
        self._bare = re.sub(_QUOTED, lambda quoted: "'" * len(quoted[0]), source)

    def expression(self, is_test: bool, root: Flow | None = None) -> Flow:
        is_lenient = is_test or self._has_default()
        is_condition = root is None and self._skip_operators()
        self.operands = [self.operand(is_lenient, root)]
        while self._skip_operators():
            is_condition = True
            self.operands.append(self.operand(is_lenient))
        flow = self.operands[0]
        if is_condition:
            self.scope.use(union(self.operands), is_lenient)
            flow = OPAQUE
        while self.mark("|"):
            name = self.name()
            arguments: list[Flow] = []
            while self.mark(":") or (arguments and self.mark(",")):
                argument = self.operand(is_test) if not self.mark("allow_false") else OPAQUE
                arguments.append(self.scope.use(argument, is_test))
            flow = self._applied(name, flow, arguments, is_test, is_test or self._has_default())
        return flow

    def operand(self, is_test: bool, root: Flow | None = None) -> Flow:
        flow = self._root(is_test) if root is None else root
        if re.compile(r"\[\s*-?\d+\s*\]").match(self.source, self.at):
            # `names[0]` shows a list, as `names | first` does not.
            inputs = frozenset(one for one in flow if isinstance(one, Place) and len(one.route) == 1)
            self.scope.items_of(inputs, is_test=True)
        while re.compile(r"\[|\.(?!\.)").match(self.source, self.at):
            flow = look_up(flow, self._key(is_test) if self.mark("[") else self._field())
        return flow

    def _field(self) -> Flow:
        self.mark(".")
        return frozenset({self.name()})

    def _key(self, is_test: bool) -> Flow:
        key = self.scope.use(self.operand(is_test), is_test)
        self.mark("]")
        return key

    def _root(self, is_test: bool) -> Flow:
        if (text := self.quoted()) is not None:
            return frozenset({text})
        if self.mark("("):
            for closing in ("..", ")"):
                self.scope.use(self.operand(is_test), is_test)
                self.mark(closing)
            return OPAQUE
        if self.mark("["):
            return union(
                self.scope.flow_of(one) for one in self._key(is_test) if isinstance(one, str) and one
            )
        self.mark("+")
        word = self.name()
        if re.fullmatch("-?[0-9]+", word):
            return frozenset({int(word)})
        return OPAQUE if re.fullmatch(f"{_WORDS}|", word) else self.scope.flow_of(word)

    def _skip_operators(self) -> bool:
        found = re.compile(f"(?:{_OPERATOR})+").match(self.source, self.at)
        self.at = found.end() if found else self.at
        return bool(found)

    def _has_default(self) -> bool:
        return bool(re.compile(r"\|\s*default\b").search(self._bare, self.at))

    def _applied(
        self, name: str, value: Flow, arguments: list[Flow], is_test: bool, is_lenient: bool
    ) -> Flow:
        scope, first = self.scope, arguments[0] if arguments else OPAQUE
        if name in ("first", "last"):
            return step_into(value, FIRST if name == "first" else LAST)
        if name in ("default", "raw"):
            return either([dispensable(value), first]) if arguments else value
        if name == "slice":
            return listed(step_into(value, EACH), union([value, *arguments]))
        if name == "sample":
            scope.use(step_into(value, FIRST), is_lenient)
            return listed(some_of(step_into(value, EACH)), value) if arguments else step_into(value, COMPUTED)
        if re.fullmatch(f"(?:{_KEYED})(?:_exp)?", name):
            return self._keyed(name, scope.items_of(value, is_lenient), arguments)
        if name in ("map", "sum"):
            keys = self._key_of(name, scope.items_of(value, is_lenient), arguments)
            if name == "map":
                return listed(keys)
            value = keys
        elif name == "compact":
            return listed(dispensable(some_of(scope.items_of(value, is_lenient))))
        elif name in ("concat", "push", "unshift"):
            added = scope.items_of(first, is_test) if name == "concat" else first
            return listed(scope.items_of(value, is_lenient) | added)
        elif name in ("join", "array_to_sentence_string"):
            value = scope.items_of(value, is_lenient)
        scope.use(value, is_lenient)
        return OPAQUE

    def _keyed(self, name: str, items: Flow, arguments: list[Flow]) -> Flow:
        key = self.scope.use(self._key_of(name, items, arguments), is_test=True)
        results = {
            **dict.fromkeys(("where", "reject"), listed(some_of(items))),
            **dict.fromkeys(("has", "find_index"), OPAQUE),
            "find": some_of(items),
            "group_by": listed(frozenset({Group(some_of(key), items)})),
        }
        return results.get(name.removesuffix("_exp"), listed(items))

    def _key_of(self, name: str, items: Flow, arguments: list[Flow]) -> Flow:
        if not name.endswith("_exp"):
            return look_up(items, arguments[0], is_path=True) if arguments else items
        match [one for argument in arguments for one in argument]:
            case [str(alias), str(source)]:
                scope = self.scope._replace(aliases={**self.scope.aliases, alias: items})
                return Tracer(source, scope).expression(is_test=True)
        return step_into(items, COMPUTED)
