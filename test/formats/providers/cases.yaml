# Each case fills `prompt` with `values`, and hands it to the adapter `for`. A prompt with no messages gets "Hi".
# `has` gives exact values by their path in the request, null for absent. `warns` has a piece of each warning.

parameters:
  - name: what Anthropic lacks is left out
    for: anthropic
    prompt:
      {
        model: anthropic/claude-sonnet-4-5,
        max_tokens: 9,
        modelParameters: { frequency_penalty: 0.5, store: true },
      }
    has: { frequency_penalty: null, store: null, max_tokens: 9 }
    warns: [frequency_penalty and store are left out]
  - name: a name that no API is known to have may be new, and is sent
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9, modelParameters: { brand_new: 1 } }
    has: { brand_new: 1 }
  - name: Gemini's SDK would drop such a name
    for: gemini
    prompt: { model: google/gemini-3-flash, modelParameters: { brand_new: 1 } }
    has: { config: {} }
    warns: [brand_new is left out]
  - name: OpenAI has no top_k
    for: openai
    prompt: { model: openai/gpt-4o, top_k: 5 }
    has: { top_k: null }
    warns: [top_k is left out]
  - name: another server of the same API may have it
    for: openai
    prompt:
      { model: openai/llama-3, top_k: 5, modelParameters: { reasoning: { effort: low, exclude: true } } }
    has: { top_k: 5, reasoning: { effort: low, exclude: true }, reasoning_effort: null }
  - name: Gemini's spellings reach Anthropic
    for: anthropic
    prompt:
      { model: anthropic/claude-sonnet-4-5, modelParameters: { maxOutputTokens: 9, stopSequences: [END] } }
    has: { max_tokens: 9, stop_sequences: [END], maxOutputTokens: null }
  - name: a reasoning model takes its limit by the newer name, and no sampling
    for: openai
    prompt: { model: openai/gpt-5, max_tokens: 9, temperature: 0.2 }
    has: { max_completion_tokens: 9, max_tokens: null, temperature: null }
    warns: [temperature is left out]
  - name: sampling stays while such a model does not reason
    for: openai
    prompt: { model: openai/gpt-5.1, temperature: 0.2, reasoning_effort: none }
    has: { temperature: 0.2 }
  - name: a model that does not reason takes no effort
    for: responses
    prompt: { model: openai/gpt-4o, reasoning_effort: low, max_tokens: 5, seed: 1 }
    has: { reasoning: null, max_output_tokens: 16, seed: null }
    warns: [seed is left out, reasoning_effort is left out, max_tokens is sent as 16]
  - name: the Responses API nests effort, verbosity and format
    for: responses
    prompt:
      model: openai/gpt-5
      responseFormat: { type: object, properties: {} }
      modelParameters: { reasoning_effort: low, reasoning: { summary: auto }, verbosity: low }
    has:
      reasoning: { effort: low, summary: auto }
      text:
        {
          verbosity: low,
          format:
            { type: json_schema, name: response, strict: false, schema: { type: object, properties: {} } },
        }
  - name: Claude takes a temperature up to 1, and no top_p beside it
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9, temperature: 1.5, top_p: 0.9 }
    has: { temperature: 1, top_p: null }
    warns: [top_p is left out, temperature is sent as 1]
  - name: the newest Claude takes neither sampling nor a budget
    for: anthropic
    prompt:
      {
        model: anthropic/claude-opus-5,
        max_tokens: 4000,
        temperature: 0,
        modelParameters: { thinking: { type: enabled, budget_tokens: 1024 } },
      }
    has: { temperature: null, thinking: { type: adaptive } }
    warns: [takes no budget, temperature is left out]
  - name: a date in Claude's name is no generation
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-20250514, max_tokens: 9, temperature: 0, top_p: 0.9 }
    has: { temperature: 0, top_p: 0.9 }
  - name: Anthropic takes no blank stop, and only the user of metadata
    for: anthropic
    prompt:
      {
        model: anthropic/claude-opus-4-6,
        max_tokens: 9,
        stop: ["\n", END],
        reasoning_effort: minimal,
        modelParameters: { metadata: { user_id: u, team: a } },
      }
    has: { stop_sequences: [END], metadata: { user_id: u }, output_config: { effort: low } }
    warns: [metadata.team cannot be sent, reasoning_effort is sent as "low", stop is sent as]
  - name: Anthropic has no JSON without a schema
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9, responseFormat: json_object }
    has: { output_config: null }
    warns: [json_object is left out]
  - name: OpenAI has it only when the text asks for it
    for: openai
    prompt: { model: openai/gpt-4o, responseFormat: json_object }
    has: { response_format: { type: json_object } }
    warns: [the word "JSON"]
  - name: Gemini 2.5 thinks by budget
    for: gemini
    prompt: { model: google/gemini-2.5-flash, reasoning_effort: none, presence_penalty: 1 }
    has: { config: { thinkingConfig: { thinkingBudget: 0 } } }
    warns: [presence_penalty is left out]
  - name: Gemini 3 thinks by level, and takes Python's spelling
    for: gemini
    prompt:
      {
        model: gemini/gemini-3-pro,
        reasoning_effort: high,
        modelParameters: { thinking_config: { include_thoughts: true }, labels: { cost_centre: a } },
      }
    has:
      {
        model: gemini-3-pro,
        config:
          { thinkingConfig: { includeThoughts: true, thinkingLevel: HIGH }, labels: { cost_centre: a } },
      }
  - name: the AI SDK's provider may ignore an option
    for: ai-sdk
    prompt:
      {
        model: google/gemini-3-pro,
        modelParameters: { brand_new: 1, providerOptions: { google: { newer: 2 } } },
      }
    has: { providerOptions: { google: { brandNew: 1, newer: 2 } } }
    warns: [may ignore brandNew]
  - name: the AI SDK's own fields do not reach anthropic
    for: anthropic
    prompt: &sdk
      model: anthropic/claude-sonnet-4-5
      modelParameters: { max_tokens: 99, providerOptions: { anthropic: { effort: low } }, maxRetries: 1 }
      messages: [{ role: user, content: [{ type: text, text: Hi, providerOptions: { anthropic: {} } }] }]
    has: { providerOptions: null, messages: [{ role: user, content: [{ type: text, text: Hi }] }] }
    warns: [maxRetries and providerOptions are left out, left out of the messages and tools]
  - name: the AI SDK's own fields do not reach openai
    for: openai
    prompt: *sdk
    has: { providerOptions: null, messages: [{ role: user, content: [{ type: text, text: Hi }] }] }
    warns: [maxRetries and providerOptions are left out, left out of the messages and tools]
  - name: the AI SDK's own fields do not reach responses
    for: responses
    prompt: *sdk
    has: { providerOptions: null, input: [{ role: user, content: [{ type: input_text, text: Hi }] }] }
    warns: [maxRetries and providerOptions are left out, left out of the messages and tools]
  - name: the AI SDK's own fields do not reach langchain
    for: langchain
    prompt: *sdk
    has: { messages: [{ role: user, content: [{ type: text, text: Hi }] }] }
    warns: [maxRetries and providerOptions are left out, left out of the messages and tools]
  - name: a gateway may read them
    for: openai
    prompt: *sdk
    options: { keepPrefix: true }
    has: { providerOptions: { anthropic: { effort: low } } }

