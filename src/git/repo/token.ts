import { UsageError } from "../../base/errors.js";

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** Parsed, when the address is HTTP or HTTPS. */
export function webAddress(url: string): URL | undefined {
  return /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}

/** An entry is `git.example.com`, `git.example.com:8443` or `http://git.internal`. */
function covers(entry: string, address: URL): boolean {
  const hasScheme = entry.includes("://");
  const listed = webAddress(hasScheme ? entry : `${address.protocol}//${entry}`);
  if (!listed || listed.href !== `${listed.origin}/` || entry.includes("*")) {
    throw new UsageError("PROMPTS_GIT_TOKEN_HOSTS has an entry that is not a host", {
      hint: "list whole hosts, with no path or user, such as `github.com, git.example.com:8443`",
    });
  }
  if (hasScheme) return listed.origin === address.origin;
  // Whoever writes the address must not get to choose that the token travels in the clear.
  if (address.protocol !== "https:" && !LOOPBACK.test(address.hostname)) return false;
  return /:\d+\/?$/.test(entry) ? listed.host === address.host : listed.hostname === address.hostname;
}

/** Whether `PROMPTS_GIT_TOKEN_HOSTS` lets the token go to this address. */
export function isTokenHost(address: URL): boolean {
  const entries = process.env.PROMPTS_GIT_TOKEN_HOSTS?.match(/[^\s,]+/g) ?? [];
  return entries.some((entry) => covers(entry, address));
}
