import { type Expansion, includedBy } from "../../core/fragments/expand.js";
import { fileWithTexts, type TextAt } from "../../core/fragments/whole-file.js";
import { sha256, type VersionRecord } from "./records.js";

/** The file that a version holds for one with these includes, and what its record says of them. */
export function expandedFile(
  written: Buffer,
  includes: readonly (Expansion & TextAt)[],
): { file: Buffer; source: VersionRecord["source"] } {
  const fragments = Array.from(includedBy(includes), ([name, expansion]) => ({
    name,
    digest: sha256(expansion.written),
    length: expansion.text.length,
  }));
  return {
    file: Buffer.from(fileWithTexts(written, includes)),
    source: { digest: sha256(written), fragments },
  };
}
