"""What every adapter starts from: a chat-completions request, taken apart and fitted step by step."""

from __future__ import annotations

from typing import Any

from .._json import Map, first_given, is_set, map_in, omit, present, sketch
from .._messages import is_message
from .._output import json_text
from .._text import list_of
from ..errors import InvalidError, Problem, UsageError
from ..results import Compiled
from .apis import KNOWN, PARAMETERS, TITLES, is_early_gpt
from .spellings import TOKEN_LIMITS, snake_case, standard_parameters, standard_tools

# What the Python SDKs of OpenAI and Anthropic take for themselves, beside the request.
SDK_OPTIONS = ("extra_headers", "extra_query", "extra_body", "timeout")
_OF_THE_AI_SDK = ("provider_options", "max_retries", "active_tools", "experimental_telemetry")


class Chat:
    def __init__(
        self, compiled: Compiled, answer_format: Any, overrides: Map, append: Any, keep_prefix: bool
    ) -> None:
        model = overrides.get("model", compiled.model)
        if model is None:
            raise lacking("model", "the prompt names no model")
        if not isinstance(model, str):
            raise UsageError(
                f"the override model must be a name, not {sketch(model)}", "such as openai/gpt-4o"
            )
        if not (isinstance(append, list) and all(map(is_message, append))):
            hint = 'such as append=[{"role": "user", "content": question}]'
            raise UsageError("append must be a list of messages, each with a role", hint)
        written = compiled.parameters | present(tools=compiled.tools, response_format=answer_format)
        parameters = _overridden(written, omit(overrides, "model"))

        # With its provider's prefix, if it has one.
        self.model = model
        self.messages: list[Map] = compiled.messages + append
        self.tools = _tools_in(parameters.pop("tools", []))
        self.format = _format_in(parameters.pop("response_format", None))
        self.parameters = parameters
        self.keep_prefix = keep_prefix
        # Each step adds what it changed or left out.
        self.warnings = compiled.warnings

        # The file knows which name its model takes for the limit, also where the model's name does not tell.
        is_as_written = written.get("max_completion_tokens") and model == compiled.model
        if is_as_written and parameters.get("max_tokens") and not is_early_gpt(model):
            parameters.setdefault("max_completion_tokens", parameters.pop("max_tokens"))
        if not keep_prefix:
            self._leave_out_ai_sdk_fields()

    def _leave_out_ai_sdk_fields(self) -> None:
        """A provider's own API refuses these. A gateway may read them."""
        reason = "only the AI SDK takes that"
        self.leave_out([name for name in self.parameters if snake_case(name) in _OF_THE_AI_SDK], reason)
        is_found = False

        def bare(holder: Any, inner: str = "") -> Any:
            nonlocal is_found
            if isinstance(holder, list):
                return [bare(one, inner) for one in holder]
            if not isinstance(holder, dict):
                return holder
            is_found |= "providerOptions" in holder
            return omit(holder, "providerOptions") | ({inner: bare(holder[inner])} if inner in holder else {})

        self.tools, self.messages = bare(self.tools, "function"), bare(self.messages, "content")
        if is_found:
            message = f"providerOptions is left out of the messages and tools, since {reason}"
            self.warn("messages", message, "write the provider's own field, such as cache_control")

    def model_name(self, *providers: str) -> str:
        """Another provider's prefix stays: a gateway needs it, and the provider will name the mistake."""
        prefix, slash, name = self.model.partition("/")
        return name if slash and prefix in providers and not self.keep_prefix else self.model

    def token_limit(self) -> Any:
        return first_given(*map(self.parameters.get, TOKEN_LIMITS))

    def stops(self) -> list[Any] | None:
        stop = self.parameters.get("stop")
        return stop if stop is None or isinstance(stop, list) else [stop]

    def warn(self, field: str, message: str, hint: str) -> None:
        self.warnings.append(Problem(message, hint, field))

    def leave_out(self, names: list[str], reason: str) -> None:
        """Leaves out those of the parameters that are set, and says why."""
        if found := [name for name in names if name in self.parameters]:
            message = f"{list_of(found)} {'are' if len(found) > 1 else 'is'} left out, since {reason}"
            self.warn(found[0], message, _how_to_change(", ".join(f'"{name}": None' for name in found)))
            self.parameters = omit(self.parameters, *found)

    def adjust(self, name: str, value: Any, reason: str) -> None:
        """Sets a parameter to the nearest value that is taken, and says why."""
        self.warn(
            name, f"{name} is sent as {json_text(value)}, since {reason}", _how_to_change(f'"{name}": …')
        )
        self.parameters[name] = value

    def keep_parameters_of(self, api: str) -> None:
        """Leaves out what belongs to other APIs. A name that none of them has may be newer than our lists."""
        foreign = KNOWN - PARAMETERS[api]
        names = [name for name in self.parameters if snake_case(name) in foreign]
        self.leave_out(names, f"{TITLES[api]} has no such setting")

    def limit_stops(self, most: int) -> None:
        if len(stops := self.stops() or []) > most:
            self.adjust("stop", stops[:most], f"{self.model} takes {most} at most")


