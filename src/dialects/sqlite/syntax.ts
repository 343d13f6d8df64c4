import type { Dialect } from "../../core/dialect.ts";
import { enclose, utcClock } from "../../core/spelling.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";

const SQLITE: Dialect = {
  name: "SQLite",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 32766,
  quote: (name) => enclose('"', name),
  // Some builds read an unknown name in double quotes as a string. None does so in backticks.
  quoteUnchecked: (name) => enclose("`", name),
  catalog: "asSchema",
  literal: (text) => enclose("'", text),
  refusesNul: true,
  encode: (value) => value instanceof Date ? utcClock(value) : typeof value === "boolean" ? +value : value,
  cast(placeholder, kind, value, alone): string {
    // A whole number would be bound as an integer, and divide as one.
    if (kind === "real") return alone && Number.isInteger(value) ? `cast(${placeholder} as real)` : placeholder;
    // A computed number has no affinity, so it would rank below any decimal that is bound as text. One that may be the
    // result itself stays text where a double would round it.
    return kind === "decimal" && (!alone || `${value}`.length < 16) ? `cast(${placeholder} as numeric)` : placeholder;
  },
  likeEscape: " escape '\\'",
  distinctFrom: (left, right, distinct) => `${left} ${distinct ? "is not" : "is"} ${right}`,
  noLimit: "-1",
  flatCompounds: true,
  locks: {},
  lacksDefaultKeyword: true,
  upsertNeedsWhere: true,
  rowIdentity: ["rowid"],
  returningByName: true,
};

/** SQLite's dialect, with `?` placeholders. */
export const sqliteStrategy: Strategy = /* @__PURE__ */ makeStrategy(SQLITE, {});
