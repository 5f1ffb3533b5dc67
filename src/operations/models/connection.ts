import type { Json, JsonObject } from "../../base/json.js";
import type { ModelAnswer } from "../../core/eval/answer.js";
import type { Endpoint, Env } from "./endpoints.js";
import {
  describeFailure,
  type Failure,
  Fault,
  failsEveryCall,
  failureIn,
  hintFor,
  isPassing,
  ModelError,
} from "./faults.js";
import { costOf } from "./prices.js";
import { type Client, Reply } from "./reply.js";
import { type Secrets, secretsOf } from "./secrets.js";
import type { CallSettings } from "./settings.js";
import { LONGEST_WAIT_MS, Throttle, wait } from "./throttle.js";

export interface SendOptions {
  /** Ends the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Gets the answer's text as it comes. Without it the answer is not streamed. */
  onText?: (text: string) => void;
  /** Is told of each try that failed and will be made again. */
  onRetry?: (reason: string, waitMs: number) => void;
}

const FIRST_WAIT_MS = 500;
/** A rate limit gets this many times the retries, since the calls first have to thin out. */
const PATIENCE_WITH_RATE_LIMITS = 3;
/** After this many calls in a row that fail by no fault of their own, the rest of a run would too. */
const MOST_FAILURES = 20;

/** One run's calls to one server. */
export class Connection {
  private client: Promise<Client> | undefined;
  private readonly throttle: Throttle;
  private readonly secrets: { inErrors: Secrets; inAnswers: Secrets };
  private failures = 0;
  private givenUp: ModelError | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly settings: CallSettings,
    { env, concurrency }: { env: Env; concurrency: number },
  ) {
    this.throttle = new Throttle(concurrency);
    this.secrets = secretsOf(endpoint, env);
  }

  async send(
    model: string,
    request: JsonObject,
    { signal, onText, onRetry }: SendOptions,
  ): Promise<ModelAnswer> {
    for (let tries = 1; ; tries++) {
      let hasShownText = false;
      const shown =
        onText &&
        this.secrets.inAnswers.streamTo((text) => {
          hasShownText = true;
          onText(text);
        });
      const reply = new Reply(shown?.write);
      try {
        const ms = await this.throttle.run(() => this.tryOnce(request, reply, signal), signal);
        this.failures = 0;
        shown?.end();
        return await this.answerOf(model, reply, ms);
      } catch (error) {
        const failure = error instanceof Fault ? error.failure : undefined;
        if (!failure) throw error;
        // Text that was shown cannot be taken back.
        const waitMs = hasShownText ? undefined : this.waitAfter(failure, tries);
        if (waitMs === undefined) throw this.fail(failure, tries);
        onRetry?.(this.describe(failure), waitMs);
        await wait(waitMs, signal);
      }
    }
  }

  /** Fills the reply, and gives the milliseconds that it took. */
  private async tryOnce(request: JsonObject, reply: Reply, signal?: AbortSignal): Promise<number> {
    if (this.givenUp) throw this.givenUp;
    this.client ??= this.connect();
    const client = await this.client;
    signal?.throwIfAborted();

    // The SDKs leave their listeners on a signal, so each try has its own.
    const controller = new AbortController();
    const abort = (): void => controller.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    const { answerMs } = this.settings;
    const detail = `did not finish its answer in ${answerMs / 1000} s`;
    const timer = setTimeout(() => controller.abort(new Fault({ kind: "hung", detail })), answerMs);
    const began = performance.now();
    try {
      await client(request, reply, controller.signal);
      if (!reply.ending)
        throw new Fault({ kind: "broken", detail: "the stream ended before the answer did" });
      return Math.round(performance.now() - began);
    } catch (error) {
      controller.signal.throwIfAborted();
      const failure = failureIn(error);
      throw failure ? new Fault(failure) : error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }

  private async connect(): Promise<Client> {
    const { endpoint, settings } = this;
    const { connect } = await (endpoint.provider === "anthropic"
      ? import("./anthropic-messages.js")
      : import("./chat-completions.js"));
    return connect(endpoint, settings.silenceMs);
  }

  /** Undefined where there is to be no further try. */
  private waitAfter(failure: Failure, tries: number): number | undefined {
    const retries = this.settings.retries * (failure.status === 429 ? PATIENCE_WITH_RATE_LIMITS : 1);
    if (!isPassing(failure) || tries > retries) return undefined;
    if (failure.waitMs !== undefined) return failure.waitMs > LONGEST_WAIT_MS ? undefined : failure.waitMs;
    // Calls that failed together must not come back together.
    return Math.min(FIRST_WAIT_MS * 2 ** (tries - 1), 16_000) * (0.5 + Math.random() / 2);
  }

  private fail(failure: Failure, tries: number): ModelError {
    const { kind, waitMs = 0 } = failure;
    const notes = [
      ...(tries > 1 ? [`tried ${tries} times`] : []),
      ...(waitMs > LONGEST_WAIT_MS ? [`it asks to wait ${Math.ceil(waitMs / 1000)} s`] : []),
    ];
    const [reason, hint] = [this.describe(failure), hintFor(failure, this.endpoint)];
    const isFinal = failsEveryCall(failure);
    if ((isFinal || kind === "hung" || isPassing(failure)) && ++this.failures >= MOST_FAILURES) {
      const message = `not sent, since ${MOST_FAILURES} calls in a row failed: ${reason}`;
      this.givenUp ??= new ModelError(message, { hint, isFinal: true });
    }
    return new ModelError(notes.length > 0 ? `${reason} (${notes.join("; ")})` : reason, { hint, isFinal });
  }

  private describe(failure: Failure): string {
    const detail = this.secrets.inErrors.hide(failure.detail);
    return describeFailure({ ...failure, detail }, this.endpoint.url.host);
  }

  private async answerOf(model: string, reply: Reply, ms: number): Promise<ModelAnswer> {
    const hide = (text: string): string => this.secrets.inAnswers.hide(text);
    const { tokens, ending = "complete" } = reply;
    return {
      text: hide(reply.text),
      toolCalls: Array.from(reply.toolCalls.values(), (call) => ({
        id: hide(call.id),
        name: hide(call.name),
        arguments: argumentsIn(hide(call.arguments)),
      })),
      ending,
      usage: tokens ? { inputTokens: tokens.inputTokens, outputTokens: tokens.outputTokens } : null,
      cost: tokens ? await costOf(model, tokens) : null,
      ms,
      host: this.endpoint.url.host,
      model: reply.model === undefined ? model : hide(reply.model),
    };
  }
}

function argumentsIn(text: string): Json {
  try {
    return JSON.parse(text || "{}");
  } catch {
    return text;
  }
}
