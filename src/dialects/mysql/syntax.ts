import type { Dialect } from "../../core/dialect.ts";
import { hash } from "../../core/hash.ts";
import { enclose, shorten, utcClock } from "../../core/spelling.ts";
import type { ValueKind } from "../../core/value_type.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";

/** Drivers send decimals and bigints as doubles or strings, either of which would make what is around them inexact. */
function exactly(placeholder: string, kind: ValueKind, value: unknown): string {
  if (kind !== "decimal" && kind !== "bigint" || value === null) return placeholder;
  const [, fraction = "", exponent = 0] = /(?:\.(\d*))?(?:e(.+))?$/i.exec(`${value}`)!;
  return `cast(${placeholder} as decimal(65, ${Math.min(30, Math.max(0, fraction.length - +exponent || 0))}))`;
}

/** mysql2 closes the connection when a result has a column called `__proto__` or the like. */
function isMagic(name: string): boolean {
  return name[0] === "_" && /^__\w+__$/.test(name);
}

const MYSQL: Dialect = {
  name: "MySQL",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 65535,
  quote: (name) => enclose("`", name),
  // The server trims or refuses names with these at either end, and has no characters beyond U+FFFF in them.
  shorten: (alias) =>
    isMagic(alias) || /^[^!-\uffff]|^[\x7f#]|\s$|[\ud800-\udbff]/.test(alias) ? "_" + hash(alias) : shorten(alias),
  needsAlias: isMagic,
  catalog: "asSchema",
  // What a backslash means depends on sql_mode, and client-side formatters take any ? for a placeholder.
  literal: (text) => /[\\?]/.test(text) ? undefined : enclose("'", text),
  encode: (value) => value instanceof Date ? utcClock(value) : value,
  cast(placeholder, kind, value, alone): string {
    if (!alone) return placeholder;
    if (kind === "timestamp") return `cast(${placeholder} as datetime(6))`;
    return kind === "integer" && Number.isInteger(value)
      ? `cast(${placeholder} as signed)`
      : exactly(placeholder, kind, value);
  },
  amongSeveral: exactly,
  distinctFrom: (left, right, distinct) => distinct ? `not (${left} <=> ${right})` : `${left} <=> ${right}`,
  hashComments: true,
  lacksPipes: true,
  havingNeedsAggregate: true,
  windowNeedsOrder: true,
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
