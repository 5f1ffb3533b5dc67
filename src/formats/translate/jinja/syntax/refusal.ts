/** Why the tag at hand cannot be translated. Whoever catches it knows the tag's file and line. */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}
