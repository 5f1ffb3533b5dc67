// Only compiled, never run: each adapter's request must be of the type that its SDK takes.
import { openai } from "@ai-sdk/openai";
import type Anthropic from "@anthropic-ai/sdk";
import type { GoogleGenAI } from "@google/genai";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatGoogleGenerativeAI } from "@langchain/google-genai";
import { ChatOpenAI } from "@langchain/openai";
import { generateText, Output, streamText } from "ai";
import * as ai7 from "ai-7";
import * as ai7OpenAI from "ai-7-openai";
import type * as genai3 from "genai-3";
import { initChatModel } from "langchain";
import type OpenAI from "openai";
import type OpenAI7 from "openai-7";
import type { Prompt } from "../../../dist/lib/index.js";

export async function send(
  prompt: Prompt<{ ticket: string }, { queue: string }>,
  gpt: OpenAI,
  claude: Anthropic,
) {
  const values = { ticket: "Refund?" };
  const completion = await gpt.chat.completions.create(prompt.toOpenAI(values));
  const chunks = await gpt.chat.completions.create({ ...prompt.toOpenAI(values), stream: true });
  const message = await claude.messages.create(prompt.toAnthropic(values));
  const { output } = await generateText(prompt.toAISDK(values));

  const request = prompt.toAISDK(values, { model: openai("gpt-4o") });
  const { schema } = request.output;
  const parts = schema && streamText({ ...request, output: Output.object({ schema }) });
  // @ts-expect-error: the output has the prompt's type
  output.absent;
  return [
    prompt.parseOutput(completion.choices[0]?.message.content).queue,
    chunks,
    message.content,
    output.queue,
    parts,
  ];
}

export async function sendToOthers(prompt: Prompt, gpt: OpenAI, gemini: GoogleGenAI) {
  const { fields, messages, options } = prompt.toLangChain();
  return [
    (await gpt.responses.create(prompt.toResponses(), { headers: prompt.attributes("helicone") }))
      .output_text,
    (await gemini.models.generateContent(prompt.toGemini())).text,
    await new ChatOpenAI(fields).invoke(messages, options),
    await new ChatAnthropic(fields).invoke(messages, options),
    await new ChatGoogleGenerativeAI(fields).invoke(messages, options),
    await (await initChatModel(fields.model, fields)).invoke(messages, options),
  ];
}

export async function sendToNewest(
  prompt: Prompt<object, { queue: string }>,
  gpt: OpenAI7,
  gemini: genai3.GoogleGenAI,
) {
  const append = [{ role: "user", content: "Refund?" }];
  return [
    (await gpt.chat.completions.create(prompt.toOpenAI({}, {}, { append, keepPrefix: true }))).choices,
    (await gpt.responses.create(prompt.toResponses())).output_text,
    (await gemini.models.generateContent(prompt.toGemini())).text,
    (await ai7.generateText(prompt.toAISDK())).output.queue,
    ai7.streamText(prompt.toAISDK({}, { model: ai7OpenAI.openai("gpt-4o") })),
  ];
}
