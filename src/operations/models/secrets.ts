import type { Endpoint, Env } from "./endpoints.js";

const MASK = "[hidden]";

/** Takes secrets out of what a server sends back. */
export class Secrets {
  private readonly texts: string[];

  constructor(secrets: readonly string[]) {
    const spellings = secrets.flatMap((text) => [
      text,
      encodeURIComponent(text),
      JSON.stringify(text).slice(1, -1),
    ]);
    this.texts = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  }

  hide(text: string): string {
    return this.texts.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
  }

  /** For text that comes in pieces: an end that may be the start of a secret waits for the next piece. */
  streamTo(onText: (text: string) => void): { write(piece: string): void; end(): void } {
    let held = "";
    const release = (length: number): void => {
      if (length > 0) onText(held.slice(0, length));
      held = held.slice(length);
    };
    return {
      write: (piece) => {
        held = this.hide(held + piece);
        release(this.startOfSecretIn(held));
      },
      end: () => release(held.length),
    };
  }

  private startOfSecretIn(text: string): number {
    let start = Math.max(0, text.length - (this.texts[0]?.length ?? 0));
    while (start < text.length && !this.texts.some((secret) => secret.startsWith(text.slice(start)))) start++;
    return start;
  }
}

/**
 * All that is sent to sign in. Local servers are given keys such as `none` or `anything`, and hiding those
 * would spoil honest answers, so only errors hide a plain word.
 */
export function secretsOf(endpoint: Endpoint, env: Env): { inErrors: Secrets; inAnswers: Secrets } {
  const { key, url, provider } = endpoint;
  const headers = env[`${provider?.toUpperCase()}_CUSTOM_HEADERS`]?.split("\n") ?? [];
  const pairs = [...url.searchParams, ...headers.map((line) => line.split(/:(.*)/))];
  const others = pairs.filter(([name]) => /key|token|secret|auth|sig|code/i.test(name ?? ""));
  const secrets = [key, ...others.map(([, value]) => value?.trim().split(" ").at(-1))].filter(
    (text): text is string => text !== undefined && text.length >= 4,
  );
  return {
    inErrors: new Secrets(secrets),
    inAnswers: new Secrets(secrets.filter((text) => !/^([a-z]{1,15}|.{1,5})$/i.test(text))),
  };
}
