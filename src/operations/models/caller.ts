import { setMaxListeners } from "node:events";
import { InvalidError, type Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import type { ModelAnswer } from "../../core/eval/answer.js";
import type { Message, Prompt, ResponseFormat } from "../../core/prompt/types.js";
import { type Compiled, compile } from "../../core/template/compile.js";
import type { Values } from "../../core/template/values.js";
import { Connection, type SendOptions } from "./connection.js";
import { baseOf, type Endpoint, type Env, endpointFor, requireKeys } from "./endpoints.js";
import { requestFor, type Turns } from "./request.js";
import { type CallSettings, settingsIn } from "./settings.js";

export const DEFAULT_CONCURRENCY = 8;

/** A request that is ready to send. It holds no key; `address` and `request` are all that the answer depends on. */
export interface ModelCall {
  /** As written, with its provider. */
  model: string;
  host: string;
  address: string;
  request: JsonObject;
  /** Those of filling the prompt, and what had to change for the API. */
  warnings: Problem[];
}

/**
 * Calls models, for one run: what it learns of a server's rate limit or outage lasts as long as it does.
 * An SDK is loaded by the first `send` that needs it.
 */
export class Caller {
  private readonly options: { env: Env; concurrency: number };
  private readonly settings: CallSettings;
  private readonly endpoints = new Map<string, Endpoint>();
  private readonly connections = new Map<string, Connection>();

  /** `concurrency` is the most calls at once to each server. */
  constructor({
    env = process.env,
    concurrency = DEFAULT_CONCURRENCY,
  }: { env?: Env; concurrency?: number } = {}) {
    this.options = { env, concurrency };
    this.settings = settingsIn(env);
  }

  /** Fills a prompt, for its own model or another. It needs no key. */
  prepare(prompt: Prompt, values: Values, options: { model?: string; append?: Turns } = {}): ModelCall {
    const model = modelOf(prompt, options.model);
    return this.callFor(prompt, compile(prompt, values), model, options.append);
  }

  /** For messages that are no template, such as a judge's. */
  prepareMessages(
    model: string,
    messages: Message[],
    { parameters = {}, responseFormat }: { parameters?: JsonObject; responseFormat?: ResponseFormat } = {},
  ): ModelCall {
    const compiled = { messages, parameters, responseFormat, warnings: [] };
    return this.callFor({ messages: [], inputs: [] }, compiled, model);
  }

  hostOf(model: string): string {
    return this.endpoint(model).url.host;
  }

  /** Names a missing key or address, so that a run can fail before it pays for anything. */
  requireKeys(models: Iterable<string>): void {
    requireKeys(Array.from(models, (model) => [model, this.endpoint(model)]));
  }

  /** A refused or truncated answer is an answer. Where none came, it rejects with a `ModelError`. */
  async send({ model, request }: ModelCall, options: SendOptions = {}): Promise<ModelAnswer> {
    const endpoint = this.endpoint(model);
    requireKeys([[model, endpoint]]);
    // Each call that is under way listens to the run's signal, and Node takes more than ten for a leak.
    if (options.signal) setMaxListeners(0, options.signal);
    const name = endpoint.provider ?? "";
    const connection = this.connections.get(name) ?? new Connection(endpoint, this.settings, this.options);
    this.connections.set(name, connection);
    return connection.send(model, request, options);
  }

  private callFor(prompt: Prompt, compiled: Compiled, model: string, append?: Turns): ModelCall {
    const endpoint = this.endpoint(model);
    const { request, warnings } = requestFor(prompt, compiled, { model, append }, endpoint);
    return { model, host: endpoint.url.host, address: baseOf(endpoint), request, warnings };
  }

  private endpoint(model: string): Endpoint {
    const endpoint = this.endpoints.get(model) ?? endpointFor(model, this.options.env);
    this.endpoints.set(model, endpoint);
    return endpoint;
  }
}

/** The model that was chosen, or else the prompt's own. */
export function modelOf(prompt: Prompt, chosen?: string): string {
  const model = chosen ?? prompt.model;
  if (model) return model;
  const hint = "set model in the prompt's file, or choose one for this run, such as openai/gpt-4o-mini";
  throw new InvalidError([{ field: "model", message: "the prompt names no model", hint }]);
}
