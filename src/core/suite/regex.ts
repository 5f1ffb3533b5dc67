/** A `matches`. It may start with flags, as in `(?i)`, which most dialects take and JavaScript does not. */
export function regexOf(pattern: string): RegExp {
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern.slice(prefix.length);
  // Unicode mode gives `\p{L}` its meaning, but refuses habits such as `\-`.
  try {
    return RegExp(source, `${flags}u`);
  } catch {
    return RegExp(source, flags);
  }
}

/** What was likely meant by `/sorry/i`, whose slashes would be looked for in the answer. */
export function withoutSlashes(pattern: string): string | undefined {
  const [, source, flags = ""] = /^\/(.+)\/([gimsu]*)$/s.exec(pattern) ?? [];
  const kept = flags.replace(/[gu]/g, "");
  return source && (kept ? `(?${kept})${source}` : source);
}
