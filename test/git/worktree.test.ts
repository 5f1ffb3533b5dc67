import { readFileSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { ENGINES, Folder, newRepo, useEngine } from "./support.js";

const CONTENTS = {
  lf: "a\nb\n",
  crlf: "é\r\nb\r\n",
  mixed: "a\r\nb\n",
  lone: "a\r\nb\rc\r\r\n",
  nul: "a\r\n\0",
  controls: "\x01\x02\r\n",
  legacy: "edited\r\nb\r\n",
};

const ATTRIBUTES = [
  "",
  "* text",
  "* text=auto",
  "* -text",
  "* eol=crlf",
  "* text=auto eol=lf",
  "* text\nd/* binary",
  "[attr]plain text\n/d/** plain\nmixed !text",
  '"d/crlf" crlf=input\r\nd/ -text',
  "* filter=undefined",
];

function gitIgnores(repo: Folder, paths: string[]) {
  try {
    return repo
      .bytes(["check-ignore", "--no-index", "-z", "--stdin"], paths.join("\0"))
      .toString()
      .split("\0")
      .slice(0, -1);
  } catch (error) {
    if (error.status === 1) return [];
    throw error;
  }
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test.each(["false", "true", "input"])(
    "files read as `git add` stores them, autocrlf %s",
    async (autocrlf) => {
      const repo = newRepo();
      repo.commit({ "d/legacy": "a\r\nb\r\n" });
      repo.git("config", "core.autocrlf", autocrlf);
      const files = Object.fromEntries(Object.entries(CONTENTS).map(([name, text]) => [`d/${name}`, text]));
      repo.write(files);
      const git = await repo.open();

      for (const attributes of ATTRIBUTES) {
        repo.write({ ".gitattributes": attributes });
        const read = await git.readFiles(Object.keys(files));
        repo.git("add", "d");
        for (const path of Object.keys(files)) {
          const stored = repo.bytes(["cat-file", "blob", `:${path}`]).toString();
          expect(read.get(path)?.toString(), `${path} with ${attributes}`).toBe(stored);
        }
        repo.git("read-tree", "HEAD");
      }
    },
  );

  test("deeper attributes win, and info/attributes over all", async () => {
    const repo = newRepo();
    new Folder(process.env.HOME).write({ ".config/git/attributes": "* text" });
    repo.write({ a: "\r\n", "d/b": "\r\n", "d/c": "\r\n", "d/.gitattributes": "* -text" });
    repo.write({ ".git/info/attributes": "c text" });

    const read = await (await repo.open()).readFiles(["a", "d/b", "d/c"]);
    expect([...read.values()].map(String)).toEqual(["\n", "\r\n", "\n"]);
  });

  test("missing files and folders are left out, and a link is its target's name", async () => {
    const repo = newRepo();
    repo.write({ "d/a": "1" });
    symlinkSync("d/a", repo.path("link"));

    const read = await (await repo.open()).readFiles(["d", "absent", "d/a/below", "link"]);
    expect([...read].map(([path, data]) => [path, `${data}`])).toEqual([["link", "d/a"]]);
  });

  test("ignore rules come from every place that git reads, and apply to tracked files too", async () => {
    const repo = newRepo();
    repo.commit({ "tracked.log": "" });
    new Folder(process.env.HOME).write({ ".config/git/ignore": "personal\nallowed" });
    repo.write({
      ".gitignore": "\ufeff*.log\r\n!keep.log\nbuild/\n!build/back\n/top  \n\\#hash\n!allowed\n:odd",
      "d/.gitignore": "!*.log\nhere/*.yaml",
      ".git/info/exclude": "excluded",
    });
    const ignored = [
      "tracked.log",
      "x/build/a",
      "build/back",
      "top",
      "#hash",
      "d/here/a.yaml",
      "personal",
      "excluded",
      ":odd",
    ];
    const others = ["keep.log", "d/a.log", "d/top", "here/a.yaml", "d/here/x/a.yaml", "allowed", "build"];

    expect(await (await repo.open()).ignored([...ignored, ...others])).toEqual(ignored);
  });

  test("a merge or rebase in progress is named", async () => {
    const repo = newRepo();
    repo.commit({ a: "1" });
    repo.git("branch", "side");
    repo.commit({ a: "2" });
    repo.git("checkout", "-q", "side");
    repo.commit({ a: "3" });
    const git = await repo.open();

    for (const operation of ["merge", "rebase", "cherry-pick"]) {
      expect(await git.operationInProgress()).toBeUndefined();
      expect(() => repo.git(operation, "main")).toThrow();
      expect(await git.operationInProgress()).toBe(operation);
      repo.git(operation, "--abort");
    }
  });

  test("config is read as git reads it, with includes and the environment", async () => {
    const repo = newRepo();
    repo.git("remote", "add", "origin", "https://example.com/team/repo");
    const conditions = {
      dir: `gitdir:${repo.dir}/`,
      blind: `gitdir/i:${repo.dir.toUpperCase()}/`,
      elsewhere: "gitdir:~/work/",
      branch: "onbranch:ma*",
      other: "onbranch:release/",
      url: "hasconfig:remote.*.url:https://example.com/**",
    };
    const home = new Folder(process.env.HOME);
    for (const name of [...Object.keys(conditions), "always"]) home.write({ [name]: `[x]\ny = ${name}` });
    const includes = Object.entries(conditions).map(
      ([name, when]) => `[includeIf "${when}"]\npath = ${name}\n`,
    );
    home.write({
      ".config/git/config": "\ufeff[X] Y = xdg ; note\r\n",
      ".gitconfig": `${includes.join("")}[include]\npath=~/always\npath=absent\n[x]\ny = " a#\\"b\\t" c  d\\\n e # f\ny =\n[x "Sub.\\"q"]\ny=1`,
    });
    repo.git("config", "extensions.worktreeConfig", "true");
    repo.git("config", "--worktree", "x.y", "worktree");
    vi.stubEnv("GIT_CONFIG_COUNT", "1");
    vi.stubEnv("GIT_CONFIG_KEY_0", "X.y");
    vi.stubEnv("GIT_CONFIG_VALUE_0", "counted");
    vi.stubEnv("GIT_CONFIG_PARAMETERS", "'x.y'='it'\\''s' 'x.y=old'");
    const git = await repo.open();

    expect(await git.config("x.Y")).toEqual(repo.git("config", "--get-all", "x.y").split("\n"));
    expect(await git.config("x.y")).toEqual(expect.arrayContaining(["dir", "blind", "branch", "url"]));
    expect([await git.config('x.Sub."q.y'), await git.config('x.sub."q.y')]).toEqual([["1"], []]);
  });

  test("added config joins its section, and any text survives", async () => {
    const repo = newRepo();
    repo.git("remote", "add", "origin", "../elsewhere");
    repo.git("config", "last.key", "1");
    const git = await repo.open();
    const odd = ' a "b" \\ #c\n[d]';
    await git.addConfig("remote.origin.fetch", "+refs/heads/a*:refs/remotes/origin/a*");
    await git.addConfig('new.a"b.key', odd);

    expect(repo.git("config", "--get-all", "remote.origin.fetch").split("\n")).toHaveLength(2);
    expect(readFileSync(repo.path(".git/config"), "utf8").match(/\[remote/g)).toHaveLength(1);
    expect(repo.git("config", 'new.a"b.key')).toBe(odd);
    expect(await git.config('new.a"b.key')).toEqual([odd]);
  });
});

describe("the embedded engine's patterns", () => {
  useEngine("embedded");

  test("ignore exactly what git ignores", async () => {
    const repo = newRepo();
    const git = await repo.open();
    const names = ["a", "b", "ab", "a.b", "]", "-", "*"];
    const paths = names.flatMap((x) => [x, ...names.flatMap((y) => [`${x}/${y}`, `${x}/${y}/a`])]);
    const piece = fc.constantFrom(
      ..."a b . / / * * **/ /** ? [ab] [!a] [a-c] []] [[:alpha:]] [a-] \\* [ -".split(" "),
    );
    const rule = fc.tuple(fc.constantFrom("", "", "!"), fc.array(piece, { minLength: 1, maxLength: 4 }));

    await fc.assert(
      fc.asyncProperty(fc.array(rule, { minLength: 1, maxLength: 3 }), async (rules) => {
        repo.write({ ".gitignore": rules.map(([sign, pieces]) => sign + pieces.join("")).join("\n") });
        expect(await git.ignored(paths)).toEqual(gitIgnores(repo, paths));
      }),
      { seed: 7, numRuns: 200 },
    );
  });
});