overrides:
  - name: a limit beats the other name of the limit
    for: openai
    prompt: { model: openai/gpt-4o, max_completion_tokens: 4000 }
    overrides: { max_tokens: 200 }
    has: { max_tokens: 200, max_completion_tokens: null }
  - name: the file's name for the limit stays where the model's name tells nothing
    for: openai
    prompt: { model: azure/prod, max_completion_tokens: 4000 }
    overrides: { max_tokens: 200 }
    has: { max_tokens: null, max_completion_tokens: 200 }
  - name: a limit beats one in a map of settings
    for: gemini
    prompt:
      {
        model: google/gemini-3-pro,
        modelParameters: { generationConfig: { maxOutputTokens: 4000, topK: 3 } },
      }
    overrides: { max_completion_tokens: 200 }
    has: { config: { maxOutputTokens: 200, topK: 3 } }
  - name: a limit beats a budget that would not fit in it
    for: anthropic
    prompt:
      {
        model: anthropic/claude-sonnet-4-5,
        max_completion_tokens: 4000,
        modelParameters: { thinking: { type: enabled, budget_tokens: 2000 } },
      }
    overrides: { maxTokens: 200 }
    has: { max_tokens: 200, thinking: null }
    warns: [thinking is left out]
  - name: null removes every spelling
    for: responses
    prompt:
      {
        model: openai/gpt-5,
        modelParameters: { max_output_tokens: 99, reasoning: { effort: high }, stop_sequences: [END] },
      }
    overrides: { max_tokens: null, reasoning_effort: null, stop: null }
    has: { max_output_tokens: null, reasoning: null }
  - name: a budget beats an effort
    for: gemini
    prompt: { model: google/gemini-2.5-flash, reasoning_effort: high }
    overrides: { thinkingConfig: { thinkingBudget: 0 } }
    has: { config: { thinkingConfig: { thinkingBudget: 0 } } }
  - name: a format may be given as the Responses API writes it
    for: gemini
    prompt: { model: google/gemini-3-pro }
    overrides: { response_format: { type: json_schema, schema: { type: string } } }
    has: { config.responseJsonSchema: { type: string } }
  - name: no tools means no choice of them
    for: openai
    prompt: { model: openai/gpt-4o, tools: [{ name: find }], tool_choice: required }
    overrides: { tools: null }
    has: { tools: null, tool_choice: null }
  - name: a gateway gets the prefix, also of an override
    for: openai
    prompt: { model: anthropic/claude-opus-5 }
    overrides: { model: openai/gpt-4o }
    options: { keepPrefix: true }
    has: { model: openai/gpt-4o }

