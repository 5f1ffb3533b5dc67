"""Fits a chat's tools, and its choice among them, to what an API takes."""

from __future__ import annotations

import re
from typing import Any

from .._json import Map, first_given, is_set, list_in, map_in, omit, present
from .chat import Chat
from .spellings import standard_parameters, standard_tools


def no_arguments() -> Map:
    return {"type": "object", "properties": {}}


def tool_name(tool_or_choice: Any) -> Any:
    """The name in `{type: function, function: {name}}`, or in its like for a custom tool."""
    fields = map_in(tool_or_choice)
    return map_in(first_given(fields.get("function"), fields.get("custom"))).get("name")


def _host_of(tool: Map) -> str | None:
    """Who runs the tool. Gemini's have no type, and Anthropic's have a date in theirs."""
    if is_set(tool.get("function")) or is_set(tool.get("custom")):
        return None
    if "type" not in tool:
        return "google"
    return (
        "anthropic" if re.search(r"_\d{8}$|^mcp_toolset$|^tool_search_tool_", str(tool["type"])) else "openai"
    )


def keep_tools_of(chat: Chat, host: str | None, api: str) -> None:
    """Leaves out the tools that only another provider can run."""
    foreign = [tool for tool in chat.tools if _host_of(tool) not in (None, host)]
    for tool in foreign:
        message = f"the tool {tool.get('type', ', '.join(tool))} is left out, since {api} has no such tool"
        chat.warn("tools", message, "use the adapter of the provider that runs it")
    chat.tools = [tool for tool in chat.tools if tool not in foreign]
    if foreign and not chat.tools:
        chat.parameters = omit(chat.parameters, "tool_choice", "parallel_tool_calls")


def drop_idle_tool_settings(chat: Chat) -> None:
    """APIs refuse settings for tools that are not there. A binding choice stays for a caller's tools."""
    if chat.tools:
        return
    if chat.parameters.get("tool_choice", "auto") == "auto":
        chat.leave_out(["tool_choice", "parallel_tool_calls"], "the request has no tools")
    else:
        hint = """add tools to the prompt's file, or in code pass {"tools": …} after the values"""
        chat.warn("tool_choice", "tool_choice is set, but the request has no tools", hint)


def custom_tools_as_functions(chat: Chat) -> None:
    """For APIs with no tools of free text: the text becomes a function's one argument."""
    for at, tool in enumerate(chat.tools):
        if isinstance(custom := tool.get("custom"), dict):
            name = custom.get("name")
            message = f"the custom tool {name} is sent as a function, with its text in the argument `input`"
            chat.warn("tools", message, "only OpenAI's own APIs have tools that take free text")
            schema = {
                "type": "object",
                "properties": {"input": {"type": "string"}},
                "required": ["input"],
                "additionalProperties": False,
            }
            declared = present(name=name, description=custom.get("description"), parameters=schema)
            chat.tools[at] = {"type": "function", "function": declared}


def simplify_choice(chat: Chat) -> None:
    """For APIs whose choice is a mode or one tool: a list of allowed tools leaves only those."""
    choice = chat.parameters.get("tool_choice")
    if not isinstance(choice, dict | list) or tool_name(choice) is not None:
        return
    allowed = map_in(map_in(choice).get("allowed_tools"))
    if not is_set(allowed.get("tools")):
        return chat.leave_out(["tool_choice"], "it names neither a mode nor a function")
    names = list(map(tool_name, list_in(allowed["tools"])))
    chat.tools = [tool for tool in chat.tools if tool_name(tool) in names]
    chat.parameters["tool_choice"] = allowed.get("mode", "auto")


def functions_as_tools(chat: Chat) -> None:
    """`functions`, `function_call` and the role `function` came before tools, and only OpenAI keeps them."""
    call_id = "call_0"
    for at, message in enumerate(chat.messages):
        if message["role"] == "function":
            chat.messages[at] = {**message, "role": "tool", "tool_call_id": call_id}
        elif is_set(message.get("function_call")):
            call_id = f"call_{at}"
            call = {"id": call_id, "type": "function", "function": message["function_call"]}
            chat.messages[at] = {**omit(message, "function_call"), "tool_calls": [call]}
    chat.tools += standard_tools(list(map(map_in, list_in(chat.parameters.pop("functions", None)))))
    choice = chat.parameters.pop("function_call", None)
    choice = {"type": "function", **map_in(choice)} if isinstance(choice, dict | list) else choice
    chat.parameters = standard_parameters(present(tool_choice=choice)) | chat.parameters
