import Sqlite from "better-sqlite3";
import {
  database,
  type Driver,
  insertInto,
  isEqualTo,
  isGreaterThanOrEqualTo,
  pgDriver,
  select,
  sql,
  sqliteDriver,
} from "../../../mod.ts";
import { person } from "../build/dynamic_sql.ts";
import type { Caller, Callers } from "./caller.ts";

function callerOn(driver: Driver): Caller {
  const db = database(driver);
  return {
    lookUp: (id) =>
      db.selectOne(select(person.id, person.name, person.email).from(person).where(person.id, isEqualTo(id))),
    read: (minAge) =>
      db.selectMany(
        select(person.allColumns()).from(person).where(person.age, isGreaterThanOrEqualTo(minAge)).orderBy(person.id),
      ),
    insert: (people) => db.execute(insertInto(person).values(people)),
    run: (text) => db.execute(sql.raw(text)),
  };
}

/** The calls in this library. */
export const dynamicSql: Callers = {
  sqlite() {
    const handle = new Sqlite(":memory:");
    return { ...callerOn(sqliteDriver(handle)), close: () => handle.close() };
  },
  postgres: (pool) => callerOn(pgDriver(pool)),
};
