import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** The bundles hold other packages' code, whose licences ask to travel with it. */
export async function writeNotices(bundles: readonly Metafile[], file: string): Promise<void> {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices: string[] = [];
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
    const licenceFile = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
    const text = licenceFile ? await readFile(join(folder, licenceFile), "utf8") : "";
    notices.push(`${name} ${version} (${license})\n\n${text}`.trim());
  }
  await writeFile(file, `${notices.join("\n\n---\n\n")}\n`);
}
