import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeEntry, FILE_MODE, hashObject, rawName, TREE_MODE } from "../../src/git/model/objects.js";
import { nameOf, RawTree } from "../../src/git/model/raw-tree.js";
import { newRepo } from "../support/project.js";

// These sort on either side of the slash that git adds to a folder's name.
const name = fc.string({ unit: fc.constantFrom("a", "-", ".", "0", " ", "é"), minLength: 1, maxLength: 3 });
const edits = fc.array(fc.tuple(name, fc.constantFrom(FILE_MODE, TREE_MODE, undefined)), { maxLength: 30 });
/** Its bytes include a space and a zero, which also end an entry's mode and name. */
const oid = "2000".repeat(10);

test("a tree that is edited in place is the one that git would make", () => {
  const { dir } = newRepo();
  const property = fc.property(fc.array(edits, { minLength: 3, maxLength: 3 }), (rounds) => {
    let data = Buffer.alloc(0);
    for (const round of rounds) {
      const entries = round.map(([name, mode]) => [rawName(name), mode && encodeEntry({ mode, name, oid })]);
      data = new RawTree(data, "sha1").edited(new Map(entries));
    }

    const wanted = [...new Map(rounds.flat())];
    const lines = wanted.flatMap(([name, mode]) =>
      mode ? `${mode} ${mode === TREE_MODE ? "tree" : "blob"} ${oid}\t${name}\0` : [],
    );
    const byGit = execFileSync("git", ["mktree", "-z", "--missing"], { cwd: dir, input: lines.join("") });
    expect(hashObject("sha1", { type: "tree", data })).toBe(byGit.toString().trim());
    for (const [name, mode] of wanted)
      expect(new RawTree(data, "sha1").get(rawName(name))?.split(" ")[0]).toBe(mode);
  });
  fc.assert(property, { seed: 1 });
});

test("the short cuts through a tree find what a look at each entry finds", () => {
  const treeOf = (...rounds) => {
    const entries = rounds
      .flat()
      .map(([name, mode, other]) => [rawName(name), mode && encodeEntry({ mode, name, oid: other ?? oid })]);
    return new RawTree(new RawTree(Buffer.alloc(0), "sha1").edited(new Map(entries)), "sha1");
  };
  const property = fc.property(
    edits,
    edits,
    name,
    fc.constantFrom("", " ", "a.", "0"),
    (first, more, edited, word) => {
      const [before, after] = [treeOf(first), treeOf(first, more, [[edited, FILE_MODE, "61".repeat(20)]])];
      const isFolder = (raw) => raw.startsWith(TREE_MODE);
      const all = after.values();

      expect(after.folders()).toEqual(all.filter(isFolder));
      expect(after.fileNames()).toEqual(all.filter((raw) => !isFolder(raw)).map((raw) => nameOf(raw)));
      expect(after.foldersAnd(word)).toEqual(
        all.filter((raw) => isFolder(raw) || nameOf(raw).includes(word)),
      );
      expect(after.notIn(before)).toEqual(all.filter((raw) => !before.values().includes(raw)));
      expect(before.notIn(after)).toEqual(before.values().filter((raw) => !all.includes(raw)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
