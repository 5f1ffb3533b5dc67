import type { CallToolResult, Tool as Listing, ToolAnnotations } from "@modelcontextprotocol/server";
import { z } from "zod";
import { asPromptsError, UsageError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { isObject, pathText, valueAt } from "../base/json.js";
import { listOf, nearest } from "../base/text.js";
import { noteIfUnpublished } from "../operations/tags/publishing.js";
import type { Remark, Repo } from "../store/repo/repo.js";
import { outputSchemaOf } from "./results.js";
import type { Workspace } from "./workspace.js";

const ANNOTATIONS = {
  reads: { readOnlyHint: true },
  adds: { readOnlyHint: false, destructiveHint: false },
  destroys: { readOnlyHint: false, destructiveHint: true },
  spends: { readOnlyHint: false, destructiveHint: false, openWorldHint: true },
} satisfies Record<string, ToolAnnotations>;

/** The same result twice: for a model to read, and for a program. */
export interface Answer {
  lines: readonly string[];
  data: object;
}

/** What a tool that takes long needs. */
export interface Waiting {
  /** Aborts when the host cancels the call, or leaves. */
  signal: AbortSignal;
  onProgress(message: string): void;
  /** Lets later calls begin, once this one has read all that it needs. */
  letOthersGo(): void;
}

export interface Tool<Schema extends z.ZodObject = z.ZodObject> {
  name: string;
  title: string;
  description: string;
  /** A tool destroys if it can take away what callers get today, even though git keeps the history. */
  effect: keyof typeof ANNOTATIONS;
  /** The shape of its answer's `data`. */
  result: z.ZodObject;
  schema: Schema;
  run(repo: Repo, args: z.infer<Schema>, waiting: Waiting): Promise<Answer>;
}

/** Gives `run` the types of its schema. */
export function tool<Schema extends z.ZodObject>(definition: Tool<Schema>): Tool {
  return definition;
}

export function listingOf({ name, title, description, effect, schema, result }: Tool): Listing {
  // Some hosts refuse a schema that names its dialect.
  const { $schema: _, ...inputSchema } = z.toJSONSchema(schema);
  const annotations = { openWorldHint: false, ...ANNOTATIONS[effect] };
  return {
    name,
    title,
    description,
    annotations,
    inputSchema: inputSchema as Listing["inputSchema"],
    outputSchema: outputSchemaOf(result),
  };
}

/** Every failure is a result, since the model that can mend the call never sees a protocol error. */
export async function callTool(
  workspace: Workspace,
  tool: Tool,
  args: JsonObject,
  waiting: Omit<Waiting, "letOthersGo">,
): Promise<CallToolResult> {
  const said = new Map<string, Remark>();
  const resultOf = ({ lines, data }: Answer): CallToolResult => {
    const remarks = [...said.values()];
    const text = [...lines, ...remarks.flatMap(({ level, ...remark }) => labelled(level, remark))].join("\n");
    return { content: [{ type: "text", text }], structuredContent: { ...data, remarks } };
  };
  try {
    dropNulls(tool, args);
    checkArguments(tool, args);
    // The arguments go on as they came: zod's copy has its keys in another order, and order can be content.
    const onRemark = (remark: Remark): void => void said.set(remark.message, remark);
    const run = async (repo: Repo, letOthersGo: () => void): Promise<Answer> => {
      const answer = await tool.run(repo, args, { ...waiting, letOthersGo });
      const writes = tool.effect === "adds" || tool.effect === "destroys";
      if (writes && args.dryRun !== true) await noteIfUnpublished(repo);
      return answer;
    };
    return resultOf(await workspace.run(run, onRemark));
  } catch (thrown) {
    const error = asPromptsError(thrown);
    return {
      ...resultOf({ lines: labelled("error", error), data: { error: error.toJSON() } }),
      isError: true,
    };
  }
}

export function labelled(label: string, { message, hint }: { message: string; hint?: string }): string[] {
  return [`${label}: ${message}`, ...(hint ? [`hint: ${hint}`] : [])];
}

export function unknownArgument(key: string, schema: z.ZodObject): UsageError {
  const known = Object.keys(schema.shape);
  const meant = nearest(key, known);
  return new UsageError(`there is no argument ${key}`, {
    hint: meant ? `did you mean ${meant}?` : `this tool takes ${listOf(known, known.length) || "none"}`,
  });
}

/** Some hosts make a model fill in every argument, and it gives null for one that it would leave out. */
function dropNulls({ schema }: Tool, args: JsonObject): void {
  for (const issue of schema.safeParse(args).error?.issues ?? []) {
    const path = issue.path.filter((step) => typeof step !== "symbol");
    const [holder, key = ""] = [valueAt(args, path.slice(0, -1)), path.at(-1)];
    if (isObject(holder) && holder[key] === null) delete holder[key];
  }
}

function checkArguments({ name, schema }: Tool, args: JsonObject): void {
  const issues = schema.safeParse(args).error?.issues ?? [];
  const [unknown] = issues.flatMap((issue) => (issue.code === "unrecognized_keys" ? issue.keys : []));
  if (unknown !== undefined) throw unknownArgument(unknown, schema);
  if (issues.length === 0) return;
  const faults = issues.map((issue) => {
    const path = issue.path.filter((step) => typeof step !== "symbol");
    return valueAt(args, path) === undefined
      ? `${pathText(path)} is missing`
      : `${pathText(path)} is wrong: ${issue.message.replace(/^Invalid \w+: /, "")}`;
  });
  throw new UsageError(faults.join("\n"), { hint: `see the input schema of ${name}` });
}
