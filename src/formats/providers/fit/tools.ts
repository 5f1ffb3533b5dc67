import type { Json, JsonObject } from "../../../base/json.js";
import { asJson, listIn, objectIn, withoutAbsent } from "../../../base/json.js";
import type { Message } from "../../../core/prompt/types.js";
import { standardParameters } from "../../../core/provider/spellings.js";
import {
  hostOf,
  type StandardTool,
  standardTools,
  type ToolHost,
  toolLabel,
} from "../../../core/provider/tools.js";
import { without } from "./parameters.js";
import type { Fit } from "./types.js";

export const NO_ARGUMENTS: JsonObject = { type: "object", properties: {} };

/** The name in `{ type: function, function: { name } }`, or in its like for a custom tool. */
export function toolName(toolOrChoice: Json | undefined): Json | undefined {
  const { function: declared, custom } = objectIn(toolOrChoice);
  return objectIn(declared ?? custom).name;
}

/** Leaves out the tools that only another provider can run. */
export function withToolsOf(host: ToolHost | undefined, api: string): Fit {
  return (chat) => {
    const tools = chat.tools?.filter((tool) => {
      if ((hostOf(tool) ?? host) === host) return true;
      const message = `the tool ${toolLabel(tool)} is left out, since ${api} has no such tool`;
      chat.warnings.push({ field: "tools", message, hint: "use the adapter of the provider that runs it" });
      return false;
    });
    if (tools?.length !== 0) return { ...chat, tools };
    const { tool_choice: _, parallel_tool_calls: __, ...parameters } = chat.parameters;
    return { ...chat, parameters, tools: undefined };
  };
}

/** APIs refuse settings for tools that are not there. A choice that binds the model stays for a caller's tools. */
export const withoutIdleToolSettings: Fit = (chat) => {
  if (chat.tools) return chat;
  const { tool_choice = "auto" } = chat.parameters;
  const idle = tool_choice === "auto" ? ["tool_choice", "parallel_tool_calls"] : [];
  if (idle.length > 0) return without(chat, idle, "the request has no tools");
  const hint = "add tools to the prompt's file, or in code pass { tools } after the values";
  chat.warnings.push({
    field: "tool_choice",
    message: "tool_choice is set, but the request has no tools",
    hint,
  });
  return chat;
};

/** For APIs with no tools of free text: the text becomes a function's one argument. */
export const withCustomToolsAsFunctions: Fit = (chat) => {
  const asFunction = (tool: StandardTool): StandardTool => {
    if (!tool.custom) return tool;
    const { name, description } = tool.custom;
    chat.warnings.push({
      field: "tools",
      message: `the custom tool ${name} is sent as a function, with its text in the argument \`input\``,
      hint: "only OpenAI's own APIs have tools that take free text",
    });
    const parameters = {
      type: "object",
      properties: { input: { type: "string" } },
      required: ["input"],
      additionalProperties: false,
    };
    return { type: "function", function: withoutAbsent({ name, description, parameters }) } as StandardTool;
  };
  return { ...chat, tools: chat.tools?.map(asFunction) };
};

/** For APIs whose choice is a mode or one tool: a list of allowed tools leaves only those in the request. */
export const withPlainChoice: Fit = (chat) => {
  const { tool_choice: choice } = chat.parameters;
  if (typeof choice !== "object" || toolName(choice) !== undefined) return chat;
  const { mode = "auto", tools: allowed } = objectIn(objectIn(choice).allowed_tools);
  if (!allowed) return without(chat, ["tool_choice"], "it names neither a mode nor a function");
  const names = listIn(allowed).map(toolName);
  const tools = chat.tools?.filter((tool) => names.includes(toolName(asJson(tool))));
  const parameters = { ...chat.parameters, tool_choice: mode };
  return { ...chat, tools: tools?.length ? tools : undefined, parameters };
};

/** `functions`, `function_call` and the role `function` are the forms before tools, which only OpenAI keeps. */
export const withFunctionsAsTools: Fit = (chat) => {
  let id = "call_0";
  const messages = chat.messages.map((message, index): Message => {
    if (message.role === "function") return { ...message, role: "tool", tool_call_id: id };
    const { function_call, ...rest } = message;
    if (!function_call) return message;
    id = `call_${index}`;
    return { ...rest, tool_calls: [{ id, type: "function", function: function_call }] };
  });
  const { functions, function_call: choice, ...parameters } = chat.parameters;
  const tools = [...(chat.tools ?? []), ...standardTools(listIn(functions).map(objectIn))];
  const tool_choice = typeof choice === "object" ? { type: "function", ...objectIn(choice) } : choice;
  return {
    ...chat,
    messages,
    tools: tools.length > 0 ? tools : undefined,
    parameters: { ...standardParameters(withoutAbsent({ tool_choice })), ...parameters },
  };
};
