import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import {
  BARE_NODE,
  compared,
  type Figure,
  type Job,
  peakMegabytes,
  prompts,
  run,
  SCRATCH,
  time,
} from "./measure.js";
import { emptyRepo, hugeRepo, ledgerRepo, loosened, promptText, writePrompt } from "./repos.js";

let edits = 0;
const edit = (cwd: string): void => writePrompt(cwd, "p0", promptText(`Edit ${edits++}.`));
const getIn = (cwd: string): Job => ({ cwd, command: prompts("get", "p0@1.X.X") });
const saveIn = (cwd: string): Job => ({
  cwd,
  command: prompts("save", "p0", "-m", "Edit"),
  prepare: () => edit(cwd),
});

/** The everyday commands in a small repo, beside a bare Node start and beside plain git. */
export async function benchEveryday(): Promise<Figure[]> {
  const cwd = await ledgerRepo("everyday", { prompts: 1, versions: 10 });
  const plain = await ledgerRepo("plain", { prompts: 1, versions: 10 });
  const stored = (patch: number): string => `prompt-versions:versions/p0/@1.0.${patch}.yaml`;
  const ms = time(
    {
      node: BARE_NODE,
      get: getIn(cwd),
      resolve: { cwd, command: prompts("resolve", "p0:production") },
      diff: { cwd, command: prompts("diff", "1.0.0", "1.0.9") },
      log: { cwd, command: prompts("log") },
      assign: { cwd, command: (round) => prompts("tag", "assign", "production", `1.0.${round % 2}`) },
      save: { ...saveIn(cwd), command: prompts("save", "-m", "Edit") },
      gitShow: { cwd: plain, command: ["git", "show", stored(9)] },
      gitDiff: { cwd: plain, command: ["git", "diff", "--word-diff", stored(0), stored(9)] },
      gitLog: { cwd: plain, command: ["git", "log", "--", "prompts"] },
      gitTag: {
        cwd: plain,
        command: (round) => ["git", "tag", "--force", "live", round % 2 ? "main" : "prompt-versions"],
      },
      gitCommit: {
        cwd: plain,
        command: ["git", "commit", "-m", "Edit", "prompts"],
        prepare: () => edit(plain),
      },
    },
    41,
    // As many as the code cache learns from.
    3,
  );
  const beside = (name: string, measured: number, target: number, git: number): Figure => {
    const figure = compared(`${name} / Node start`, measured, ms.node, target);
    return { ...figure, detail: `${figure.detail}; plain git is ${(git / ms.node).toFixed(2)}` };
  };
  return [
    beside("get", ms.get, 1.8, ms.gitShow),
    beside("resolve", ms.resolve, 1.8, ms.gitShow),
    beside("diff", ms.diff, 3.5, ms.gitDiff),
    beside("log", ms.log, 3.5, ms.gitLog),
    beside("tag assign", ms.assign, 3.5, ms.gitTag),
    beside("save", ms.save, 3.5, ms.gitCommit),
  ];
}

/** What the code cache and the embedded git engine are worth, and what would flatter a ratio to Node's start. */
export async function benchParts(): Promise<Figure[]> {
  const cwd = await ledgerRepo("parts", { prompts: 1, versions: 10 });
  const [uncached, byGit] = [{ NODE_DISABLE_COMPILE_CACHE: "1" }, { PROMPTS_GIT: "system" }];
  const certificates = join(SCRATCH, "certificates.pem");
  writeFileSync(certificates, rootCertificates.join("\n"));
  const ms = time({
    node: BARE_NODE,
    withCertificates: { ...BARE_NODE, env: { NODE_EXTRA_CA_CERTS: certificates } },
    get: getIn(cwd),
    getUncached: { ...getIn(cwd), env: uncached },
    getByGit: { ...getIn(cwd), env: byGit },
    save: saveIn(cwd),
    saveUncached: { ...saveIn(cwd), env: uncached },
    saveByGit: { ...saveIn(cwd), env: byGit },
  });
  return [
    compared("get without the code cache / with it", ms.getUncached, ms.get),
    compared("save without the code cache / with it", ms.saveUncached, ms.save),
    compared("get by the system's git / embedded", ms.getByGit, ms.get),
    compared("save by the system's git / embedded", ms.saveByGit, ms.save),
    compared("Node start with extra certificates / bare", ms.withCertificates, ms.node),
  ];
}

