import type { Dialect } from "../core/dialect.ts";
import { enclose, hex, shorten, utcClock } from "./spelling.ts";
import { makeStrategy, type Strategy } from "./strategy.ts";

/** The digits after the point of a decimal that may have an exponent. */
function scaleOf(decimal: string): number {
  const [, fraction = "", exponent = 0] = /(?:\.(\d*))?(?:e(.+))?$/i.exec(decimal)!;
  return Math.min(30, Math.max(0, fraction.length - +exponent));
}

const MYSQL: Dialect = {
  name: "MySQL",
  maxParameters: 65535,
  quote: (name) => enclose("`", name),
  shorten,
  catalog: "asSchema",
  // What a backslash means depends on sql_mode, and client-side formatters take any ? for a placeholder.
  literal: (text) => /[\\?]/.test(text) ? `_utf8mb4 x'${hex(new TextEncoder().encode(text))}'` : enclose("'", text),
  encode: (value) => value instanceof Date ? utcClock(value) : value,
  // Drivers send these as doubles or strings, either of which would make the arithmetic around them inexact.
  cast(placeholder, kind, value, alone): string {
    if (!alone || value === null) return placeholder;
    if (kind === "integer" && Number.isInteger(value)) return `cast(${placeholder} as signed)`;
    const exact = kind === "decimal" || kind === "bigint";
    return exact ? `cast(${placeholder} as decimal(65, ${scaleOf(`${value}`)}))` : placeholder;
  },
  distinctFrom: (left, right, distinct) => distinct ? `not (${left} <=> ${right})` : `${left} <=> ${right}`,
  lacksPipes: true,
  lacksFullJoin: true,
  lacksNullsOrder: true,
  lacksLimitInSubquery: true,
  noLimit: "9223372036854775807",
  locks: { "for update": "for update", "for share": "lock in share mode" },
  duplicateKey: true,
  sequentialAssignments: true,
  lacksDeleteAlias: true,
  lacksUpdateReturning: true,
};

/** The dialect of MySQL and MariaDB, with `?` placeholders. */
export const mysqlStrategy: Strategy = /* @__PURE__ */ makeStrategy(MYSQL, {});
