/** The drivers' own typings fit our driver functions with no cast. This file is type-checked, and opens nothing. */
import { test } from "node:test";
import type { DatabaseSync } from "node:sqlite";
import type { PGlite, PGliteInterface } from "@electric-sql/pglite";
import { assertThrows } from "@std/assert";
import type BetterSqlite from "better-sqlite3";
import type * as callbacks from "mysql2";
import type * as mysql from "mysql2/promise";
import type pg from "pg";
import type postgres from "postgres";
import type postgres3 from "postgres3";
import type {} from "bun";
import type { Database as BunDatabase } from "bun:sqlite";
import {
  bunSqlDriver,
  database,
  type Driver,
  type DriverConnection,
  type DriverQuery,
  type DriverResult,
  InvalidSqlError,
  mysql2Driver,
  pgDriver,
  pgliteDriver,
  postgresJsDriver,
  sqliteDriver,
} from "../../mod.ts";

interface Handles {
  pgPool: pg.Pool;
  pgClient: pg.Client;
  pgPoolClient: pg.PoolClient;
  postgres3: postgres3.Sql;
  postgres3Typed: postgres3.Sql<{ bigint: bigint }>;
  postgres3Reserved: postgres3.ReservedSql;
  postgres4: postgres.Sql;
  postgres4Reserved: postgres.ReservedSql;
  pglite: PGlite;
  pgliteExtended: PGliteInterface;
  mysqlPool: mysql.Pool;
  mysqlConnection: mysql.Connection;
  mysqlPoolConnection: mysql.PoolConnection;
  nodeSqlite: DatabaseSync;
  betterSqlite: BetterSqlite.Database;
  bunSqlite: BunDatabase;
  bunSql: Bun.SQL;
  bunReserved: Bun.ReservedSQL;
  callbackPool: callbacks.Pool;
  callbackConnection: callbacks.Connection;
  unawaited: Promise<mysql.Connection>;
  url: string;
}

/** The names of the handles that `Make` takes. */
type TakenBy<Make extends (handle: never) => Driver> = {
  [Name in keyof Handles]: Handles[Name] extends Parameters<Make>[0] ? Name : never;
}[keyof Handles];

type Exactly<Actual, Expected> = [Actual, Expected] extends [Expected, Actual] ? true : Actual;

true satisfies Exactly<TakenBy<typeof pgDriver>, "pgPool" | "pgClient" | "pgPoolClient">;
true satisfies Exactly<TakenBy<typeof postgresJsDriver>, keyof Handles & `postgres${string}`>;
true satisfies Exactly<TakenBy<typeof pgliteDriver>, "pglite" | "pgliteExtended">;
true satisfies Exactly<TakenBy<typeof mysql2Driver>, "mysqlPool" | "mysqlConnection" | "mysqlPoolConnection">;
true satisfies Exactly<TakenBy<typeof sqliteDriver>, "nodeSqlite" | "bunSqlite" | "betterSqlite">;
true satisfies Exactly<TakenBy<typeof bunSqlDriver>, "bunSql" | "bunReserved">;

/** A user's own driver needs only the exported names. */
export function ownDriver(pool: pg.Pool): Driver {
  return {
    dialect: "postgres",
    async connect(): Promise<DriverConnection> {
      const client = await pool.connect();
      return {
        async query({ sql, values }: DriverQuery): Promise<DriverResult> {
          const { rows, rowCount } = await client.query({ text: sql, values: [...values], rowMode: "array" });
          return { rows, rowCount: rowCount ?? 0 };
        },
        release: (broken) => client.release(broken),
      };
    },
  };
}

test("what does not compile as a driver or its handle is refused when run, too", () => {
  for (const make of [pgDriver, postgresJsDriver, pgliteDriver, mysql2Driver, sqliteDriver, bunSqlDriver]) {
    // @ts-expect-error An address is not a connection.
    assertThrows(() => make("postgres://localhost/shop"), InvalidSqlError);
  }
  // @ts-expect-error The function must be called.
  assertThrows(() => database(pgDriver), InvalidSqlError);
});
