import { sql } from "../../expressions/fragment.ts";
import { SqlColumn } from "../../schema/column.ts";
import { acceptsSavepoint, type Engine, kindOf } from "../engine.ts";
import { mysqlStrategy } from "./syntax.ts";

const KINDS = {
  unique: /1062|1586/,
  foreignKey: /145[12]|121[67]/,
  notNull: /1048|1364/,
  check: /4025|3819/,
  deadlock: /1213/,
  serialization: /1020/,
  connection: /104[0459]|1053|1698|1927|4031/,
};

/**
 * The bytes to allow a character in a sort key. A collation takes up to four, or two for each letter that it spells.
 */
const SORT_BYTES = 8;

/** `text` with a variable set for it alone. MariaDB heeds only one such list, and Oracle MySQL skips the comment. */
function withVariable(text: string, assignment: string): string {
  const start = /^(\/\*M! )?set statement /.exec(text)?.[0];
  return start
    ? `${start}${assignment}, ${text.slice(start.length)}`
    : `/*M! set statement ${assignment} for */ ${text}`;
}

/** MySQL and MariaDB. */
export const MYSQL_ENGINE: Engine = {
  strategy: mysqlStrategy,
  async begin(run, { isolation, readOnly }): Promise<void> {
    if (isolation) await run("set transaction isolation level " + isolation);
    await run(readOnly ? "start transaction read only" : "start transaction");
  },
  rollback: (run) => run("rollback"),
  isOpen: acceptsSavepoint,
  diagnose({ errno: code, message = "" }, text) {
    if (typeof code !== "number" || code < 1000) return undefined;
    // This is how an upsert's guard reports a conflict on another key.
    if (code === 1242 && / on duplicate key update .*? = if\(/s.test(text)) return { kind: "unique", quotable: false };
    const kind = kindOf(KINDS, `${code}`);
    const named = (kind === "unique" ? /.* for key '(.*)'$/s : /constraint [`'](.*?)[`']/i).exec(message);
    const quotable = kind === "other" ? /105[24]|1064|114[26]|1205|1792/.test(`${code}`) : kind !== "unique";
    return { kind, code, constraint: kind === "other" ? undefined : named?.[1], quotable };
  },
  carry(key) {
    const { kind } = key._type, text = sql`concat(${key})`;
    if (kind === "real") return [sql`(${key}) + 0e0`];
    if (kind === "integer" || kind === "boolean") return [sql`(${key}) + 0`];
    if (!(key instanceof SqlColumn) || kind !== "text" && kind !== "any") return [text];
    // An enum sorts by position but compares with text as text. Only an enum differs from its own text as a number.
    // Unlike `+ 0`, these functions also take a uuid.
    const differs = sql`coercibility(${key}) = 2 and format(${key}, 0) <> format(${text}, 0)`;
    return [sql`if(${differs}, inet_aton(inet_ntoa(${key})), null)`, text];
  },
  liftLimits(text, sortLength) {
    // MariaDB would stop after 1,000 rounds and report no error.
    if (text.includes("with recursive ")) text = withVariable(text, "max_recursive_iterations = 4294967295");
    return sortLength ? withVariable(text, `max_sort_length = ${sortLength * SORT_BYTES}`) : text;
  },
  // max_sort_length is 1,024 bytes by default.
  defaultSortLength: 128,
  roundsQuotients: true,
  reportsInsertId: true,
};
