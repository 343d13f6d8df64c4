import type { Dialect } from "../../core/dialect.ts";
import { enclose, utcClock } from "../../core/spelling.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";
import { numberAndKeepFirst } from "../first_rows.ts";

const NO_LOCKS = "it has no row locks, so rely on a transaction";

const SQLITE: Dialect = {
  id: "sqlite",
  name: "SQLite",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 32766,
  quote: (name) => enclose('"', name),
  // Some builds read an unknown name in double quotes as a string. None does so in backticks.
  quoteUnchecked: (name) => enclose("`", name),
  literal: (text) => enclose("'", text),
  refusesNul: true,
  encode: (value) => value instanceof Date ? utcClock(value) : typeof value === "boolean" ? +value : value,
  lacksDefaultKeyword: true,
  lacks: {
    "lateral": "use a nested select, a subQuery, or a join on a rowNumber",
    "for update": NO_LOCKS,
    "for no key update": NO_LOCKS,
    "for share": NO_LOCKS,
    "for key share": NO_LOCKS,
  },
  noLimit: " limit -1",
  emulateDistinctOn: numberAndKeepFirst,
};

/** SQLite's dialect, with `?` placeholders. */
export const sqliteStrategy: Strategy = /* @__PURE__ */ makeStrategy(SQLITE, {});
