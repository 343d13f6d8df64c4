/** The kinds of value that a plain value can have, in one place. Each is defined in `kinds/`. */

import { BOOLEAN } from "./kinds/boolean.ts";
import type { ValueType } from "./kinds/kind.ts";
import { BIGINT, INTEGER, REAL } from "./kinds/numbers.ts";
import { ANY, BLOB, TEXT } from "./kinds/text.ts";
import { TIMESTAMP } from "./kinds/timestamp.ts";

export { BOOLEAN } from "./kinds/boolean.ts";
export { JSON_VALUE } from "./kinds/json.ts";
export type { Conversion, SqlForm, Use, ValueKind, ValueType } from "./kinds/kind.ts";
export { BIGINT, DECIMAL, INTEGER, REAL } from "./kinds/numbers.ts";
export { ANY, BLOB, DATE, isDay, TEXT } from "./kinds/text.ts";
export { INSTANT, TIMESTAMP } from "./kinds/timestamp.ts";
export { isText } from "./well_formed.ts";

/** The type of a value that has no column to borrow one from. */
export function typeOfValue(value: unknown): ValueType {
  if (typeof value === "number") return Number.isSafeInteger(value) ? INTEGER : REAL;
  if (typeof value === "string") return TEXT;
  if (typeof value === "bigint") return BIGINT;
  if (typeof value === "boolean") return BOOLEAN;
  return value instanceof Date ? TIMESTAMP : value instanceof Uint8Array ? BLOB : ANY;
}
