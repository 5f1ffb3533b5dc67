import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** Packages that declare the MIT licence and are published without its text, with whom it names. */
const MIT_HOLDERS: Record<string, string> = { "@cfworker/json-schema": "Jeremy Danyow" };

/** The bundles hold other packages' code, whose licences ask to travel with it. */
export async function writeNotices(bundles: readonly Metafile[], file: string): Promise<void> {
  const folders = bundles
    .flatMap((bundle) => Object.values(bundle.outputs))
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = await Promise.all([...new Set(folders)].sort().map(noticeFor));
  await writeFile(file, `${[...new Set(notices)].join("\n\n---\n\n")}\n`);
}

export async function noticeFor(folder: string): Promise<string> {
  const { name, version, license } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  const files = (await readdir(folder)).filter((entry) => /^(licen[cs]e|copying|notice)/i.test(entry));
  const texts = await Promise.all(files.map((entry) => readFile(join(folder, entry), "utf8")));
  const holder = license === "MIT" ? MIT_HOLDERS[name] : undefined;
  const text = texts.join("\n").trim() || (holder && (await mitText(holder)));
  if (!text)
    throw new Error(`${name} is bundled, but has no licence text: drop it, or name it in MIT_HOLDERS`);
  return `${name} ${version} (${license})\n\n${text}`;
}

async function mitText(holder: string): Promise<string> {
  const ours = await readFile(new URL("../LICENSE", import.meta.url), "utf8");
  return ours.replace(/^Copyright .*/m, `Copyright (c) ${holder}`).trim();
}