messages:
  - name: instructions alone are no conversation
    for: anthropic
    prompt:
      { model: anthropic/claude-sonnet-4-5, max_tokens: 9, messages: [{ role: system, content: Greet. }] }
    has: { messages: [] }
    warns: [no user's message]
  - name: the caller's turns come after them
    for: ai-sdk
    prompt: { model: openai/gpt-4o, messages: [{ role: system, content: Greet. }] }
    options: { append: [{ role: user, content: Ada }] }
    has:
      {
        system: [{ role: system, content: Greet. }],
        messages: [{ role: user, content: [{ type: text, text: Ada }] }],
      }
  - name: blanks are left out, and a cache mark on one moves up
    for: anthropic
    prompt:
      model: anthropic/claude-sonnet-4-5
      max_tokens: 9
      messages:
        - {
            role: system,
            content:
              [
                { type: text, text: Rules },
                { type: text, text: "{{ more }}\n", cache_control: { type: ephemeral } },
              ],
          }
        - { role: user, content: " {{ more }}" }
        - { role: user, content: Hi }
        - { role: assistant, content: "Hello,\n" }
    values: { more: "" }
    has:
      system: [{ type: text, text: Rules, cache_control: { type: ephemeral } }]
      messages:
        [
          { role: user, content: [{ type: text, text: Hi }] },
          { role: assistant, content: [{ type: text, text: "Hello," }] },
        ]
  - name: a result comes first in its turn, under an id that Anthropic takes
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9 }
    options:
      append:
        - {
            role: assistant,
            content: null,
            tool_calls: [{ id: "f.a:0", type: function, function: { name: a, arguments: "{" } }],
          }
        - { role: user, content: Wait }
        - { role: tool, tool_call_id: "f.a:0", content: " " }
    has:
      messages.1.content: [{ type: tool_use, id: f_46a_580, name: a, input: { input: "{" } }]
      messages.2.content:
        [{ type: tool_result, tool_use_id: f_46a_580, content: [] }, { type: text, text: Wait }]
  - name: Anthropic takes four cache marks
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9 }
    options:
      {
        append:
          [
            &marked { role: user, content: a, cache_control: { type: ephemeral } },
            *marked,
            *marked,
            *marked,
            *marked,
          ],
      }
    has: { messages.0.content.4.cache_control: { type: ephemeral }, messages.0.content.5.cache_control: null }
    warns: [cache_control is left out in 1 place]
  - name: OpenAI takes none
    for: openai
    prompt:
      {
        model: openai/gpt-4o,
        messages: [{ role: user, content: [{ type: text, text: a, cache_control: { type: ephemeral } }] }],
      }
    has: { messages.0.content: [{ type: text, text: a }] }
    warns: [cache_control is left out in 1 place]
  - name: an image in the instructions goes to a user's turn
    for: anthropic
    prompt:
      model: anthropic/claude-sonnet-4-5
      max_tokens: 9
      messages: [{ role: system, content: "Describe {{ photo }}" }]
      inputs: [{ identifier: photo, type: image }]
    values: { photo: "data:image/jpg;base64,AAAA" }
    has:
      system: [{ type: text, text: "Describe " }]
      messages:
        [
          {
            role: user,
            content: [{ type: image, source: { type: base64, media_type: image/jpeg, data: AAAA } }],
          },
        ]
  - name: a text file reaches Anthropic as text
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9 }
    options:
      {
        append: [{ role: user, content: [{ type: file, file: { file_data: "data:text/csv;base64,w6k=" } }] }],
      }
    has: { messages.0.content.1: { type: document, source: { type: text, media_type: text/plain, data: é } } }
  - name: a speaker's name has a place only in chat completions
    for: gemini
    prompt: { model: google/gemini-3-pro, messages: [{ role: user, name: ada, content: Hi }] }
    has: { contents: [{ role: user, parts: [{ text: Hi }] }] }
    warns: [name is left out]
  - name: the forms before tools become tools
    for: responses
    prompt:
      {
        model: openai/gpt-4o,
        modelParameters: { functions: [{ name: find }], function_call: { name: find } },
      }
    options:
      append:
        - { role: assistant, content: null, function_call: { name: find, arguments: "{}" } }
        - { role: function, name: find, content: "7" }
    has:
      tools: [{ type: function, name: find, strict: false, parameters: { type: object, properties: {} } }]
      tool_choice: { type: function, name: find }
      input.1: { type: function_call, call_id: call_1, name: find, arguments: "{}" }
      input.2: { type: function_call_output, call_id: call_1, output: "7" }

