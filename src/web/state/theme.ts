import { Cell } from "./cell.js";

const KEY = "prompts:theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export const isDark = new Cell(false);

/** The page follows the system's theme until the other one is chosen. */
export function followTheme(): void {
  systemIsDark.addEventListener("change", apply);
  apply();
}

export function switchTheme(): void {
  if (isDark.value !== systemIsDark.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, isDark.value ? "light" : "dark");
  apply();
}

function apply(): void {
  const chosen = localStorage.getItem(KEY);
  document.documentElement.style.colorScheme = chosen ?? "";
  isDark.set(chosen ? chosen === "dark" : systemIsDark.matches);
}
