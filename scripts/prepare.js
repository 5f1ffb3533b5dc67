import { execSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

// For `npm install --global` of a git URL, npm passes `--global` on to an install in its temporary clone.
// That brings none of the build's tools, which is why this file is plain JavaScript, and it leaves a link to
// the clone where the package is about to be unpacked. Both are put right here.
const npm = (command) => execSync(`npm ${command} --global=false --prefix .`, { stdio: "inherit" });
if (!existsSync("node_modules/tsx")) npm("ci --include=dev --ignore-scripts");
npm("run build");

const { npm_config_global_prefix: prefix = "", _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;
const clone = realpathSync(".");
const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/git-prompts");
if (
  !isInnerInstall &&
  basename(clone).startsWith("git-clone") &&
  existsSync(installed) &&
  realpathSync(installed) === clone
) {
  unlinkSync(installed);
  mkdirSync(installed);
}
