import { UsageError } from "../../base/errors.js";
import { printable, shellWord } from "../../base/text.js";
import { isRefName } from "../model/ref-names.js";
import type { Config } from "./config-file.js";

/** One of a remote's addresses. */
export interface Address {
  /** As the config has it, and under which key. */
  key: "url" | "pushurl";
  written: string;
  /** After `insteadOf` and `pushInsteadOf`. */
  url: string;
  /** Credentials that git's config adds have been denied, and are to be left out. */
  usesTokenAlone?: boolean;
}

function rewrite(config: Config, url: string, rule: string): string | undefined {
  const [longest] = config.settings
    .filter(({ key, value }) => key.startsWith("url.") && key.endsWith(`.${rule}`) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  return longest && longest.key.slice("url.".length, -rule.length - 1) + url.slice(longest.value.length);
}

/** The address to fetch from, and then those to push to. */
export function addressesOf(name: string, config: Config): [Address, ...Address[]] {
  const listed = (key: Address["key"]): Address[] =>
    config
      .list(`remote.${name}.${key}`)
      .map((written) => ({ key, written, url: rewrite(config, written, "insteadof") ?? written }));
  const [first, ...more] = listed("url");
  if (!first || !isRefName(`refs/remotes/${name}/HEAD`)) {
    throw new UsageError(`there is no remote named ${printable(name)}`, {
      hint: `add it with \`git remote add ${shellWord(name)} URL\``,
    });
  }
  const rewritten = [first, ...more].flatMap((address) => {
    const url = rewrite(config, address.written, "pushinsteadof");
    return url ? { ...address, url } : [];
  });
  return [first, ...([listed("pushurl"), rewritten].find((some) => some.length > 0) ?? [first, ...more])];
}
