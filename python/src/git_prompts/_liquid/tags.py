"""Reads a text's tokens into a function that renders them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .._json import UNDEFINED, Map, is_number, is_set, is_whole, number_text, to_string
from .._output import Image, Output, text_of
from ..errors import InvalidError, Problem
from .context import CHECK_LOOPS, Context
from .expressions import BLANKS, Evaluate, Reader
from .filters import FILTERS
from .scan import Expression, Tag, Token, Variable, not_liquid
from .values import Loop, add, equals, is_truthy, items_of, number, refuse, truncated, unwrap

Node = Callable[[Context], None]
# A tag that opens or divides a block, with what follows it.
Section = tuple[Tag, list[Node]]


def renderer_of(tokens: list[Token]) -> Callable[[Map, Output], None]:
    nodes = _Parser(tokens).nodes()

    def render(values: Map, output: Output) -> None:
        try:
            # `increment` writes to the values.
            _run(nodes, Context(values.copy(), output.write, output.budget))
        except (ValueError, OverflowError) as error:
            raise InvalidError(Problem(f"the template failed: {error}", CHECK_LOOPS)) from error

    return render


def _run(nodes: list[Node], context: Context) -> None:
    context.check_time()
    for node in nodes:
        node(context)
        if context.is_skipping:
            return


class _Parser:
    def __init__(self, tokens: Iterable[Token]) -> None:
        self._tokens = iter(tokens)

    def nodes(self) -> list[Node]:
        return [self._node(token) for token in self._tokens]

    def _node(self, token: Token) -> Node:
        if isinstance(token, str):
            return lambda context: context.write(token)
        if not isinstance(token, Tag):
            return _writer(_variable(token))
        if token.name in TAGS:
            return TAGS[token.name](_reader(token))
        if token.name not in BLOCKS:
            raise not_liquid(f"unknown or misplaced tag {{% {token.name} %}}")
        make, dividers = BLOCKS[token.name]
        return make(self._sections(token, dividers))

    def _sections(self, opening: Tag, dividers: tuple[str, ...]) -> list[Section]:
        sections: list[Section] = [(opening, [])]
        for token in self._tokens:
            if isinstance(token, Tag) and token.name == f"end{opening.name}":
                return sections
            if not isinstance(token, Tag) or token.name not in dividers:
                sections[-1][1].append(self._node(token))
            elif sections[-1][0].name == "else":
                refuse(f"{{% {token.name} %}} after {{% else %}}")
            else:
                sections.append((token, []))
        raise not_liquid(f"{{% {opening.name} %}} is never closed")


def _reader(tag: Tag) -> Reader:
    return Reader(tag.rest, FILTERS)


def _variable(token: Variable | Expression) -> Evaluate:
    rest = token.rest if isinstance(token, Expression) else "".join(f".{key}" for key in token.fields)
    reader, name = Reader(rest, FILTERS), token.name
    return reader.filtered(reader.steps(lambda context: context.variable(name)))


def _shown(value: Any) -> str | Image:
    return value if isinstance(value, str | Image) else text_of(unwrap(value))


def _writer(value: Evaluate) -> Node:
    return lambda context: context.write(_shown(value(context)))


def _else_of(sections: list[Section]) -> list[Node]:
    tag, nodes = sections[-1]
    return nodes if tag.name == "else" else []


def _conditional(sections: list[Section]) -> Node:
    branches = [
        (_reader(tag).filtered(), tag.name != "unless", nodes)
        for tag, nodes in sections
        if tag.name != "else"
    ]
    otherwise = _else_of(sections)

    def render(context: Context) -> None:
        for condition, wanted, nodes in branches:
            if is_truthy(condition(context)) is wanted:
                return _run(nodes, context)
        return _run(otherwise, context)

    return render


def _case(sections: list[Section]) -> Node:
    subject, otherwise = _reader(sections[0][0]).filtered(), _else_of(sections)
    branches = [(list(_choices(_reader(tag))), nodes) for tag, nodes in sections if tag.name == "when"]

    def render(context: Context) -> None:
        value, is_matched = unwrap(subject(context)), False
        for choices, nodes in branches:
            if any(equals(value, choice(context)) for choice in choices):
                _run(nodes, context)
                is_matched = True
        if not is_matched:
            _run(otherwise, context)

    return render


def _choices(reader: Reader) -> Iterator[Evaluate]:
    while not reader.is_at_end():
        yield reader.value()
        if not reader.mark(","):
            reader.skip_past("or")


def _loop_head(tag: Tag) -> tuple[str, str, Evaluate, dict[str, Evaluate]]:
    """The variable, the loop's name, its list and its options."""
    reader = _reader(tag)
    variable = reader.name()
    if reader.name() != "in" or reader.is_at_end():
        reader.fail()
    start, items = reader.at, reader.value()
    return variable, f"{variable}-{tag.rest[start : reader.at]}", items, reader.options()


def _turns(context: Context, scope: Map, variable: str, items: list[Any], loop: Loop) -> Iterator[None]:
    context.scopes.append(scope)
    for item in items:
        scope[variable] = item
        context.is_broken = context.is_skipping = False
        yield
        if context.is_broken:
            break
        loop.at += 1
    context.is_broken = context.is_skipping = False
    context.scopes.pop()


