// Only compiled, never run: each adapter's request must be of the type that its SDK takes.
import { openai } from "@ai-sdk/openai";
import type Anthropic from "@anthropic-ai/sdk";
import { generateText, Output, streamText } from "ai";
import type OpenAI from "openai";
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
