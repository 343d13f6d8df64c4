import { acceptsSavepoint, type Engine, kindOf, messageOf } from "../engine.ts";
import { withVariable } from "./statement_variables.ts";
import { mysqlStrategy } from "./syntax.ts";

const KINDS = {
  unique: /^(1062|1586)$/,
  foreignKey: /^(145[12]|121[67])$/,
  notNull: /^(1048|1364)$/,
  check: /^(4025|3819)$/,
  deadlock: /^1213$/,
  serialization: /^1020$/,
  // Those from 2000 are a client's own.
  connection: /^(104[0459]|1053|1698|1927|4031|200[236]|2013)$/,
};

const REFUSED_LOGIN = /^(104[0459]|1698|200[23])$/;

/** The other errors whose messages name only tables and columns. */
const QUOTABLE = /^(105[24]|1064|114[26]|1205|1792)$/;

/** The key that a duplicate broke. Oracle MySQL 8 writes the name of its table first. */
function duplicatedKey(message: string, text: string): string | undefined {
  const name = /.* for key '(.*)'$/s.exec(message)?.[1];
  const [, table, key] = /^([^.]+)\.(.+)$/s.exec(name ?? "") ?? [];
  return table && text.toLowerCase().includes(table.toLowerCase()) ? key : name;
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
  diagnose(error, text) {
    const code = error.errno, message = messageOf(error);
    if (typeof code !== "number" || code < 1000) return undefined;
    // This is how an upsert's guard reports a conflict on another key.
    if (code === 1242 && / on duplicate key update .*? = if\(/s.test(text)) return { kind: "unique", quotable: false };
    // An aggregate that the server has cut short overflows on purpose, since the server itself only warns.
    if (code === 1690 && message.includes("@@group_concat_max_len")) {
      const advice =
        "an aggregate is longer than max_allowed_packet or group_concat_max_len: raise it, or take fewer rows";
      return { kind: "other", code, quotable: false, advice };
    }
    const kind = kindOf(KINDS, `${code}`);
    if (kind === "unique") return { kind, code, constraint: duplicatedKey(message, text), quotable: false };
    if (kind === "other") return { kind, code, quotable: QUOTABLE.test(`${code}`) };
    const constraint = /constraint [`'](.*?)[`']/i.exec(message)?.[1];
    return { kind, code, constraint, quotable: true, unsent: REFUSED_LOGIN.test(`${code}`) };
  },
  liftLimits(text) {
    // MariaDB would stop after 1,000 rounds, or cut an aggregate at 1 MB, and report no error.
    if (text.includes("with recursive ")) text = withVariable(text, "max_recursive_iterations = 4294967295");
    return /group_concat\(|json_arrayagg\(/.test(text) ? withVariable(text, "group_concat_max_len = 1073741824") : text;
  },
  reportsInsertId: true,
};
