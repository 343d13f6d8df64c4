import { assertEquals, assertInstanceOf, assertRejects, assertThrows } from "@std/assert";
import {
  bunSqlDriver,
  column,
  database,
  insertInto,
  InvalidSqlError,
  isEqualTo,
  mysql2Driver,
  pgDriver,
  pgliteDriver,
  postgresJsDriver,
  QueryError,
  select,
  sql,
  sqliteDriver,
  table,
  TransactionError,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids } from "../support/notes.ts";
import { all, CREATE_SAMPLE, ROWS, sample } from "../support/samples.ts";
import { observe } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const spoil = () => "spoilt";
const named = (start) => ({ name }) => name.startsWith(start);
const POSTGRES_TYPES = [16, 17, 20, 23, 701, 1043, 1082, 1114, 1700, 3802];

/** By the start of a driver's name: settings that an application may have made for its own statements. */
const SETTINGS = {
  "pg ": [{ types: { getTypeParser: () => spoil } }],
  "postgres.js": [{
    types: {
      all: {
        to: 1700,
        from: POSTGRES_TYPES.filter((oid) => oid !== 16 && oid !== 17),
        parse: spoil,
        serialize: spoil,
      },
    },
  }, {
    transform: { value: (cell) => typeof cell === "string" ? cell.toUpperCase() : cell, column: (name) => `_${name}` },
    fetch_types: false,
  }, { prepare: false, fetch_types: false, connection: { TimeZone: "Asia/Kolkata" } }],
  "mysql2": [{ typeCast: spoil, nestTables: true, namedPlaceholders: true, maxPreparedStatements: 1 }, {
    typeCast: false,
    rowsAsArray: true,
  }, {
    decimalNumbers: true,
    bigNumberStrings: true,
    dateStrings: ["DATE"],
    timezone: "+05:30",
    multipleStatements: true,
  }],
  "Bun": [{ bigint: true }],
  "Bun postgres": [{ prepare: false }],
  "node:sqlite": [{ readBigInts: true, returnArrays: true }],
  "bun:sqlite": [{ safeIntegers: true, strict: true }],
};

async function expectExact(db) {
  await db.transaction(async (tx) => {
    await tx.execute(sql`delete from sample`);
    assertEquals((await tx.execute(insertInto(sample).values(ROWS))).rowsAffected, ROWS.length);
  });
  assertEquals([await db.selectMany(all), await db.count(all)], [ROWS, ROWS.length]);
  for (const key of Object.keys(ROWS[0])) {
    assertEquals(await db.selectOne(select(sample[key]).from(sample).where(sample.id, isEqualTo(0))), {
      [key]: ROWS[0][key],
    });
  }
}

onEveryDriver("a driver's own settings change no typed value", async ({ run, connect, name, handle }) => {
  await run(CREATE_SAMPLE);
  const choices = Object.entries(SETTINGS).flatMap(([start, each]) => name.startsWith(start) ? each : []);
  for (const settings of choices) {
    await expectExact((await connect({ settings })).db);
  }
  if (name === "better-sqlite3") {
    await expectExact(database(sqliteDriver(handle.defaultSafeIntegers())));
  }
  if (name !== "PGlite") return;
  for (const oid of POSTGRES_TYPES) handle.parsers[oid] = spoil;
  for (const oid of [1043, 1082, 1114, 1700]) handle.serializers[oid] = spoil;
  await expectExact(database(pgliteDriver(handle)));
});

onEveryDriver("an untyped column is what the driver's own parser gives", async ({ run, connect, name }) => {
  await run("create table price (amount numeric)", "insert into price values (1.5)");
  const price = table("price", { amount: column() });
  const parse = (text) => ({ parsed: text });
  const types = name.startsWith("pg")
    ? { getTypeParser: () => parse }
    : { price: { to: 1700, from: [1700], parse, serialize: String } };
  const { db } = await connect({ settings: { types } });
  for (const query of [select(price.amount).from(price), sql`select amount from price`]) {
    assertEquals(await db.selectMany(query), [{ amount: { parsed: "1.5" } }]);
  }
}, ({ name }) => /^(pg |postgres)/.test(name));

onEveryDriver("a transaction that meets pg's query_timeout is still rolled back", async (t) => {
  await t.run(CREATE_NOTE);
  const server = await observe(t), { db, handle } = t;
  const outcome = failure(db.transaction(async (tx) => {
    await add(tx, 1);
    handle.connectionParameters.query_timeout = 1;
    await tx.selectOne(server.sleep);
  }));
  // The statement goes on, so the rollback waits behind it for longer than the timeout.
  const id = await server.sleeper();
  await server.db.selectOne(sql`select pg_sleep(0.05), pg_cancel_backend(${id})`);
  assertInstanceOf(await outcome, QueryError);
  handle.connectionParameters.query_timeout = 0;
  await add(db, 2);
  assertEquals(await ids(server.db), [2]);
}, named("pg client"));

onEveryDriver("a connection taken from a pool is a single connection", async ({ run, handle, name }) => {
  await run(CREATE_NOTE);
  const taken = await (handle.reserve ?? handle.getConnection ?? handle.connect).call(handle);
  const db = database({ pg: pgDriver, po: postgresJsDriver, my: mysql2Driver, Bu: bunSqlDriver }
    [name.slice(0, 2)](taken));
  const outcomes = await Promise.allSettled([db.transaction((tx) => add(tx, 1).then(() => add(tx, 1))), add(db, 2)]);
  assertEquals([outcomes.map(({ status }) => status), await ids(db)], [["rejected", "fulfilled"], [2]]);
  taken.release();
}, ({ pooled }) => pooled);

onEveryDriver("a transaction that the driver's owner has opened is never committed by ours", async (t) => {
  await t.run(CREATE_NOTE);
  const inside = async (db) => {
    await add(db, 1);
    await assertRejects(
      () => db.transaction((tx) => add(tx, 2)),
      t.dialect === "sqlite" ? QueryError : TransactionError,
    );
    assertEquals(await ids(db), [1]);
  };
  if (t.pooled) {
    const make = t.name.startsWith("Bun") ? bunSqlDriver : postgresJsDriver, undo = new Error("Undo");
    assertEquals(
      await failure(t.handle.begin((own) => inside(database(make(own))).then(() => Promise.reject(undo)))),
      undo,
    );
  } else {
    await t.run("begin");
    await inside(t.db);
    await t.run("rollback");
  }
  assertEquals(await t.db.transaction(ids), []);
}, ({ name }) => !name.endsWith("pool"));

onEveryDriver("a driver function refuses what is not its own", ({ handle, name }) => {
  const makers = {
    "pg ": pgDriver,
    "postgres.js": postgresJsDriver,
    PGlite: pgliteDriver,
    mysql2: mysql2Driver,
    "Bun ": bunSqlDriver,
    sqlite: sqliteDriver,
  };
  for (const [word, make] of Object.entries(makers)) {
    for (const wrong of [undefined, "a URL", {}, Promise.resolve(handle), ...name.includes(word) ? [] : [handle]]) {
      assertThrows(() => make(wrong), InvalidSqlError, "Expected");
    }
  }
});

onEveryDriver("a pg Client that was never connected is refused, where it would wait for ever", async ({ handle }) => {
  await assertRejects(() => ids(database(pgDriver(new handle.constructor()))), InvalidSqlError, "connect()");
}, named("pg client"));
