"""Prepares a prompt's texts once, and fills them for each call."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import reduce
from typing import Any, cast
from unicodedata import normalize

from .._json import Map, copied, first_given, omit, parse_json
from .._liquid.scan import Syntax, Token, Variable, scan
from .._messages import is_instruction, text_in
from .._output import Budget, Image, Output, UnwritableError, text_of
from ..errors import InvalidError, Problem
from ..results import Compiled
from .inputs import Inputs, blamed, field_of
from .shortcut import shortcut_for

Fill = Callable[[Map, Budget], Any]

# What a provider takes beside role and content. Unknown fields of a message are never sent.
_SENT_FIELDS = ("name", "tool_calls", "tool_call_id", "function_call", "refusal", "audio", "cache_control")


class Template:
    def __init__(self, definition: Map) -> None:
        self.inputs = Inputs(definition["inputs"])
        self._images = {one["identifier"] for one in definition["inputs"] if one["type"] == "image"}
        self._placed: set[str] = set()
        self._is_text = definition.get("kind") == "text"
        self._model = definition.get("model")
        self._parameters = definition.get("modelParameters", {})

        written, messages = definition.get("templateFormat"), definition["messages"]
        self._steps = [
            self._message(one, written or "liquid")
            if "role" in one
            else self._placeholder(one["placeholder"])
            for one in messages
        ]
        if examples := _example_turns(definition):
            # They come after the opening instructions.
            place = next((at for at, one in enumerate(messages) if not is_instruction(one)), len(messages))
            self._steps.insert(place, lambda values, budget: copied(examples))
        syntax: Syntax = "none" if written else "helicone"
        self._tools, self._format = (
            self._data(definition[key], syntax) if key in definition else None
            for key in ("tools", "responseFormat")
        )
        self._shortcut = None if self._tools or self._format else shortcut_for(definition)
        is_flat = not any(isinstance(value, list | dict) for value in self._parameters.values())
        self._new_parameters = self._parameters.copy if is_flat else lambda: copied(self._parameters)

    def fill(self, given: dict[Any, Any]) -> Compiled:
        messages = self._shortcut(given) if self._shortcut else None
        if messages is None:
            messages, tools, answer = self._fill_in_full(given)
            warnings = self.inputs.warnings(given)
        else:
            tools, answer, warnings = None, None, []
        text = None
        if self._is_text:
            text = text_in(messages[0]) if len(messages) == 1 else "\n\n".join(map(text_in, messages))
        # Its own constructor would take a fifth of the call.
        return tuple.__new__(
            Compiled, (messages, self._model, self._new_parameters(), tools, answer, warnings, text)
        )

    def _fill_in_full(self, given: dict[Any, Any]) -> tuple[list[Map], Any, Any]:
        values: Map = {}
        messages: list[Map] = []
        budget = Budget()
        try:
            values = self.inputs.check(given)
            for step in self._steps:
                messages += step(values, budget)
            tools = self._tools(values, budget) if self._tools else None
            answer = self._format(values, budget) if self._format else None
        except UnwritableError as error:
            raise blamed(error.value, values) from None
        except RecursionError:
            raise InvalidError(Problem("a value is nested too deeply", "pass flatter data")) from None
        return messages, tools, answer

    def _placeholder(self, written: str) -> Fill:
        name = normalize("NFC", written)
        is_repeat = name in self._placed
        self._placed.add(name)

        def fill(values: Map, budget: Budget) -> Any:
            # The caller's own messages count against the limit only where the prompt repeats them.
            if is_repeat:
                budget.spend(len(text_of(values[name])))
            return values[name] or []

        return fill

    def _message(self, message: Map, syntax: Syntax) -> Fill:
        role, content = message["role"], self._content(message["content"], syntax)
        others = {key: value for key, value in message.items() if key in _SENT_FIELDS}
        if others:
            return lambda values, budget: [
                {"role": role, "content": content(values, budget), **copied(others)}
            ]
        return lambda values, budget: [{"role": role, "content": content(values, budget)}]

    def _content(self, content: str | list[Map], syntax: Syntax) -> Fill:
        if isinstance(content, str):
            return self._text(scan(content, syntax), takes_images=True)
        parts = [self._part(part, syntax) for part in content]
        return lambda values, budget: [filled for part in parts for filled in part(values, budget)]

    def _part(self, part: Map, syntax: Syntax) -> Fill:
        others = self._data(omit(part, "text"), syntax)
        if not isinstance(part.get("text"), str):
            return lambda values, budget: [others(values, budget)]
        text = self._content(part["text"], syntax)

        def fill(values: Map, budget: Budget) -> Any:
            filled = text(values, budget)
            return [{**others(values, budget), "text": filled}] if isinstance(filled, str) else filled

        return fill

    def _data(self, data: Any, syntax: Syntax, field: str | None = None) -> Fill:
        """Fills every text within a value. As in Helicone, a text that is one variable becomes its value."""
        if isinstance(data, list):
            items = [self._data(item, syntax) for item in data]
            return lambda values, budget: [item(values, budget) for item in items]
        if isinstance(data, dict):
            fields = [(key, self._data(child, syntax, key)) for key, child in data.items()]
            return lambda values, budget: {key: fill(values, budget) for key, fill in fields}
        if not isinstance(data, str) or "{" not in data:
            return lambda values, budget: data
        tokens = scan(data, syntax)
        if syntax != "helicone" or len(tokens) != 1 or not isinstance(only := tokens[0], Variable):
            return self._text(tokens, takes_images=False)
        wanted = None if field == "description" else re.search(r":\s*(array|object)\s*\}\}$", data)

        def whole(values: Map, budget: Budget) -> Any:
            value = values.get(only.name)
            budget.spend(len(text_of(value)))
            if isinstance(value, Image):
                return str(value)
            return _data_in(value, wanted[1]) if wanted and isinstance(value, str) else value

        return whole

    def _text(self, tokens: list[Token], takes_images: bool) -> Fill:
        if not all(isinstance(token, str | Variable) for token in tokens):
            from .._liquid.tags import renderer_of

            render = renderer_of(tokens)
        elif any(isinstance(token, Variable) and token.name in self._images for token in tokens):
            render = _variables_renderer(cast("list[str | Variable]", tokens))
        else:
            return _formatter(cast("list[str | Variable]", tokens))

        def fill(values: Map, budget: Budget) -> Any:
            output = Output(budget, takes_images)
            render(values, output)
            return output.content()

        return fill


def _value_of(variable: Variable, values: Map) -> Any:
    return reduce(field_of, variable.fields, values.get(variable.name))


def _variables_renderer(tokens: list[str | Variable]) -> Callable[[Map, Output], None]:
    def render(values: Map, output: Output) -> None:
        for token in tokens:
            output.write(token if isinstance(token, str) else _value_of(token, values))

    return render


def _formatter(tokens: list[str | Variable]) -> Fill:
    """Most texts have only variables and no image, and are filled by one join."""
    pieces = [token if isinstance(token, str) else "" for token in tokens]
    gaps = [(at, token.name, token) for at, token in enumerate(tokens) if isinstance(token, Variable)]
    size = sum(map(len, pieces))

    def fill(values: Map, budget: Budget) -> str:
        filled, characters = pieces.copy(), size
        for at, name, variable in gaps:
            text = values.get(name)
            if type(text) is not str or variable.fields:
                text = text_of(_value_of(variable, values))
            filled[at] = text
            characters += len(text)
        budget.spend(characters)
        return "".join(filled)

    return fill


def _example_turns(definition: Map) -> list[Map]:
    """A user turn and an assistant turn for each row. Cells are data, never templates."""
    table = definition.get("demonstrations", {})
    columns = [(column["id"], column.get("name", column["id"])) for column in table.get("columns", ())]
    outputs = {"output", "expected_output", *(one["identifier"] for one in definition.get("outputs", ()))}
    named = [column for column in columns if not outputs.isdisjoint(column)]
    answers = named if 0 < len(named) < len(columns) else columns[-1:]
    questions = [column for column in columns if column not in answers]

    def turn(role: str, shown: list[tuple[str, str]], row: Map) -> Map:
        cells = [(name, text_of(first_given(row.get(key), row.get(name)))) for key, name in shown]
        lines = [f"{name}: {cell}" if len(shown) > 1 else cell for name, cell in cells]
        return {"role": role, "content": "\n".join(lines)}

    sides = (("user", questions), ("assistant", answers))
    return [turn(role, shown, row) for row in table.get("rows", ()) for role, shown in sides]


def _data_in(text: str, wanted: str) -> Any:
    """The input of `{{hc:name:array}}` is a `str`, so its list may come as JSON text."""
    try:
        value = parse_json(text)
    except ValueError:
        return text
    return value if isinstance(value, list if wanted == "array" else dict) else text
