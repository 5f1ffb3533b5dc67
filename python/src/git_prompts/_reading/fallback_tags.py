"""What a text reads from its inputs, as opposed to what it assigns, as in `src/core/template/walk.ts`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .._liquid.scan import Expression, Tag, Token, Variable
from .._liquid.tags import BLOCKS, lines_of, renderer_of
from .fallback_expressions import Scope, Tracer
from .fallback_flow import OPAQUE, Flow, Place, Use, dispensable, either, guarded, union

# A loop hands what it assigns to its next turn, so its body is walked until that brings nothing new.
_MOST_TURNS = 6

Names = dict[str, Flow]


class _Section(NamedTuple):
    """A tag that opens or divides a block, with what follows it."""

    tag: Tag
    nodes: list[Token | list[_Section]]


def uses_in(tokens: list[Token]) -> list[Use]:
    # It refuses what is not sound, which the walk relies on.
    renderer_of(tokens)
    scope = Scope([], {}, {}, frozenset())
    _walk(_sections(Tag("", ""), _flattened(tokens))[0], scope, [])
    return scope.uses


def _flattened(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        if isinstance(token, Tag) and token.name == "liquid":
            yield from _flattened(lines_of(token.rest))
        else:
            yield token


def _sections(opening: Tag, tokens: Iterator[Token]) -> list[_Section]:
    sections = [_Section(opening, [])]
    for token in tokens:
        if isinstance(token, Tag) and token.name == f"end{opening.name}":
            break
        if isinstance(token, Tag) and token.name in ("elsif", "when", "else"):
            sections.append(_Section(token, []))
        elif isinstance(token, Tag) and token.name in BLOCKS:
            sections[-1].nodes.append(_sections(token, tokens))
        else:
            sections[-1].nodes.append(token)
    return sections


def _walk(section: _Section, scope: Scope, exits: list[Names]) -> None:
    """`exits` takes the names as they are at each `break` and `continue`."""
    for node in section.nodes:
        if isinstance(node, list):
            _BLOCKS[node[0].tag.name](node, scope, exits)
        elif isinstance(node, Tag) and node.name in ("break", "continue"):
            exits.append(dict(scope.names))
        elif isinstance(node, Tag):
            _tag(node, scope)
        elif isinstance(node, Variable | Expression):
            rest = node.rest if isinstance(node, Expression) else "".join(f".{key}" for key in node.fields)
            scope.use(Tracer(rest, scope).expression(False, scope.flow_of(node.name)), is_test=False)


def _tag(tag: Tag, scope: Scope) -> None:
    tracer = Tracer(tag.rest, scope)
    if tag.name == "assign":
        name, _ = tracer.name(), tracer.mark("=")
        # An assignment asks nothing of callers: that is left to the uses of its name.
        scope.names[name] = guarded(scope.use(tracer.expression(False), is_test=True), scope.tested)
    elif tag.name in ("increment", "decrement"):
        # A counter takes the place of an input of its name, but not of an assigned name.
        name = tracer.name()
        assigned = scope.names.get(name, OPAQUE)
        scope.names[name] = OPAQUE | {one for one in assigned if getattr(one, "route", ()) != (name,)}
    else:
        # `echo`, or `cycle` with its group and its values.
        scope.use(tracer.expression(False), is_test=False)
        while tracer.mark(":") or tracer.mark(","):
            scope.use(tracer.expression(False), is_test=False)


def _branch(section: _Section | None, scope: Scope, exits: list[Names]) -> Names:
    """Walks one of several ways, and gives the names at its end."""
    names = dict(scope.names)
    if section:
        _walk(section, scope._replace(names=names), exits)
    return names


def _joined(*ways: Names) -> Names:
    """Where one way leaves a name unassigned, it stays an input that callers may give."""

    def flow_of(name: str) -> Flow:
        flows = {way.get(name, dispensable(frozenset({Place((name,))}))) for way in ways}
        return either(flows) if len(flows) > 1 else flows.pop()

    return {name: flow_of(name) for way in ways for name in way}


def _else_of(sections: list[_Section]) -> _Section | None:
    return sections[-1] if sections[-1].tag.name == "else" else None


def _conditional(sections: list[_Section], scope: Scope, exits: list[Names]) -> None:
    ways, otherwise = [], scope
    for section in sections:
        if section.tag.name == "else":
            break
        tracer = Tracer(section.tag.rest, scope)
        tests = union([scope.use(tracer.expression(True), is_test=True), *tracer.operands])
        if_true = scope._replace(tested=scope.tested | {one.route for one in tests if isinstance(one, Place)})
        if section.tag.name == "unless":
            otherwise, if_true = if_true, scope
        ways.append(_branch(section, if_true, exits))
    scope.names.update(_joined(*ways, _branch(_else_of(sections), otherwise, exits)))


def _case(sections: list[_Section], scope: Scope, exits: list[Names]) -> None:
    """Every `when` that matches is run, so each may find what those before it assigned."""
    scope.use(Tracer(sections[0].tag.rest, scope).expression(True), is_test=True)
    ways, so_far = [], scope
    for section in (one for one in sections if one.tag.name == "when"):
        tracer = Tracer(section.tag.rest, so_far)
        while not tracer.is_at_end():
            scope.use(tracer.operand(True), is_test=True)
            if not tracer.mark(","):
                tracer.skip_past("or")
        end = _branch(section, so_far, exits)
        ways.append(
            scope.names | {name: flow for name, flow in end.items() if flow != so_far.names.get(name)}
        )
        so_far = scope._replace(names=_joined(end, so_far.names))
    scope.names.update(_joined(*ways, _branch(_else_of(sections), scope, exits)))


def _loop(sections: list[_Section], scope: Scope, exits: list[Names]) -> None:
    tag = sections[0].tag
    tracer = Tracer(tag.rest, scope._replace(aliases={**scope.aliases, "continue": OPAQUE}))
    variable, _ = tracer.name(), tracer.name()
    items = scope.items_of(tracer.operand(False), is_test=False)
    while tracer.mark(",") or tracer.name():
        if tracer.mark(":"):
            scope.use(tracer.operand(False), is_test=False)

    turn = scope._replace(aliases={**scope.aliases, f"{tag.name}loop": OPAQUE, variable: items})
    known = len(scope.uses)
    for _ in range(_MOST_TURNS):
        del scope.uses[known:]
        ends: list[Names] = []
        after = _joined(_branch(sections[0], turn, ends), *ends)
        start = _joined(after, scope.names)
        if start == turn.names:
            break
        turn = turn._replace(names=start)
    scope.names.update(_joined(after, _branch(_else_of(sections), scope, exits)))


def _capture(sections: list[_Section], scope: Scope, exits: list[Names]) -> None:
    [(tag, nodes)] = sections
    _walk(sections[0], scope, exits)
    text = nodes[0] if len(nodes) == 1 and isinstance(nodes[0], str) else None
    scope.names[tag.rest.strip("'\"")] = frozenset({text})


_BLOCKS = {
    **{"if": _conditional, "unless": _conditional, "case": _case},
    **{"for": _loop, "tablerow": _loop, "capture": _capture},
}
