/** The oldest version of each client that docs/drivers.md names, and those that are refused. */
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  bunSqlDriver,
  database,
  insertInto,
  isGreaterThan,
  mysql2Driver,
  pgDriver,
  pgliteDriver,
  postgresJsDriver,
  readCursor,
  select,
  sql,
  sqliteDriver,
  TransactionError,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids, note } from "../support/notes.ts";
import { all, CREATE_SAMPLE, ROWS, sample } from "../support/samples.ts";
import { observe } from "../support/server.ts";
import { databaseSuite, withTypes } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const named = (wanted) => ({ name }) => name === wanted;

async function postgresJs(name, url) {
  const handle = (await import(name)).default(url, { max: 2, onnotice() {} });
  return { driver: postgresJsDriver(handle, { prepare: true }), close: () => handle.end({ timeout: 1 }) };
}

/** By the driver whose database it borrows: opens the oldest version. */
const OLDEST = {
  async "pg pool"(connectionString) {
    const pool = new (await import("pg-oldest")).default.Pool({ connectionString });
    return { driver: pgDriver(pool, { prepare: true }), close: () => pool.end() };
  },
  async "pg client"(connectionString) {
    const client = new (await import("pg-oldest")).default.Client({ connectionString });
    await client.connect();
    return { driver: pgDriver(client), close: () => client.end() };
  },
  "postgres.js 3": (url) => postgresJs("postgres3-oldest", url),
  "postgres.js 4": (url) => postgresJs("postgres4-oldest", url),
  async "mysql2 pool"(uri) {
    const pool = (await import("mysql2-oldest/promise")).createPool({ uri, decimalNumbers: true });
    return { driver: mysql2Driver(pool), close: () => pool.end() };
  },
  async "mysql2 connection"(uri) {
    const connection = await (await import("mysql2-oldest/promise")).createConnection(uri);
    return { driver: mysql2Driver(connection), close: () => connection.end() };
  },
};

async function expectBasics(db) {
  await db.execute(insertInto(sample).values(ROWS));
  assertEquals(await db.selectMany(all), ROWS);
  assertEquals(await db.selectMany(all.where(sample.id, isGreaterThan(-1))), ROWS);
  await db.transaction(async (tx) => {
    await tx.execute(insertInto(note).values(Array.from({ length: 2500 }, (_, id) => ({ id }))));
    assertEquals((await failure(tx.transaction((inner) => add(inner, 1)))).kind, "unique");
  });
  for await (const _ of readCursor(db, select(note.id).from(note))) break;
  assertEquals((await Array.fromAsync(readCursor(db, select(note.id).from(note)))).length, 2500);
}

/** The insert itself succeeds, and only its commit fails. */
async function expectFailedCommit(db) {
  await db.execute(sql`create table late (id integer unique deferrable initially deferred)`);
  const late = note.withName("late"), twice = insertInto(late).values([{ id: 1 }, { id: 1 }]);
  for (const write of [twice, twice, sql`insert into late values (1), (1)`]) {
    assertEquals((await failure(db.execute(write))).kind, "unique");
  }
  assertEquals((await failure(db.transaction((tx) => tx.execute(twice)))).kind, "unique");
  assertEquals((await db.execute(insertInto(late).values({ id: 1 }))).rowsAffected, 1);
}

onEveryDriver("the oldest version keeps values exact, and has transactions, cursors and cancels", async (t) => {
  await t.run(CREATE_SAMPLE, CREATE_NOTE);
  const { driver, close } = await OLDEST[t.name](t.address), db = database(driver), server = await observe(t);
  try {
    await expectBasics(db);
    const controller = new AbortController(), sleeping = failure(db.selectOne(server.sleep, controller));
    await server.sleeper();
    controller.abort();
    assertEquals(await sleeping, controller.signal.reason);
    if (t.dialect === "postgres") await expectFailedCommit(db);
    if (t.pooled) return;
    await db.execute(sql`begin`);
    await add(db, -1);
    await assertRejects(() => db.transaction(ids), TransactionError);
    await db.execute(sql`rollback`);
    assertEquals((await ids(db))[0], 0);
  } finally {
    await close();
  }
}, ({ name }) => name in OLDEST);

onEveryDriver("the oldest PGlite does so too", async () => {
  const pglite = await (await import("pglite-oldest")).PGlite.create();
  try {
    await pglite.exec(`${CREATE_NOTE}; ${withTypes(CREATE_SAMPLE, "postgres")}`);
    await expectBasics(database(pgliteDriver(pglite)));
  } finally {
    await pglite.close();
  }
}, named("PGlite"));

onEveryDriver("postgres.js 4.1 is refused, with the version needed", async ({ address }) => {
  const handle = (await import("postgres4-too-old")).default(address);
  assertThrows(() => postgresJsDriver(handle), UnsupportedFeatureError, "4.2");
  await handle.end();
}, named("postgres.js 4"));

// The rest cannot be installed beside this runtime, so each test takes from the real client what the other one lacks.

onEveryDriver("pg-native is refused by name, and its pool loses no connection", async ({ handle }) => {
  handle.on("connect", (client) => client.native = {});
  await assertRejects(() => ids(database(pgDriver(handle))), UnsupportedFeatureError, "pg-native");
  assertEquals(handle.idleCount, handle.totalCount);
}, named("pg pool"));

onEveryDriver("postgres.js 3.0 is refused, with the version needed", ({ handle }) => {
  const unsafe = (text) => ({ canceller: handle.unsafe(text).canceller });
  assertThrows(() => postgresJsDriver({ ...handle, unsafe }), UnsupportedFeatureError, "3.4");
}, named("postgres.js 3"));

onEveryDriver("an old Bun is refused, with the version needed", ({ handle }) => {
  const { foundRows: _, ...options } = handle.options;
  assertThrows(() => bunSqlDriver({ ...handle, options }), UnsupportedFeatureError, "Bun 1.4.4");
}, named("Bun postgres"));

onEveryDriver("an old node:sqlite is refused, with the version needed", async ({ handle }) => {
  const prepare = (text) => Object.defineProperty(handle.prepare(text), "setReturnArrays", { value: undefined });
  const db = database(sqliteDriver({ prepare, exec() {} }));
  await assertRejects(() => db.selectOne(sql`select 1`), UnsupportedFeatureError, "22.16");
}, named("node:sqlite"));
