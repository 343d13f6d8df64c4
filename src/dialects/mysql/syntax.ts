import type { Dialect } from "../../core/dialect.ts";
import { hash } from "../../core/hash.ts";
import { enclose, shorten, utcClock } from "../../core/spelling.ts";
import { makeStrategy, type Strategy } from "../../strategies/strategy.ts";
import { numberAndKeepFirst } from "../first_rows.ts";

/** mysql2 closes the connection when a result has a column called `__proto__` or the like. */
function isMagic(name: string): boolean {
  return name[0] === "_" && /^__\w+__$/.test(name);
}

const MYSQL: Dialect = {
  id: "mysql",
  name: "MySQL",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: 65535,
  quote: (name) => enclose("`", name),
  // The server trims or refuses names with these at either end, and has no characters beyond U+FFFF in them.
  shorten: (alias) =>
    isMagic(alias) || /^[^!-\uffff]|^[\x7f#]|\s$|[\ud800-\udbff]/.test(alias) ? "_" + hash(alias) : shorten(alias),
  needsAlias: isMagic,
  lacks: {
    "full join": "write the union of a left join and a right join",
    "lateral": "use a nested select, a subQuery, or a join on a rowNumber",
    "for no key update": "it has no such row lock, so use forUpdate",
    "for key share": "it has no such row lock, so use forShare",
  },
  spells: { "for share": "lock in share mode" },
  noLimit: " limit 9223372036854775807",
  emulateDistinctOn: numberAndKeepFirst,
  // What a backslash means depends on sql_mode, and client-side formatters take any ? for a placeholder.
  literal: (text) => /[\\?]/.test(text) ? undefined : enclose("'", text),
  encode: (value) => value instanceof Date ? utcClock(value) : value,
};

/** The dialect of MySQL and MariaDB, with `?` placeholders. */
export const mysqlStrategy: Strategy = /* @__PURE__ */ makeStrategy(MYSQL, {});
