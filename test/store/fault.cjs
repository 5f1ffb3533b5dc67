// Preloaded into the CLI. Before its nth write to the disk or start of git, it kills it or fills the disk.
const childProcess = require("node:child_process");
const fs = require("node:fs");

const { FAULT, FAULT_AT } = process.env;
const NEED_SPACE = ["writeFileSync", "appendFileSync", "linkSync", "copyFileSync"];
const ONLY_READ = /^(config|rev-parse|for-each-ref|symbolic-ref|cat-file|version)$/;

let count = 0;

function intercept(module, name, isWrite = () => true) {
  const real = module[name];
  module[name] = (...args) => {
    if (isWrite(...args) && ++count >= Number(FAULT_AT)) {
      if (FAULT === "kill") process.kill(process.pid, "SIGKILL");
      throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC", syscall: "write" });
    }
    return real(...args);
  };
}

for (const name of NEED_SPACE) intercept(fs, name);
if (FAULT === "kill") {
  for (const name of ["renameSync", "unlinkSync", "rmSync"]) intercept(fs, name);
  intercept(childProcess, "spawn", (_, words) => !words.some((word) => ONLY_READ.test(word)));
}
