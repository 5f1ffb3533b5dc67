import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { PromptsError } from "../../src/base/errors.js";
import { filesUnder } from "../../src/git/model/trees.js";
import { describeAll, latestOfEach, versionsOf } from "../../src/operations/read/list.js";
import { describeWithPrompt, fileOf, resolve } from "../../src/operations/read/resolve.js";
import { listTags, tagLog } from "../../src/operations/tags/history.js";
import { Branch } from "../../src/store/ledger/branch.js";
import { Repo } from "../../src/store/repo/repo.js";
import { Store } from "../../src/store/store.js";
import { cloneOf, ROOT } from "../support/project.js";

const READS: ((store: Store) => Promise<unknown>)[] = [
  async (store) => describeAll(await latestOfEach(store)),
  async (store) => describeAll(await versionsOf(store, "triage")),
  async (store) => describeWithPrompt(await resolve(store, "triage:production", { key: "a" })),
  async (store) => fileOf(await resolve(store, "sentiment@1")),
  (store) => resolve(store, "triage:production", { at: new Date() }),
  (store) => resolve(store, "triage@>=1.0.1"),
  (store) => tagLog(store, "production", undefined),
  listTags,
];

const oddValue = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    -1,
    1e99,
    "",
    "../x",
    "__proto__",
    "triage",
    "sentiment",
    "1.0.0",
    [],
    [null],
    {},
  ),
  fc.jsonValue({ maxDepth: 2 }),
);

/** Every place in a value: each object or list, with each of its keys. */
function placesIn(value: unknown): [Record<string, unknown>, string][] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => [[value, key], ...placesIn(child)]);
}

function spoil(bytes: Buffer, at: number, damage: { value: unknown } | { noise: Uint8Array }) {
  if ("noise" in damage) return Buffer.concat([bytes.subarray(0, at % bytes.length), damage.noise]);
  const record = JSON.parse(bytes.toString());
  const places = placesIn(record);
  const [parent, key] = places[at % places.length];
  parent[key] = damage.value;
  return JSON.stringify(record);
}

test("whatever a stored record holds, a read gives an answer or an error of ours", async () => {
  const repo = await Repo.open(cloneOf(join(ROOT, "fixtures/format-1/repo.bundle")).dir, { offline: true });
  onTestFinished(() => repo.git.close());
  const { refs, draft } = await Store.open(repo);
  const records = [];
  for (const [ref, tip] of refs) {
    for (const path of (await filesUnder(draft, (await draft.commit(tip)).tree, "")).keys())
      if (path.endsWith(".json") && (ref.endsWith("versions") ? !path.includes("@") : !path.includes("/")))
        records.push({ ref, tip, path });
  }

  let refusals = 0;
  const damages = fc.oneof(
    { arbitrary: fc.record({ value: oddValue }), weight: 5 },
    fc.record({ noise: fc.uint8Array() }),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...records),
    fc.nat(),
    damages,
    async ({ ref, tip, path }, at, damage) => {
      const branch = await Branch.at(draft, tip);
      branch.write(path, spoil(await branch.read(path), at, damage));
      await branch.commit("Damage", await draft.commit(tip));
      await repo.git.writeObjects(draft.added);
      draft.added.clear();

      for (const read of READS) {
        await Store.open(repo, new Map([...refs, [ref, branch.tip]]))
          .then(read)
          .catch((error) => {
            if (!(error instanceof PromptsError)) throw error;
            refusals++;
          });
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  expect(refusals).toBeGreaterThan(0);
});
