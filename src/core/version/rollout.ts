const encoder = new TextEncoder();

/**
 * A key's place in a prompt's rollouts, from 0 to 99: 32-bit FNV-1a over the UTF-8 of `PROMPT_ID:KEY`,
 * then MurmurHash3's finalizer, modulo 100. Users' traffic is split by this, so it must never change.
 */
export function bucketOf(promptId: string, key: string): number {
  let hash = 0x811c9dc5;
  for (const byte of encoder.encode(`${promptId}:${key}`)) hash = Math.imul(hash ^ byte, 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) % 100;
}

/** A read with no key stays on the stable side, and raising the weight moves no key back. */
export function takesCandidate(promptId: string, key: string | undefined, weight: number): boolean {
  return key !== undefined && bucketOf(promptId, key) < weight;
}
