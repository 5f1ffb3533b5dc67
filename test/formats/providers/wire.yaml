# Each case goes through its real SDK. `has` gives exact values by their path in the body that reaches the
# server, null for absent. `via` names one of the AI SDK's models. `warns` has a piece of each of our warnings.

shared:
  - &photo { type: image_url, image_url: { url: "data:image/png;base64,iVBORw0KGgo=" } }
  - &schema { type: object, properties: { age: { type: integer, minimum: 0 } }, required: [age] }
  - &arguments {
      type: object,
      properties: { id: { type: string } },
      required: [id],
      additionalProperties: false,
    }
  - &cached { type: ephemeral }
  - &whole
    temperature: 0.2
    stop: END
    tool_choice: { type: function, function: { name: find } }
    modelParameters: { maxOutputTokens: 100 }
    responseFormat: *schema
    tools: [{ name: find, description: Finds it, strict: true, parameters: *arguments }]
    messages:
      [
        { role: system, content: Judge. },
        { placeholder: history },
        { role: user, content: [{ type: text, text: Age? }, *photo] },
      ]
  - &history
    history:
      - { role: user, content: Find it. }
      - {
          role: assistant,
          content: null,
          tool_calls: [{ id: c1, type: function, function: { name: find, arguments: '{"id":"7"}' } }],
        }
      - { role: tool, tool_call_id: c1, content: Order 7 }
  - &short
    responseFormat: *schema
    messages: [{ placeholder: history }, { role: user, content: Age? }]
  - &pictured
    history:
      - { role: user, content: Find it. }
      - {
          role: assistant,
          content: null,
          tool_calls: [{ id: c1, type: function, function: { name: find, arguments: "{}" } }],
        }
      - { role: tool, tool_call_id: c1, content: [{ type: text, text: Here }, *photo] }
  - &customCall
    history:
      - { role: user, content: Ask. }
      - {
          role: assistant,
          content: null,
          tool_calls: [{ id: c1, type: custom, custom: { name: sql, input: SELECT 1 } }],
        }
      - { role: tool, tool_call_id: c1, content: "1" }
  - &partlyCached
    - {
        role: system,
        content: [{ type: text, text: Rules, cache_control: *cached }, { type: text, text: Today }],
      }
    - { role: user, content: Age? }

