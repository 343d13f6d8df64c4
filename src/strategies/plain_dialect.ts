import type { Dialect } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";

/** What MyBatis Dynamic SQL writes. The database is unknown, so what cannot be quoted for all of them is refused. */
export const PLAIN: Dialect = {
  id: "plain",
  name: "a plain strategy",
  aliases: /* @__PURE__ */ new Map(),
  maxParameters: Infinity,
  quote(name: string): string {
    if (/^[\p{L}_][\p{L}\p{M}\d_$]*$/u.test(name)) return name;
    throw new InvalidSqlError(`Cannot write the name "${name}" unquoted: render with a database's own strategy`);
  },
  literal(text: string): string {
    // MySQL reads a backslash before a quote as an escape, and MyBatis reads #{ and ${ even inside a literal.
    if (!/\\('|$)|[#$]\{/.test(text)) return `'${text.replaceAll("'", "''")}'`;
    throw new InvalidSqlError("Cannot write this string constant safely as plain SQL: bind it with value()");
  },
};
