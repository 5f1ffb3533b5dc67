import { toLineFeeds } from "../../base/encoding.js";
import { InvalidError, type Problem } from "../../base/errors.js";

export type Right = "read" | "write";

export interface Token {
  name: string;
  right: Right;
  secret: string;
}

/** `ci:write:SECRET`. A name becomes a git author, and a secret travels in a header. */
const TOKEN = /^([\p{L}\p{N}](?:[\p{L}\p{N} ._@-]*[\p{L}\p{N}])?):(read|write):([!-~]+)$/u;

const FORM =
  "write NAME:read:SECRET or NAME:write:SECRET, with a secret such as `openssl rand -hex 24` makes";

/** Tokens are set apart by lines or commas, and `#` starts a comment line. No error repeats the text. */
export function parseTokens(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  const problems: Problem[] = [];
  for (const [index, content] of toLineFeeds(text).split("\n").entries()) {
    const place = { file, line: index + 1 };
    const entries = content.trim().startsWith("#") ? [] : content.split(",").map((entry) => entry.trim());
    for (const entry of entries.filter(Boolean)) {
      const [, name, right, secret] = TOKEN.exec(entry) ?? [];
      const twin = tokens.find((token) => token.secret === secret);
      if (!name || !secret) problems.push({ ...place, message: "this is not a token", hint: FORM });
      else if (twin)
        problems.push({
          ...place,
          message: `${name} has the secret of ${twin.name}`,
          hint: "give each its own",
        });
      else tokens.push({ name, right: right === "write" ? "write" : "read", secret });
    }
  }
  if (problems.length + tokens.length === 0)
    problems.push({ file, message: "it holds no token", hint: FORM });
  if (problems.length > 0) throw new InvalidError(problems);
  return tokens;
}
