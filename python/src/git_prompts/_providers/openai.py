"""Requests for OpenAI's chat completions, and what its models refuse."""

from __future__ import annotations

import re

from .._json import Map, is_number, present
from .._messages import text_in
from .apis import TITLES, is_early_gpt, is_openai_model, is_reasoning_model
from .chat import Chat, as_arguments
from .messages import limit_cache_marks, move_media_to_user
from .tools import drop_idle_tool_settings, keep_tools_of

# Keywords that the SDK has had since 2024, so that a request works with whichever version is installed.
_KEYWORDS = """model messages audio frequency_penalty function_call functions logit_bias logprobs
    max_completion_tokens max_tokens metadata modalities n parallel_tool_calls prediction presence_penalty
    reasoning_effort response_format seed service_tier stop store stream stream_options temperature
    tool_choice tools top_logprobs top_p user"""
_REASONS_ON_REQUEST = r"gpt-5\.[124](-mini|-nano)?(-\d{4}-|$)"


def to_openai(chat: Chat) -> Map:
    fit_chat_completions(chat)
    request = {"model": chat.model_name("openai"), "messages": chat.messages, **chat.parameters}
    return as_arguments(
        request | present(response_format=chat.format or None, tools=chat.tools or None), _KEYWORDS
    )


def fit_chat_completions(chat: Chat) -> None:
    """Many servers speak this API, each with settings of its own. Only for OpenAI's is it known what goes."""
    parameters = chat.parameters
    if "max_tokens" in parameters and (
        is_reasoning_model(chat.model) or "max_completion_tokens" in parameters
    ):
        parameters.setdefault("max_completion_tokens", parameters.pop("max_tokens"))
    if not is_openai_model(chat.model):
        # A gateway that takes the map `reasoning` wants the effort in it.
        if "reasoning_effort" in parameters and isinstance(parameters.get("reasoning"), dict):
            parameters["reasoning"] = {
                "effort": parameters.pop("reasoning_effort"),
                **parameters["reasoning"],
            }
        return
    chat.keep_parameters_of("openai")
    keep_tools_of(chat, None, TITLES["openai"])
    drop_idle_tool_settings(chat)
    fit_gpt(chat)
    chat.limit_stops(4)
    limit_cache_marks(chat, 0, TITLES["openai"])
    move_media_to_user(chat, "tool")


def fit_gpt(chat: Chat) -> None:
    model = chat.model
    if is_reasoning_model(model):
        chat.leave_out(_refused_while_reasoning(chat), f"{model} is a reasoning model")
    if is_early_gpt(model):
        chat.leave_out(["reasoning_effort", "reasoning", "verbosity"], f"{model} is no reasoning model")
    if "top_logprobs" in chat.parameters:
        chat.parameters["logprobs"] = True
    if chat.parameters.get("service_tier") in ("standard", "standard_only"):
        chat.adjust("service_tier", "default", "that is OpenAI's name for it")
    if chat.format.get("type") == "json_object" and not any(
        "json" in text_in(one).lower() for one in chat.messages
    ):
        message = 'OpenAI refuses the format json_object unless a message has the word "JSON"'
        chat.warn("response_format", message, "ask for JSON in the text, or give a schema")


def _refused_while_reasoning(chat: Chat) -> list[str]:
    refused = ["frequency_penalty", "presence_penalty", "logit_bias"]
    usual_effort = "none" if re.search(_REASONS_ON_REQUEST, chat.model) else None
    if chat.parameters.get("reasoning_effort", usual_effort) != "none":
        refused += ["top_p", "logprobs", "top_logprobs", *([] if is_neutral(chat) else ["temperature"])]
    return refused if re.search("o1|o3-mini", chat.model) else [*refused, "stop"]


def is_neutral(chat: Chat) -> bool:
    """A model that reasons still takes the temperature that it would have had anyway."""
    return is_number(temperature := chat.parameters.get("temperature")) and temperature == 1
