import { UsageError } from "./errors.js";

/** ISO 8601 only, since `01/02/2026` is two different days. With no zone it is local time, as in `log`. */
export function parseTime(text: string): Date {
  const [, day, clock = "00:00", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/.exec(text) ?? [];
  const time = new Date(`${day}T${clock}${zone}`);
  if (day && !Number.isNaN(time.getTime())) return time;
  throw new UsageError(`${JSON.stringify(text)} is not a time`, {
    hint: "write it as 2026-03-01, 2026-03-01T14:00 or 2026-03-01T14:00:00Z",
  });
}