cases:
  - name: a reasoning model gets its limit
    sdk: openai
    prompt: { <<: *whole, model: openai/gpt-5 }
    values: *history
    has:
      {
        model: gpt-5,
        max_completion_tokens: 100,
        max_tokens: null,
        temperature: null,
        messages.2.tool_calls.0.id: c1,
      }
    warns: [are left out]

  - name: the whole prompt
    sdk: responses
    prompt: { <<: *whole, model: openai/gpt-4o }
    values: *history
    has:
      model: gpt-4o
      max_output_tokens: 100
      temperature: 0.2
      tool_choice: { type: function, name: find }
      tools: [{ type: function, name: find, description: Finds it, strict: true, parameters: *arguments }]
      text.format: { type: json_schema, name: response, strict: false, schema: *schema }
      input:
        - { role: system, content: Judge. }
        - { role: user, content: Find it. }
        - { type: function_call, call_id: c1, name: find, arguments: '{"id":"7"}' }
        - { type: function_call_output, call_id: c1, output: Order 7 }
        - role: user
          content:
            [
              { type: input_text, text: Age? },
              { type: input_image, detail: auto, image_url: "data:image/png;base64,iVBORw0KGgo=" },
            ]
    warns: [stop is left out]

  - name: the whole prompt
    sdk: gemini
    prompt: { <<: *whole, model: google/gemini-3-pro, reasoning_effort: low }
    values: *history
    has:
      systemInstruction.parts: [{ text: Judge. }]
      tools:
        &declared [
          { functionDeclarations: [{ name: find, description: Finds it, parametersJsonSchema: *arguments }] },
        ]
      toolConfig: &forced { functionCallingConfig: { mode: ANY, allowedFunctionNames: [find] } }
      generationConfig:
        temperature: 0.2
        maxOutputTokens: 100
        stopSequences: [END]
        thinkingConfig: { thinkingLevel: LOW }
        responseMimeType: application/json
        responseJsonSchema: *schema
      contents:
        - { role: user, parts: [{ text: Find it. }] }
        - role: model
          parts:
            [
              {
                functionCall: { id: c1, name: find, args: { id: "7" } },
                thoughtSignature: skip_thought_signature_validator,
              },
            ]
        - { role: user, parts: [{ functionResponse: { id: c1, name: find, response: { output: Order 7 } } }] }
        - {
            role: user,
            parts: [{ text: Age? }, &inline { inlineData: { mimeType: image/png, data: iVBORw0KGgo= } }],
          }
  - name: a tool of Gemini's, and settings in Python's spelling
    sdk: gemini
    prompt:
      <<: *short
      model: google/gemini-3-pro
      tools: [{ google_search: {} }]
      modelParameters:
        { safety_settings: &safety [{ category: HARM_CATEGORY_HARASSMENT, threshold: BLOCK_NONE }] }
    has: { tools: [{ googleSearch: {} }], safetySettings: *safety }

  - name: OpenAI gets the whole prompt
    sdk: langchain
    prompt:
      { <<: *whole, model: openai/gpt-4o, seed: 7, modelParameters: { maxOutputTokens: 100, store: true } }
    values: *history
    has:
      model: gpt-4o
      max_tokens: 100
      temperature: 0.2
      stop: [END]
      seed: 7
      store: true
      tools.0.function.parameters: *arguments
      tool_choice.function.name: find
      response_format.json_schema.schema: *schema
      messages.2.tool_calls.0.function: { name: find, arguments: '{"id":"7"}' }
      messages.3: { role: tool, tool_call_id: c1, content: Order 7 }
      messages.4.content.1: *photo
  - name: a reasoning model gets its effort, and a custom tool as a function
    sdk: langchain
    prompt:
      {
        <<: *short,
        model: openai/gpt-5,
        reasoning_effort: low,
        max_tokens: 100,
        tools: &sql [{ type: custom, custom: { name: sql } }],
      }
    values: *customCall
    has:
      reasoning_effort: low
      max_completion_tokens: 100
      tools.0.function.name: sql
      messages.1.tool_calls.0.function: { name: sql, arguments: '{"input":"SELECT 1"}' }
    warns: [sent as a function, makes every tool strict]
  - name: Anthropic gets the whole prompt
    sdk: langchain
    prompt:
      {
        <<: *whole,
        model: anthropic/claude-sonnet-4-6,
        reasoning_effort: low,
        modelParameters: { maxOutputTokens: 100, user: u1 },
      }
    values: *history
    has:
      model: claude-sonnet-4-6
      max_tokens: 100
      temperature: 0.2
      stop_sequences: [END]
      metadata: { user_id: u1 }
      system: [{ type: text, text: Judge. }]
      tools.0.input_schema: *arguments
      tool_choice: { type: tool, name: find }
      output_config.effort: low
      output_config.format.schema.additionalProperties: false
      messages.1.content: [{ type: tool_use, id: c1, name: find, input: { id: "7" } }]
      messages.2.content.0.tool_use_id: c1
  - name: Anthropic gets the cache mark
    sdk: langchain
    prompt: { <<: *short, model: anthropic/claude-sonnet-4-6, messages: *partlyCached }
    has:
      { system: &marked [{ type: text, text: Rules, cache_control: *cached }, { type: text, text: Today }] }
  - name: Gemini gets the whole prompt
    sdk: langchain
    prompt: { <<: *whole, model: google/gemini-3-pro, seed: 7 }
    values: *history
    has:
      systemInstruction.parts: [{ text: Judge. }]
      tools: *declared
      toolConfig: *forced
      generationConfig.maxOutputTokens: 100
      generationConfig.stopSequences: [END]
      generationConfig.responseSchema: *schema
      contents.1.parts.0.functionCall.name: find
      contents.2.parts.0.functionResponse.name: find
      contents.3.parts.1: *inline
    warns: [seed is left out]

  - name: Anthropic gets a cache mark within the instructions, and settings in other spellings
    sdk: ai-sdk
    prompt:
      {
        <<: *short,
        model: anthropic/claude-sonnet-4-6,
        messages: *partlyCached,
        modelParameters: { maxOutputTokens: 100, stop_sequences: [END] },
      }
    has:
      {
        system: *marked,
        max_tokens: 100,
        stop_sequences: [END],
        output_config.format.schema.additionalProperties: false,
      }
  - name: Anthropic gets the limit as written beside a budget, and a tool of its own
    sdk: ai-sdk
    prompt:
      <<: *short
      model: anthropic/claude-sonnet-4-6
      tools: &search [{ type: web_search_20250305, name: web_search, max_uses: 2 }]
      modelParameters: { max_tokens: 4000, thinking: &thinking { type: enabled, budget_tokens: 1024 } }
    has: { max_tokens: 4000, thinking: *thinking, tools: *search }
  - name: Anthropic gets an image in a result
    sdk: ai-sdk
    prompt: { <<: *short, model: anthropic/claude-sonnet-4-6 }
    values: *pictured
    has: { messages.2.content.0.content.1.source.data: iVBORw0KGgo= }
  - name: chat completions get it from the user
    sdk: ai-sdk
    via: openai.chat
    prompt: { <<: *short, model: openai/gpt-4o, modelParameters: { logit_bias: { "5": 1 } } }
    values: *pictured
    has: { messages.2.content: Here, messages.3.content: [*photo], logit_bias: { "5": 1 } }
  - name: the Responses API gets a custom tool and its call
    sdk: ai-sdk
    prompt:
      {
        <<: *short,
        model: openai/gpt-5,
        tools: *sql,
        modelParameters: { reasoning: &reasoning { effort: low, summary: auto } },
      }
    values: *customCall
    has:
      {
        tools: [{ type: custom, name: sql }],
        reasoning: *reasoning,
        input.1.type: custom_tool_call,
        input.1.input: SELECT 1,
      }
  - name: Google gets the effort, and a tool of its own
    sdk: ai-sdk
    prompt: { <<: *short, model: google/gemini-3-pro, reasoning_effort: low, tools: [{ google_search: {} }] }
    has: { generationConfig.thinkingConfig.thinkingLevel: low, tools: [{ googleSearch: {} }] }

  - name: Bedrock gets the effort and the cache mark
    sdk: ai-sdk
    majors: current
    prompt:
      {
        model: bedrock/us.anthropic.claude-sonnet-4-6,
        responseFormat: *schema,
        messages: *partlyCached,
        reasoning_effort: low,
      }
    has:
      {
        additionalModelRequestFields.output_config.effort: low,
        system: [{ text: Rules }, { cachePoint: { type: default } }, { text: Today }],
      }
  - name: Azure's chat models are not made strict
    sdk: ai-sdk
    majors: current
    via: azure.chat
    prompt: { <<: *short, model: azure/prod, modelParameters: { user: u1 } }
    has: { response_format.json_schema.strict: false, user: u1 }
  - name: nor are its others
    sdk: ai-sdk
    majors: current
    prompt: { <<: *short, model: azure/prod }
    has: { text.format.strict: false }
