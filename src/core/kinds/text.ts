import type { PerDialect } from "../dialect.ts";
import { FORM_RULES } from "../form_rules.ts";
import { isText } from "../well_formed.ts";
import { AS_IT_IS, defineKind, type SqlForm, typedAlone, type ValueType } from "./kind.ts";
import { typedOnPostgres } from "./numbers.ts";
import { DAY_TEXT } from "./sqlite_times.ts";

/** A converter may make a number of any value. */
const UNTYPED: PerDialect<SqlForm> = { standard: AS_IT_IS, postgres: /* @__PURE__ */ typedOnPostgres() };

/** Whether `value` is a real day of the calendar, written as `YYYY-MM-DD`. */
export function isDay(value: unknown): value is string {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const year = +value.slice(0, 4), month = +value.slice(5, 7), day = +value.slice(8);
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const last = month === 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  return month >= 1 && month <= 12 && day >= 1 && day <= last;
}

/** Text. */
export const TEXT: ValueType = /* @__PURE__ */ defineKind({
  kind: "text",
  wanted: "a well-formed string",
  accepts: isText,
  sql: UNTYPED,
});

/** Days of the calendar. */
export const DATE: ValueType = /* @__PURE__ */ defineKind({
  kind: "date",
  formRules: FORM_RULES,
  wanted: 'a real day written as "YYYY-MM-DD"',
  accepts: isDay,
  sql: { standard: AS_IT_IS, sqlite: DAY_TEXT },
});

/** Bytes. */
export const BLOB: ValueType = /* @__PURE__ */ defineKind({
  kind: "blob",
  wanted: "a Uint8Array",
  accepts: (value) => value instanceof Uint8Array,
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ typedAlone("bytea") },
});

/** Whatever a driver might bind. */
export const ANY: ValueType = /* @__PURE__ */ defineKind({
  kind: "any",
  wanted: "a value that a driver can bind",
  accepts: (value) =>
    typeof value === "string"
      ? isText(value)
      : value instanceof Date
      ? !Number.isNaN(+value)
      : value !== undefined && value === value && typeof value !== "function" && typeof value !== "symbol",
  sql: UNTYPED,
});
