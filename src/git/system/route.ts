import type { Config, Setting } from "../repo/config-file.js";
import { uniqueName } from "../repo/files.js";
import type { Remote } from "../repo/remote.js";

// It reads the token from its environment, so that no command line shows it.
const TOKEN_HELPER = `!f() { test "$1" != get || printf 'username=%s\\npassword=%s\\n' "$PROMPTS_GIT_USER" "$PROMPTS_GIT_PASSWORD"; }; f`;

/** The name to call the address by, and the settings that take git there, signed in. */
export function routeTo(
  remote: Remote,
  config: Config,
  isPush: boolean,
): { name: string; args: string[]; env: NodeJS.ProcessEnv } {
  const name = remote.goesByName ? remote.name : `${remote.name}-${uniqueName()}`;
  const settings: Setting[] = [];
  const set = (key: string, value: string): void => void settings.push({ key, value });
  const { key, written, usesTokenAlone } = remote.address;
  // No setting takes an address or a refspec away from a remote, so a stand-in with just the right ones is made.
  if (!remote.goesByName) {
    for (const one of new Set(["url", usesTokenAlone ? "pushurl" : key]))
      set(`remote.${name}.${one}`, usesTokenAlone ? remote.url : written);
    for (const one of ["receivepack", "uploadpack", "proxy", "proxyAuthMethod", "promisor"])
      for (const value of config.all(`remote.${remote.name}.${one}`)) set(`remote.${name}.${one}`, value);
  }
  // With this refspec git moves the remote-tracking refs in a single-branch clone too.
  if (isPush && remote.isTracked) set(`remote.${name}.fetch`, `+refs/heads/*:${remote.trackingRef("*")}`);
  if (isPush) set(`remote.${name}.mirror`, "false");
  if (usesTokenAlone) {
    const denied = remote.authorizationHeaders();
    // An empty value drops all the headers, so the others are given again.
    for (const header of denied) set(header.key, "");
    if (denied.length > 0)
      settings.push(
        ...config.settings.filter((one) => one.key.endsWith(".extraheader") && !denied.includes(one)),
      );
  }
  const token = remote.token();
  // The empty value drops the user's own helpers for this host, as they would store the token.
  if (token) for (const value of ["", TOKEN_HELPER]) set(`credential.${remote.web?.origin}.helper`, value);
  if (!config.get("http.lowSpeedTime")) {
    set("http.lowSpeedLimit", "1");
    set("http.lowSpeedTime", `${Math.ceil(remote.timeoutSeconds) + 1}`);
  }
  // Values go by the environment, since one may hold a password.
  const env = Object.fromEntries(settings.map(({ value }, n) => [`PROMPTS_GIT_VALUE_${n}`, value]));
  return {
    name,
    args: settings.map((setting, n) => `--config-env=${setting.key}=PROMPTS_GIT_VALUE_${n}`),
    env: { ...env, ...(token && { PROMPTS_GIT_USER: token.username, PROMPTS_GIT_PASSWORD: token.password }) },
  };
}
