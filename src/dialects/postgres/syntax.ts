import type { Dialect } from "../../core/dialect.ts";
import { enclose, shorten } from "../../core/spelling.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";

const CASTS: Readonly<Record<string, string>> = {
  bigint: "::bigint",
  decimal: "::numeric",
  boolean: "::boolean",
  blob: "::bytea",
};

const POSTGRES: Dialect = {
  name: "PostgreSQL",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 65535,
  numbered: true,
  quote: (name) => enclose('"', name),
  shorten,
  catalog: "beforeSchema",
  // An E literal means the same whatever standard_conforming_strings is.
  literal: (text) => text.includes("\\") ? "E" + enclose("'", text.replaceAll("\\", "\\\\")) : enclose("'", text),
  refusesNul: true,
  encode: (value) => value instanceof Date ? value.toISOString() : value,
  // Drivers that see a jsonb parameter encode it again; as text, none does.
  jsonCast: "::text::jsonb",
  cast(placeholder, kind, value, alone): string {
    if (typeof value !== "number") return placeholder + (alone && CASTS[kind] || "");
    if ((value | 0) === value) return alone ? placeholder + "::integer" : placeholder;
    return placeholder + (Number.isSafeInteger(value) ? "::bigint" : "::numeric");
  },
  wideInteger: "::bigint",
  lacksBooleanExtremes: true,
  textCast: "::text",
  hasIlike: true,
  rowIdentity: ["tableoid", "ctid"],
};

/** PostgreSQL's dialect, with `$1` placeholders. */
export const postgresStrategy: Strategy = /* @__PURE__ */ makeStrategy(POSTGRES, {});
