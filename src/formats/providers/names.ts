/** Each adapter's name in `render --for` and the server's `for`, with its method in the library. */
export const ADAPTER_METHODS = {
  openai: "toOpenAI",
  responses: "toResponses",
  anthropic: "toAnthropic",
  gemini: "toGemini",
  "ai-sdk": "toAISDK",
  langchain: "toLangChain",
} as const;

export type AdapterName = keyof typeof ADAPTER_METHODS;

export const ADAPTER_NAMES = Object.keys(ADAPTER_METHODS) as AdapterName[];
