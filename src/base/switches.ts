/** Whether an environment variable that is a switch, such as `CI`, is on. */
export function isOn(value: string | undefined): boolean {
  return !["", "0", "false"].includes(value?.toLowerCase() ?? "");
}
