import { readFileSync } from "node:fs";
import { parse } from "yaml";
import type { Template } from "./engines.js";

interface Cases {
  translated: (Template & { liquid: string; fragments?: Record<string, string> })[];
  refused: (Template & { error: string })[];
}

export const CASES: Cases = parse(readFileSync(new URL("cases.yaml", import.meta.url), "utf8"));