tools:
  - name: a custom tool and its call stay custom
    for: responses
    prompt:
      {
        model: openai/gpt-5,
        tools:
          &custom [
            {
              type: custom,
              custom: { name: sql, format: { type: grammar, grammar: { syntax: regex, definition: .+ } } },
            },
          ],
      }
    options: &customCall
      append:
        - {
            role: assistant,
            content: null,
            tool_calls: [{ id: c1, type: custom, custom: { name: sql, input: SELECT 1 } }],
          }
        - { role: tool, tool_call_id: c1, content: "1" }
    has:
      tools: [{ type: custom, name: sql, format: { type: grammar, syntax: regex, definition: .+ } }]
      input.1: { type: custom_tool_call, call_id: c1, name: sql, input: SELECT 1 }
      input.2.type: custom_tool_call_output
  - name: elsewhere they become a function of one text
    for: anthropic
    prompt: { model: anthropic/claude-sonnet-4-5, max_tokens: 9, tools: *custom }
    options: *customCall
    has:
      tools.0.input_schema.required: [input]
      messages.1.content: [{ type: tool_use, id: c1, name: sql, input: { input: SELECT 1 } }]
    warns: [sent as a function]
  - name: Gemini keeps its own tools
    for: gemini
    prompt: { model: google/gemini-3-pro, tools: &searching [{ google_search: {} }, { name: find }] }
    has: { config.tools: [{ functionDeclarations: [{ name: find }] }, { googleSearch: {} }] }
  - name: another provider cannot run them
    for: openai
    prompt: { model: openai/gpt-4o, tools: *searching }
    has: { tools: [{ type: function, function: { name: find } }] }
    warns: [the tool google_search is left out]
  - name: a list of allowed tools leaves only those
    for: anthropic
    prompt:
      model: anthropic/claude-sonnet-4-5
      max_tokens: 9
      tools: [{ name: a }, { name: b }]
      tool_choice: { type: allowed_tools, mode: required, tools: [{ type: function, name: b }] }
    has: { tools.0.name: b, tools.1: null, tool_choice: { type: any } }
  - name: a forced tool goes before thinking
    for: anthropic
    prompt:
      model: anthropic/claude-sonnet-4-5
      tools: [{ name: find }]
      modelParameters:
        { max_tokens: 4000, tool_choice: required, thinking: { type: enabled, budget_tokens: 1024 } }
    has: { tool_choice: { type: any }, thinking: null }
    warns: [thinking is left out]
  - name: it stays forced for a model that refuses that
    for: anthropic
    prompt:
      { model: anthropic/claude-opus-5-5, max_tokens: 9, tools: [{ name: find }], tool_choice: required }
    has: { tool_choice: { type: any } }
    warns: [claude-opus-5-5 refuses]
  - name: a started answer is named for a Gemini that refuses it
    for: gemini
    prompt:
      model: google/gemini-3.6-flash
      messages: [{ role: user, content: Hi }, { role: assistant, content: Well }]
    has: { model: gemini-3.6-flash }
    warns: [gemini-3.6-flash refuses]
  - name: and not for one that takes it
    for: gemini
    prompt:
      model: google/gemini-3.5-flash
      messages: [{ role: user, content: Hi }, { role: assistant, content: Well }]
    has: { model: gemini-3.5-flash }
  - name: LangChain gets Gemini's older kind of schema
    for: langchain
    prompt:
      model: google/gemini-3-pro
      responseFormat:
        type: object
        additionalProperties: false
        $defs: { name: { type: [string, "null"] } }
        properties: { name: { $ref: "#/$defs/name" }, kind: { const: person } }
    has:
      options.responseSchema:
        {
          type: object,
          properties: { name: { type: string, nullable: true }, kind: { type: string, enum: [person] } },
        }
  - name: a setting for tools needs tools
    for: openai
    prompt: { model: openai/gpt-4o, parallel_tool_calls: false }
    has: { parallel_tool_calls: null }
    warns: [the request has no tools]
  - name: a choice stays for the tools that a caller adds
    for: openai
    prompt: { model: openai/gpt-4o, tool_choice: required }
    has: { tool_choice: required }
    warns: [the request has no tools]
  - name: a map of any keys would come back empty from Claude
    for: anthropic
    prompt:
      {
        model: anthropic/claude-sonnet-4-5,
        max_tokens: 9,
        responseFormat: { type: object, properties: { tags: { type: object }, any: {} } },
      }
    has:
      {
        output_config.format.schema.properties.tags:
          { type: object, properties: {}, additionalProperties: false },
      }
    warns: [tags is a map with no properties, any has no type]
