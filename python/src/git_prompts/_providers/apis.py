"""The parameters that each API has a place for, and what a model's name tells."""

from __future__ import annotations

import math
import re

_COMMON = "max_tokens max_completion_tokens temperature top_p reasoning_effort tool_choice"
_OPENAI = f"""{_COMMON} logprobs top_logprobs metadata moderation parallel_tool_calls prompt_cache_key
    prompt_cache_options prompt_cache_retention safety_identifier service_tier store stream stream_options
    user verbosity"""
_WRITTEN = {
    "openai": f"""{_OPENAI} audio frequency_penalty function_call functions logit_bias modalities n prediction
        presence_penalty seed stop web_search_options""",
    "responses": f"""{_OPENAI} background context_management conversation include instructions max_tool_calls
        previous_response_id reasoning text truncation""",
    "anthropic": f"""{_COMMON} betas cache_control container context_management inference_geo mcp_servers
        metadata output_config parallel_tool_calls service_tier speed stop stream system thinking top_k
        user""",
    "gemini": f"""{_COMMON} audio_timestamp automatic_function_calling cached_content
        enable_enhanced_civic_answers frequency_penalty http_options image_config labels logprobs
        media_resolution modalities model_armor_config model_selection_config n presence_penalty
        response_mime_type routing_config safety_settings seed service_tier speech_config stop store
        system_instruction thinking_config tool_config top_k top_logprobs""",
    # Servers of open models have all but the last, which only Gemini's SDK for JavaScript has.
    "others": "min_p top_a repetition_penalty repeat_penalty num_ctx num_predict abort_signal",
}

PARAMETERS = {api: frozenset(names.split()) for api, names in _WRITTEN.items()}
KNOWN = frozenset[str]().union(*PARAMETERS.values())

TITLES = {
    "openai": "OpenAI's chat completions API",
    "responses": "OpenAI's Responses API",
    "anthropic": "Anthropic's API",
    "gemini": "Gemini's API",
}

GOOGLE = ("google", "gemini", "googleai", "vertex", "vertex_ai", "vertexai")


def is_openai_model(model: str) -> bool:
    """Other servers take the prefix `openai/` too, so the name tells. Azure's names are the user's own."""
    return bool(re.match(r"azure/|(openai/)?(ft:)?(gpt-(?!oss)|chatgpt-|o\d)", model))


def is_reasoning_model(model: str) -> bool:
    """The o series and GPT-5 onwards."""
    return bool(re.match(r"(openai/|azure/)?(ft:)?(o\d+(-|:|$)|gpt-([5-9]|[12]\d)(?!\d|-chat))", model))


def is_early_gpt(model: str) -> bool:
    return bool(re.match(r"(openai/|azure/)?(ft:)?(chat)?gpt-[34]", model))


def claude_generation(model: str) -> float:
    """4.5 for `claude-sonnet-4-5-20250929`. Any other name gives NaN, so that no rule for one applies."""
    found = re.search(r"claude-(?:[a-z]+-)?(\d)(?:[-.](\d)(?!\d))?", model)
    return float(f"{found[1]}.{found[2] or 0}") if found else math.nan


def gemini_generation(model: str) -> float:
    found = re.search(r"gemini-(\d+(?:\.\d+)?)", model)
    return float(found[1]) if found else math.nan


def is_on_vertex(model: str) -> bool:
    return "vertex" in model.partition("/")[0]