export async function benchManyPrompts(): Promise<Figure[]> {
  const small = await ledgerRepo("small", { prompts: 1, versions: 10 });
  const packed = await ledgerRepo("many", { prompts: 5000, versions: 10 });
  const figures: Figure[] = [];
  for (const [kind, cwd] of Object.entries({ packed, loose: loosened(packed) })) {
    const all = time(
      {
        node: BARE_NODE,
        firstStatus: {
          cwd,
          command: prompts("status"),
          prepare() {
            for (const note of ["heads.json", "saved-files.json"])
              rmSync(join(cwd, ".git/prompts", note), { force: true });
          },
        },
        status: { cwd, command: prompts("status"), prepare: () => edit(cwd) },
        list: { cwd, command: prompts("list") },
      },
      7,
    );
    const one = time({
      smallGet: getIn(small),
      get: getIn(cwd),
      smallSave: saveIn(small),
      save: saveIn(cwd),
    });
    figures.push(
      compared(`get, 50,000 versions ${kind} / one prompt`, one.get, one.smallGet, 1.5),
      compared(`save, 50,000 versions ${kind} / one prompt`, one.save, one.smallSave, 1.5),
      compared(`status, 5,000 prompts ${kind} / Node start`, all.status, all.node, 6),
      compared("the same the first time in a clone", all.firstStatus, all.node),
      compared(`list, 5,000 prompts ${kind} / Node start`, all.list, all.node, 15),
    );
  }
  return figures;
}

export async function benchHugeRepo(): Promise<Figure[]> {
  const [small, huge] = [await ledgerRepo("small", { prompts: 1, versions: 1 }), hugeRepo()];
  const ms = time({ smallGet: getIn(small), get: getIn(huge), smallSave: saveIn(small), save: saveIn(huge) });
  edit(huge);
  const peak = Math.max(
    peakMegabytes({ cwd: huge }, "get", "p0"),
    peakMegabytes({ cwd: huge }, "save", "-m", "Edit"),
  );
  return [
    compared("get, 500 MB repo / small repo", ms.get, ms.smallGet, 1.5),
    compared("save, 500 MB repo / small repo", ms.save, ms.smallSave, 3),
    {
      name: "peak memory, 500 MB repo / 150 MB",
      ratio: peak / 150,
      target: 1,
      detail: `${peak.toFixed(0)} MB`,
    },
  ];
}

export async function benchGrowth(): Promise<Figure[]> {
  const firstSave = (count: number): Job => ({
    cwd: emptyRepo(`first-${count}`),
    command: prompts("save", "-m", "First"),
    prepare() {
      const dir = emptyRepo(`first-${count}`);
      for (let index = 0; index < count; index++)
        writePrompt(dir, `p${index}`, promptText(`Number ${index}.`));
    },
  });
  const logOf = async (versions: number): Promise<Job> => ({
    cwd: await ledgerRepo(`log-${versions}`, { prompts: 1, versions }),
    command: prompts("log"),
  });
  const ms = time(
    {
      save100: firstSave(100),
      save1000: firstSave(1000),
      log500: await logOf(500),
      log5000: await logOf(5000),
    },
    5,
  );
  return [
    compared("first save, 1,000 prompts / 100", ms.save1000, ms.save100, 10),
    compared("log, 5,000 versions / 500", ms.log5000, ms.log500, 10),
  ];
}

export function benchLargeDiff(): Figure[] {
  const cwd = emptyRepo("large-diff");
  let seed = 1;
  const random = (limit: number): number => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const lines = {
    words: () => Array.from({ length: 12 }, () => random(5000).toString(26)).join(" "),
    chinese: () => String.fromCharCode(...Array.from({ length: 30 }, () => 0x4e00 + random(2000))),
  };
  for (const [name, line] of Object.entries(lines)) {
    for (const message of ["One text", "Another"]) {
      const count = Math.ceil(200_000 / Buffer.byteLength(line()));
      writePrompt(cwd, name, `prompt: |\n${Array.from({ length: count }, () => `  ${line()}\n`).join("")}`);
      run(cwd, prompts("save", "-m", message));
    }
  }
  const diffOf = (name: string): Job => ({ cwd, command: prompts("diff", name, "1.0.0", "1.0.1") });
  const ms = time({ node: BARE_NODE, words: diffOf("words"), chinese: diffOf("chinese") }, 7);
  return [
    compared("diff of unrelated 200 KB / Node start", ms.words, ms.node, 15),
    compared("the same in Chinese / Node start", ms.chinese, ms.node, 15),
  ];
}
