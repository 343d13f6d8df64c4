/** The platforms' own types fit the drivers. Only the compiler can fail most of this. */
/// <reference types="@cloudflare/workers-types" />
import { test } from "node:test";
import type { Client, Transaction } from "@libsql/client";
import type { Pool } from "@neondatabase/serverless";
import { assertThrows } from "@std/assert";
import { d1Driver, type Driver, InvalidSqlError, libsqlDriver, pgDriver } from "../../mod.ts";

export function drivers(d1: D1Database, session: D1DatabaseSession, libsql: Client, neon: Pool): Driver[] {
  return [d1Driver(d1), d1Driver(session), libsqlDriver(libsql), pgDriver(neon)];
}

export function mistakes(d1: D1Database, libsql: Client, transaction: Transaction): void {
  // @ts-expect-error Each driver takes only its own client.
  d1Driver(libsql);
  // @ts-expect-error Each driver takes only its own client.
  libsqlDriver(d1);
  // @ts-expect-error The driver begins its own transactions.
  libsqlDriver(transaction);
}

test("what does not compile as a client is refused when run, too", () => {
  // @ts-expect-error A binding that the Worker's configuration lacks is undefined.
  assertThrows(() => d1Driver(undefined), InvalidSqlError, "a D1 binding");
  // @ts-expect-error An address is not a client.
  assertThrows(() => libsqlDriver("file:shop.db"), InvalidSqlError, "@libsql/client");
});
