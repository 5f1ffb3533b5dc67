import type { Saved } from "../reader.js";

/** Hashes the JSON as it is stored, so that a checkout's line ends or a bundler's parsing change nothing. */
export async function matchesDigest({ prompt, digest }: Saved): Promise<boolean> {
  return (await sha256(`${JSON.stringify(prompt, null, 2)}\n`)) === digest;
}

export async function sha256(text: string): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
