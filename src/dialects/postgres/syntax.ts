import type { Dialect } from "../../core/dialect.ts";
import { exactIso } from "../../core/microseconds.ts";
import { enclose, shorten } from "../../core/spelling.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";

const POSTGRES: Dialect = {
  id: "postgres",
  name: "PostgreSQL",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 65535,
  numbered: true,
  quote: (name) => enclose('"', name),
  shorten,
  // An E literal means the same whatever standard_conforming_strings is.
  literal: (text) => text.includes("\\") ? "E" + enclose("'", text.replaceAll("\\", "\\\\")) : enclose("'", text),
  refusesNul: true,
  encode: (value) => value instanceof Date ? exactIso(value) : value,
};

/** PostgreSQL's dialect, with `$1` placeholders. */
export const postgresStrategy: Strategy = /* @__PURE__ */ makeStrategy(POSTGRES, {});
