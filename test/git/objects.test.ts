import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { StorageError } from "../../src/base/errors.js";
import { blob, cloneOf, ENGINES, type Folder, newRepo, useEngine } from "./support.js";

function counts(repo: Folder) {
  const text = repo.git("count-objects", "-v");
  const field = (name: string) => Number(new RegExp(`^${name}: (\\d+)`, "m").exec(text)?.[1]);
  return { loose: field("count"), packs: field("packs"), garbage: field("garbage") };
}

function blobs(label: string, amount: number) {
  return new Map(Array.from({ length: amount }, (_, n) => blob(`${label} ${n}\n`)));
}

function growFile(repo: Folder, steps: number) {
  const lines = Array.from({ length: 4000 }, (_, n) => `line ${n} of a long and slowly changing file\n`);
  return Array.from({ length: steps }, (_, step) => {
    lines[step * 97] = `changed in step ${step}\n`;
    repo.commit({ "long.txt": lines.join("") });
    return blob(lines.join(""));
  });
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("a few objects are written loose and many as one pack, and git reads both", async () => {
    const repo = newRepo();
    const git = await repo.open();
    const [few, many] = [blobs("few", 3).set(...blob("")), blobs("many", 300)];
    await git.writeObjects(few);
    await git.writeObjects(many);
    await git.writeObjects(new Map([...many].slice(0, 5)));

    expect(counts(repo)).toEqual({ loose: 4, packs: 1, garbage: 0 });
    expect(repo.fsck()).toBe("");
    for (const [oid, object] of [...few, ...many]) expect(await git.readObject(oid)).toEqual(object);
    expect(await git.readObject("1".repeat(40))).toBeUndefined();
    expect(await git.readObject("../HEAD")).toBeUndefined();
  });

  test.each(["true", "false"])("chains of deltas are resolved, with offsets %s", async (offsets) => {
    const repo = newRepo();
    const versions = growFile(repo, 12);
    repo.git("-c", `repack.useDeltaBaseOffset=${offsets}`, "repack", "-adf");
    const git = await repo.open();

    const read = await Promise.all(versions.map(([oid]) => git.readObject(oid)));
    expect(read.map((object) => object?.data.toString())).toEqual(versions.map(([, o]) => o.data.toString()));
  });

  test("an open repo sees what others write and repack", async () => {
    const repo = newRepo();
    const git = await repo.open();
    const first = repo.commit({ a: "1" });
    expect((await git.readObject(first))?.type).toBe("commit");

    const second = repo.commit({ a: "2" });
    repo.git("gc", "-q", "--prune=now");
    expect((await git.readObject(second))?.data).toEqual(repo.bytes(["cat-file", "commit", second]));
    expect((await git.readObject(first))?.type).toBe("commit");
  });

  test("objects are borrowed through alternates, and a shallow clone knows its edge", async () => {
    const origin = newRepo();
    const [first, second] = [origin.commit({ a: "1" }), origin.commit({ a: "2" })];

    expect((await (await cloneOf(origin.dir, "--shared").open()).readObject(first))?.type).toBe("commit");
    const shallow = await cloneOf(`file://${origin.dir}`, "--depth=1").open();
    expect([...(await shallow.shallowCommits())]).toEqual([second]);
    expect(await shallow.readObject(first)).toBeUndefined();
  });

  test.each([
    ["noise", Buffer.from("not deflated")],
    ["nothing", Buffer.alloc(0)],
    ["half of itself", deflateSync("blob 5\0hello").subarray(0, 12)],
  ])("a loose object that holds %s is a storage error", async (_, content) => {
    const repo = newRepo();
    const [oid] = blob("hello");
    repo.write({ [`.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`]: content });
    await expect((await repo.open()).readObject(oid)).rejects.toThrow(StorageError);
  });

  test("a damaged pack is a storage error", async () => {
    const repo = newRepo();
    const git = await repo.open();
    const objects = blobs("packed", 60);
    await git.writeObjects(objects);
    const name = readdirSync(repo.path(".git/objects/pack")).find((file) => file.endsWith(".pack"));
    const file = repo.path(`.git/objects/pack/${name}`);
    chmodSync(file, 0o644);
    writeFileSync(file, readFileSync(file).fill(0xff, 16, 24));

    await expect(git.readObject([...objects.keys()][0])).rejects.toThrow(StorageError);
  });

  test("compacting bounds loose objects, and loses nothing", async () => {
    const repo = newRepo();
    repo.git("config", "gc.auto", "100");
    const [git, reader] = [await repo.open(), await repo.open()];
    const all = new Map();
    for (let round = 0; round < 40; round++) {
      const batch = blobs(`round ${round}`, round % 2 ? 60 : 20);
      await git.writeObjects(batch);
      await git.compact();
      for (const [oid, object] of batch) all.set(oid, object);
      expect(await reader.readObject([...all.keys()][round])).toBeDefined();
    }

    expect(counts(repo).loose).toBeLessThan(250);
    expect(repo.fsck()).toBe("");
    for (const [oid, object] of all)
      expect((await reader.readObject(oid))?.data.equals(object.data)).toBe(true);
  });

  test("only git merges packs, by its own settings", async () => {
    const repo = newRepo();
    repo.git("config", "gc.autoPackLimit", "10");
    repo.git("config", "gc.autoDetach", "false");
    const git = await repo.open();
    for (let round = 0; round < 20; round++) await git.writeObjects(blobs(`round ${round}`, 50));
    const [kept] = readdirSync(repo.path(".git/objects/pack"));
    repo.write({ [`.git/objects/pack/${kept.replace(/\w+$/, "keep")}`]: "" });

    for (const [auto, limit] of [
      ["false", "6700"],
      ["true", "0"],
    ]) {
      repo.git("config", "maintenance.auto", auto);
      repo.git("config", "gc.auto", limit);
      await git.compact();
      expect(counts(repo).packs).toBe(20);
    }

    repo.git("config", "--unset", "gc.auto");
    await git.compact();
    if (engine === "embedded") expect(counts(repo).packs).toBe(20);
    else expect(counts(repo).packs).toBeLessThanOrEqual(3);
    expect(readdirSync(repo.path(".git/objects/pack"))).toContain(kept);
    expect(repo.fsck()).toBe("");
  });

  test("versions of one file are packed as deltas", async () => {
    const repo = newRepo();
    const versions = growFile(repo, 30);
    repo.git("config", "gc.auto", "1");
    const git = await repo.open();
    await git.writeObjects(blobs("filler", 45));
    await git.compact();

    const packed = Number(/size-pack: (\d+)/.exec(repo.git("count-objects", "-v"))?.[1]) * 1024;
    expect(counts(repo).loose).toBe(0);
    expect(packed).toBeLessThan(deflateSync(versions[0][1].data).length * 4);
    expect(repo.fsck()).toBe("");
    for (const [oid, { data }] of versions) expect((await git.readObject(oid))?.data.equals(data)).toBe(true);
  });
});
