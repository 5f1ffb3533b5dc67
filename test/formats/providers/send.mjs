// Sends prompts through the real SDKs to a server on loopback, and prints what each call gave.
// It is a program of its own, since the newest majors need a newer Node than the tests run on.
import { createAmazonBedrock } from "@ai-sdk/amazon-bedrock";
import { createAzure } from "@ai-sdk/azure";
import { initChatModel } from "langchain";
import { openPrompts } from "../../../dist/lib/index.js";

const PACKAGES = {
  current: ["openai", "@google/genai", "ai", "@ai-sdk/openai", "@ai-sdk/anthropic", "@ai-sdk/google"],
  newest: ["openai-7", "genai-3", "ai-7", "ai-7-openai", "ai-7-anthropic", "ai-7-google"],
};

const { dir, url, majors, calls } = JSON.parse(process.argv[2]);
const [{ OpenAI }, { GoogleGenAI }, { generateText }, { createOpenAI }, { createAnthropic }, google] =
  await Promise.all(PACKAGES[majors].map((name) => import(name)));
globalThis.AI_SDK_LOG_WARNINGS = false;

const apiKey = "unused";
const MODELS = {
  "openai.chat": (baseURL) => createOpenAI({ baseURL, apiKey }).chat,
  "azure.chat": (baseURL) => createAzure({ baseURL, apiKey }).chat,
  azure: (baseURL) => createAzure({ baseURL, apiKey }),
  openai: (baseURL) => createOpenAI({ baseURL, apiKey }),
  anthropic: (baseURL) => createAnthropic({ baseURL, apiKey }),
  google: (baseURL) => google.createGoogleGenerativeAI({ baseURL, apiKey }),
  bedrock: (baseURL) => createAmazonBedrock({ baseURL, apiKey, region: "none" }),
};

const SENDERS = {
  async openai(prompt, values, baseURL) {
    const { choices } = await new OpenAI({ baseURL, apiKey }).chat.completions.create(
      prompt.toOpenAI(values),
    );
    return prompt.parseOutput(choices[0].message.content);
  },
  async responses(prompt, values, baseURL) {
    const response = await new OpenAI({ baseURL, apiKey }).responses.create(prompt.toResponses(values));
    return prompt.parseOutput(response.output_text);
  },
  async gemini(prompt, values, baseUrl) {
    const { models } = new GoogleGenAI({ apiKey, vertexai: false, httpOptions: { baseUrl } });
    return prompt.parseOutput((await models.generateContent(prompt.toGemini(values))).text);
  },
  async "ai-sdk"(prompt, values, baseURL, via) {
    const [provider, name] = prompt.model.split("/");
    const model = MODELS[via ?? provider](baseURL)(name);
    return (await generateText({ ...prompt.toAISDK(values, { model }), maxRetries: 0 })).output;
  },
  async langchain(prompt, values, baseURL) {
    const { fields, messages, options } = prompt.toLangChain(values);
    const addresses = { configuration: { baseURL }, anthropicApiUrl: baseURL, baseUrl: baseURL };
    const model = await initChatModel(fields.model, { ...fields, ...addresses, apiKey, maxRetries: 0 });
    return prompt.parseOutput((await model.invoke(messages, options)).text);
  },
};

const warnings = [];
const prompts = await openPrompts({ dir, onWarning: ({ message }) => warnings.push(message) });
const results = [];
for (const [index, { sdk, via, values }] of calls.entries()) {
  const output = await SENDERS[sdk](await prompts.get(`p${index}`), values, `${url}/${index}`, via).catch(
    String,
  );
  results.push({ output, warnings: warnings.splice(0) });
}
console.log(JSON.stringify(results));
