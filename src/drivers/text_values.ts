import { unfit } from "../core/part.ts";
import type { DriverQuery } from "./driver.ts";
import { toBindable } from "./sqlite.ts";
import { replacePlaceholders } from "./sqlite_tokens.ts";

/**
 * Makes a statement's values fit for a SQLite client that sends them as JSON, which has no infinity and, unless the
 * client `takesBigints`, no integer apart from a real. Such a value travels as text, and the statement casts it back.
 */
export function withTextValues(sql: string, given: readonly unknown[], takesBigints: boolean): DriverQuery {
  const casts: (string | undefined)[] = [];
  const values = given.map(toBindable).map((value, at) => {
    if (value === Infinity || value === -Infinity) {
      casts[at] = "real";
      return value > 0 ? "9e999" : "-9e999";
    }
    if (typeof value !== "bigint") return value;
    // A cast would quietly give the largest integer instead.
    if (BigInt.asIntN(64, value) !== value) throw unfit("a SQLite parameter", "an integer of at most 64 bits", value);
    if (takesBigints) return value;
    casts[at] = "integer";
    return `${value}`;
  });
  // The plus sign takes away the affinity of the cast, which would change how the value compares with text.
  const spell = (at: number): string => casts[at] ? `(+cast(? as ${casts[at]}))` : "?";
  return { sql: casts.length ? replacePlaceholders(sql, spell) : sql, values };
}