def _for(sections: list[Section]) -> Node:
    (tag, body), otherwise = sections[0], _else_of(sections)
    variable, name, source, options = _loop_head(tag)

    def render(context: Context) -> None:
        items = items_of(source(context))
        # Where no loop has ended yet, `offset: continue` is a map in liquidjs, and later sums show that.
        context.scopes.append({"continue": context.loop_ends.get(name) or {}})
        given = {key: value for key, option in options.items() if (value := option(context)) is not UNDEFINED}
        context.scopes.pop()
        offset = given.get("offset", 0)
        if given:
            items = items[max(truncated(offset), 0) :]
        if "limit" in given:
            # A negative offset shortens the loop.
            shortfall = number(offset) if number(offset) < 0 else 0
            items = items[: max(truncated(number(given["limit"]) + shortfall), 0)]
        if "reversed" in given:
            items = items[::-1]
        context.loop_ends[name] = add(offset, len(items)) if is_set(offset) else len(items)
        if not items:
            return _run(otherwise, context)
        context.loop = loop = Loop(name, len(items), context.loop)
        for _ in _turns(context, {"forloop": loop}, variable, items, loop):
            _run(body, context)
        context.loop = loop.parent

    return render


def _tablerow(sections: list[Section]) -> Node:
    ((tag, body),) = sections
    variable, name, source, options = _loop_head(tag)

    def render(context: Context) -> None:
        items = items_of(source(context))
        given = {key: value for key, option in options.items() if (value := option(context)) is not UNDEFINED}
        if not all(is_whole(value) and value >= 0 for value in given.values()):
            refuse("{% tablerow %} with options that are not counts")
        items = items[int(given.get("offset", 0)) :][: int(given.get("limit", len(items)))]
        loop = Loop(name, len(items), columns=int(given.get("cols") or len(items)))
        for _ in _turns(context, {"tablerowloop": loop}, variable, items, loop):
            row, column = divmod(loop.at, loop.columns)
            if column == 0:
                context.write(f'{"</tr>" if row else ""}<tr class="row{row + 1}">')
            context.write(f'<td class="col{column + 1}">')
            _run(body, context)
            context.write("</td>")
        context.write("</tr>" if items else "")

    return render


def _capture(sections: list[Section]) -> Node:
    ((tag, body),) = sections
    reader = _reader(tag)
    name = reader.name() or reader.quoted() or reader.fail()

    def render(context: Context) -> None:
        pieces: list[str] = []

        def collect(value: object) -> None:
            pieces.append(text_of(value))
            # A capture in a loop can double its text on every turn.
            context.use(len(pieces[-1]))

        outer, context.write = context.write, collect
        _run(body, context)
        context.write = outer
        context.scopes[0][name] = "".join(pieces)

    return render


def _assign(reader: Reader) -> Node:
    name = reader.name()
    value = reader.filtered() if name and reader.mark("=") else reader.fail()

    def render(context: Context) -> None:
        context.scopes[0][name] = value(context)

    return render


def _counter(name: str, step: int) -> Node:
    def render(context: Context) -> None:
        count = context.values.get(name)
        before = float(count) if is_number(count) else 0
        context.values[name] = before + step
        context.write(number_text(before if step > 0 else before + step))

    return render


def _cycle(reader: Reader) -> Node:
    group: Evaluate | None = reader.value()
    if not reader.mark(":"):
        group, reader.at = None, 0
    choices: list[Evaluate] = []
    while not choices or reader.mark(","):
        choices.append(reader.filtered())
    if not reader.is_at_end():
        reader.fail()

    def render(context: Context) -> None:
        key = (True, to_string(group(context))) if group else (False, reader.source)
        turn = context.cycles.get(key, 0)
        context.cycles[key] = turn + 1 if turn + 1 < len(choices) else 0
        if turn < len(choices):
            context.write(_shown(choices[turn](context)))

    return render


def _break(context: Context) -> None:
    context.is_broken = context.is_skipping = True


def _continue(context: Context) -> None:
    context.is_skipping = True


def lines_of(source: str) -> list[Token]:
    """The tags within `{% liquid %}`."""
    tags: list[Token] = []
    comments = 0
    for line in source.removesuffix("-").split("\n"):
        words = Reader(line.strip(BLANKS), FILTERS)
        if words.is_at_end():
            continue
        name = "#" if words.mark("#") else words.name()
        # A comment is an empty step. That shows after a `break`, where a later `when` runs one step.
        if name in ("#", "comment") and not comments:
            tags.append(Tag("echo", ""))
        if name in ("#", "comment") or comments:
            comments += (name == "comment") - (name == "endcomment")
        else:
            tags.append(Tag(name, words.source[words.at :].lstrip(BLANKS)))
    return tags


def _liquid(reader: Reader) -> Node:
    nodes = _Parser(lines_of(reader.source)).nodes()
    return lambda context: _run(nodes, context)


TAGS: dict[str, Callable[[Reader], Node]] = {
    "assign": _assign,
    "increment": lambda reader: _counter(reader.name(), 1),
    "decrement": lambda reader: _counter(reader.name(), -1),
    "cycle": _cycle,
    "echo": lambda reader: _writer(reader.filtered() if reader.source else lambda context: ""),
    "break": lambda reader: _break,
    "continue": lambda reader: _continue,
    "liquid": _liquid,
}

# Each with the tags that divide it.
BLOCKS: dict[str, tuple[Callable[[list[Section]], Node], tuple[str, ...]]] = {
    "if": (_conditional, ("elsif", "else")),
    "unless": (_conditional, ("elsif", "else")),
    "case": (_case, ("when", "else")),
    "for": (_for, ("else",)),
    "tablerow": (_tablerow, ()),
    "capture": (_capture, ()),
}
