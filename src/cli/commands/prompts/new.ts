import { UsageError } from "../../../base/errors.js";
import type { JsonObject } from "../../../base/json.js";
import { nameFault } from "../../../core/version/prompt-name.js";
import { freeName, newPrompt } from "../../../operations/prompts/write.js";
import type { Session } from "../../terminal/session.js";

type Flags = Partial<
  Record<"model" | "prompt" | "user" | "description" | "temperature" | "maxTokens", string>
>;

const STARTER = { model: "openai/gpt-4o-mini", prompt: "You are a helpful assistant.", user: "{{ input }}" };

export async function run(session: Session, [typed]: string[], flags: Flags): Promise<void> {
  const repo = await session.repo();
  const hasText = flags.prompt !== undefined || flags.user !== undefined;
  const name = typed ?? (await askName(session));
  await freeName(await session.store(), name);

  const starter = { ...flags, prompt: STARTER.prompt, user: STARTER.user };
  const answers = hasText
    ? flags
    : session.interactive
      ? await askRest(flags, repo.config.providers)
      : starter;
  const path = await newPrompt(repo, name, fieldsFrom(answers));
  await session.print({ name, path }, (made) => `Wrote ${made.path}`);
  session.remark({ level: "note", message: 'edit it, then run `prompts save -m "First draft"`' });
}

async function askName(session: Session): Promise<string> {
  if (!session.interactive)
    throw new UsageError("the new prompt needs a name", { hint: "such as `prompts new triage`" });
  const { ask } = await import("../../terminal/questions.js");
  return ask("Name, such as support/triage:", {
    check: (name) => (name === "" ? "a name is needed" : nameFault(name)),
  });
}

async function askRest(flags: Flags, providers: readonly string[] | undefined): Promise<Flags> {
  const { ask } = await import("../../terminal/questions.js");
  const suggestion = (providers?.includes("openai") ?? true) ? STARTER.model : undefined;
  return {
    ...flags,
    model: flags.model ?? ((await ask("Model:", { suggestion })) || undefined),
    prompt: await ask("System message:", { suggestion: STARTER.prompt }),
    user: await ask("User message, with {{ name }} for each input:", { suggestion: STARTER.user }),
  };
}

function fieldsFrom({ description, model, prompt, user, temperature, maxTokens }: Flags): JsonObject {
  // What is no number stays text, for the file's own check to name.
  const numeric = (text: string | undefined): number | string | undefined =>
    text?.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
  const modelParameters = { temperature: numeric(temperature), max_tokens: numeric(maxTokens) };
  const messages = [
    { role: "system", content: prompt },
    { role: "user", content: user },
  ].filter(({ content }) => content !== undefined);
  const hasParameters = temperature !== undefined || maxTokens !== undefined;
  return JSON.parse(
    JSON.stringify({
      description,
      model,
      modelParameters: hasParameters ? modelParameters : undefined,
      messages,
    }),
  );
}
