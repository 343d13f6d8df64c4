import { isPlainObject } from "../core/part.ts";
import type { DriverQuery, DriverResult } from "../drivers/driver.ts";

/** A copy that shares nothing with `cell`. It throws for an instance of a class, whose state it cannot see. */
function copy(cell: unknown): unknown {
  if (typeof cell !== "object" || !cell) return cell;
  if (Array.isArray(cell)) return Array.from(cell, copy);
  if (cell instanceof Date) return new Date(+cell);
  if (isPlainObject(cell)) return Object.fromEntries(Object.entries(cell).map(([key, item]) => [key, copy(item)]));
  // This keeps the class of a typed array, and unlike a Buffer's own slice it copies.
  return Uint8Array.prototype.slice.call(cell);
}

function copyOf(result: DriverResult): DriverResult {
  return { ...result, rows: copy(result.rows) as unknown[][] };
}

/** The results of a transaction's selects, by statement. */
export type ReadCache = Map<string, DriverResult>;

/** Answers `query` from `cache`, or else from `run`. The caller may change what it is given. */
export async function readThrough(
  cache: ReadCache,
  { sql, kinds, values }: DriverQuery,
  run: () => Promise<DriverResult>,
): Promise<DriverResult> {
  // JSON has no bigint, and would write Infinity as null.
  const spell = (_: string, value: unknown): unknown =>
    /^(big|num)/.test(typeof value) ? { [typeof value]: `${value}` } : value;
  const key = JSON.stringify([sql, kinds, values], spell), known = cache.get(key);
  if (known) return copyOf(known);
  const result = await run();
  try {
    cache.set(key, copyOf(result));
  } catch {
    // What cannot be copied is read again.
  }
  return result;
}