def as_arguments(request: Map, named: str) -> Map:
    """A Python SDK refuses a keyword that it does not know, so all but the `named` go in `extra_body`."""
    keywords = (*named.split(), *SDK_OPTIONS)
    arguments = {key: value for key, value in request.items() if key in keywords}
    if others := omit(request, *keywords):
        arguments["extra_body"] = others | map_in(request.get("extra_body"))
    return arguments


def lacking(field: str, message: str) -> InvalidError:
    hint = f"""set {field} in the prompt's file, or in code pass {{"{field}": …}} after the values"""
    return InvalidError(Problem(message, hint, field))


def _how_to_change(overrides: str) -> str:
    return f"change the prompt's file, or in code pass {{{overrides}}} after the values"


def _overridden(written: Map, changes: Map) -> Map:
    """An override takes the place of its setting, however the file spells that."""
    given = standard_parameters({key: value for key, value in changes.items() if value is not None})
    settings = [name for key in changes for name in (key, *standard_parameters({key: changes[key]}))]
    replaced = set(map(snake_case, settings))
    if replaced.intersection(TOKEN_LIMITS):
        replaced.update(TOKEN_LIMITS)
    if "thinking_budget" in map(
        snake_case, map_in(given.get("thinking_config", given.get("thinkingConfig")))
    ):
        replaced.add("reasoning_effort")
    if map_in(given.get("metadata")).get("user_id"):
        replaced.add("user")
    if "tools" in replaced and not is_set(given.get("tools")):
        replaced.add("tool_choice")
    standard = standard_parameters(omit(written, *changes))
    kept = {key: value for key, value in standard.items() if snake_case(key) not in replaced}
    return {key: value for key, value in (kept | given).items() if value is not None}


def _tools_in(tools: Any) -> list[Map]:
    if isinstance(tools, list) and all(isinstance(tool, dict) for tool in tools):
        return standard_tools(tools)
    hint = "add an SDK's own tools to the request that the adapter gives"
    raise UsageError(f"the override tools must be a list of tools, not {sketch(tools)}", hint)


def _format_in(written: Any) -> Map:
    """The Responses API writes a format's name and schema beside its type. A server's own type stays."""
    if isinstance(written, type):
        hint = f'pass {{"type": "json_schema", "schema": {written.__name__}.model_json_schema()}}'
        raise UsageError("the override response_format must be a dict, not a class", hint)
    fields = written if isinstance(written, dict) else present(type=written)
    if fields.get("type") == "json_schema" and not isinstance(fields.get("json_schema"), dict):
        return {"type": "json_schema", "json_schema": {"name": "response", **omit(fields, "type")}}
    return fields


def described_schema(chat: Chat) -> Any:
    """The answer's schema, for an API that has no other place for the format's description."""
    schema, description = map(chat.format["json_schema"].get, ("schema", "description"))
    return {"description": description, **map_in(schema)} if description else schema
