import type { JsonObject } from "../../base/json.js";
import { figure } from "../../base/limits.js";
import type { ModelAnswer, Usage } from "../../core/eval/answer.js";
import { Fault } from "./faults.js";

/** Characters of text and of tools' arguments. No model writes that many in one answer. */
export const MOST_CHARACTERS = 1_000_000;

/** `inputTokens` has the cache's tokens in it. */
export interface Tokens extends Usage {
  cacheRead: number;
  cacheWrite: number;
  /** The part of `cacheWrite` that is kept for an hour, at a higher price. */
  cacheWriteHour: number;
}

/** An answer as it comes in, in one piece or in many. */
export class Reply {
  text = "";
  readonly toolCalls = new Map<number, { id: string; name: string; arguments: string }>();
  /** Unset until the server says that the answer is over. */
  ending: ModelAnswer["ending"] | undefined;
  tokens: Tokens | undefined;
  model: string | undefined;
  private size = 0;

  constructor(readonly onText?: (text: string) => void) {}

  addText(text: string): void {
    if (text === "") return;
    this.grow(text);
    this.text += text;
    this.onText?.(text);
  }

  addToCall(index: number, piece: { id?: string; name?: string; arguments?: string }): void {
    const call = this.toolCalls.get(index) ?? { id: "", name: "", arguments: "" };
    this.grow(piece.arguments ?? "");
    this.toolCalls.set(index, {
      id: piece.id || call.id,
      name: piece.name || call.name,
      arguments: call.arguments + (piece.arguments ?? ""),
    });
  }

  private grow(text: string): void {
    this.size += text.length;
    if (this.size > MOST_CHARACTERS)
      throw new Fault({ kind: "oversized", detail: `${figure(MOST_CHARACTERS)} characters` });
  }
}

/** Sends a request through an SDK and fills the reply. It streams if the reply has a listener. */
export type Client = (request: JsonObject, reply: Reply, signal: AbortSignal) => Promise<void>;

export function textOr(value: unknown): string {
  return typeof value === "string" ? value : "";
}

export function countOr(value: unknown): number {
  return isCount(value) ? value : 0;
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && Number(value) >= 0;
}
