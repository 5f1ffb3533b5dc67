// Git for Windows refuses a whole checkout for one such path. The rules are in Microsoft's "Naming Files, Paths,
// and Namespaces".
const RULES: readonly { pattern: RegExp; reason: (found: string) => string }[] = [
  {
    pattern: /(?<=^|\/)(con|conin\$|conout\$|prn|aux|nul|com[1-9]|lpt\d)(?= *(\.|\/|$))/i,
    reason: (found) => `${found} is the name of a device there`,
  },
  { pattern: /[<>"|?*]/, reason: (found) => `a file's name cannot have ${found} there` },
  { pattern: /[. ](?=\/)/, reason: () => "a folder's name cannot end in a dot or a space there" },
];

/** The warning for a prompt's or a tag's name that would make a path which Windows cannot hold. */
export function windowsWarning(name: string): { message: string; hint: string } | undefined {
  for (const { pattern, reason } of RULES) {
    const [found] = pattern.exec(name) ?? [];
    if (found === undefined) continue;
    return {
      message: `git on Windows cannot check out the name ${name}: ${reason(found)}`,
      hint: "choose another name if anyone works there",
    };
  }
  return undefined;
}
