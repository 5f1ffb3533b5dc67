// The workflows that `init --ci` writes, and that docs/ci.md shows. A new step is a line in a job's list.

import { shellWord } from "../../base/text.js";

/** What a workflow must know of a repo. */
export interface Project {
  releaseBranch: string;
  /** The folder whose package.json depends on git-prompts; empty for the root. */
  packageDir: string;
  /** The commands that install its dependencies. */
  install: readonly string[];
}

/** `--no-install` keeps npx from fetching an unrelated package called `prompts`. */
const PROMPTS = "npx --no-install prompts";
const NODE = 24;

/** One command, so that a change which is passed over fails the job after the rest is published. */
const RELEASE = `${PROMPTS} save --tag staging --push`;

/** It runs the evals that the gate still lacks. */
const DEPLOY = `${PROMPTS} tag promote staging production --eval --push`;

const KEYS = ["OPENAI_API_KEY", "ANTHROPIC_API_KEY"];

/** A fork's job gets no secrets, so it is checked without evals, and says so. `output` follows each command. */
function checkScript(indent: number, flags = "", output = ""): string {
  const lines = [
    `if [ -n "${KEYS.map((key) => `$${key}`).join("")}" ]; then`,
    `  ${PROMPTS} check --eval${flags}${output}`,
    "else",
    `  echo "No eval ran, since this job has no model key."${output}`,
    `  ${PROMPTS} check${flags}${output}`,
    "fi",
  ];
  return ["|", ...lines].join(`\n${" ".repeat(indent)}`);
}

/** Only the step that needs the keys gets them, so no package's install script does. */
function withKeys(command: string): string {
  return [command, "env:", ...KEYS.map((key) => `  ${key}: \${{ secrets.${key} }}`)].join("\n        ");
}

export function githubWorkflow({ releaseBranch, packageDir, install }: Project): string {
  const steps = (...commands: string[]): string =>
    items(6, [
      "uses: actions/checkout@v7",
      `uses: actions/setup-node@v7\n        with: { node-version: ${NODE} }`,
      ...[...install, ...commands].map((command) => `run: ${command}`),
    ]);
  const defaults = packageDir && `\ndefaults:\n  run:\n    working-directory: ${scalar(packageDir)}\n`;
  return `name: Prompts
on:
  pull_request:
  push:
    branches: [${scalar(releaseBranch.replace(/[+!]/g, "\\$&"))}]
  workflow_dispatch:
${defaults}
jobs:
  check:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
${steps(withKeys(checkScript(10, " --markdown", ' >> "$GITHUB_STEP_SUMMARY"')))}

  release:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GIT_AUTHOR_NAME: CI
      GIT_AUTHOR_EMAIL: ci@example.com
    steps:
${steps(RELEASE)}

  deploy:
    if: github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GIT_AUTHOR_NAME: \${{ github.actor }}
      GIT_AUTHOR_EMAIL: ci@example.com
    steps:
${steps(withKeys(DEPLOY))}
`;
}

const GITLAB_REMOTE = `git remote set-url origin "$(echo "$CI_PROJECT_URL" | sed 's|://|://ci@|').git"`;

/** For jobs that join a pipeline: what keeps their names apart, and a stage where it has none called `test`. */
export interface Joining {
  prefix?: string;
  stage?: string;
}

export function gitlabWorkflow(
  { releaseBranch, packageDir, install }: Project,
  { prefix = "", stage }: Joining = {},
): string {
  const enter = packageDir ? [scalar(`cd ${shellWord(`./${packageDir}`)}`)] : [];
  return `.prompts:
  image: node:${NODE}${stage === undefined ? "" : `\n  stage: ${scalar(stage)}`}
  before_script:
${items(4, [...enter, ...install])}

${prefix}check:
  extends: .prompts
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
${items(4, [checkScript(6)])}

${prefix}release:
  extends: .prompts
  rules:
    - if: ${scalar(`$CI_COMMIT_BRANCH == ${JSON.stringify(releaseBranch)}`)}
  variables:
    GIT_AUTHOR_NAME: CI
    GIT_AUTHOR_EMAIL: ci@example.com
  script:
    # With a user name in the address, the runner does not put in its own token, which cannot push.
${items(4, [GITLAB_REMOTE, RELEASE])}

${prefix}deploy:
  extends: ${prefix}release
  needs: [${prefix}release]
  when: manual
  allow_failure: true
  script:
${items(4, [GITLAB_REMOTE, DEPLOY])}
`;
}

function items(indent: number, lines: readonly string[]): string {
  return lines.map((line) => `${" ".repeat(indent)}- ${line}`).join("\n");
}

/** A text as YAML, quoted unless it is a plain word. */
function scalar(text: string): string {
  const isPlain = /^[a-z][\w./-]*$/i.test(text) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(text);
  return isPlain ? text : `'${text.replaceAll("'", "''")}'`;
}
