import { assertEquals, assertRejects } from "@std/assert";
import { database, insertInto, QueryError, readCursor, sql } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids } from "../support/notes.ts";
import { all, CREATE_SAMPLE, ROWS, sample } from "../support/samples.ts";
import { observe } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

/** The least that a user would write: the server's text for every cell, over a pg pool. It notes each loan in `log`. */
function ownDriver(pool, log) {
  const types = { getTypeParser: () => (text) => text };
  return {
    dialect: "postgres",
    async connect(pinned) {
      const client = await pool.connect();
      client.on("error", () => {});
      return {
        async query({ sql, values }) {
          const { rows, fields, rowCount } = await client.query({ text: sql, values, rowMode: "array", types });
          return { rows, columns: fields.map(({ name }) => name), rowCount: rowCount ?? 0 };
        },
        release(broken) {
          log.push({ pinned, broken });
          client.release(broken);
        },
      };
    },
  };
}

onEveryDriver("a user's own Driver gets types, errors and transactions from the library", async (t) => {
  await t.run(CREATE_SAMPLE, CREATE_NOTE);
  const log = [];
  const db = database(ownDriver((await t.connect()).handle, log));
  const server = await observe(t);
  await db.execute(insertInto(sample).values(ROWS));
  assertEquals(await db.selectMany(all), ROWS);
  assertEquals(await db.selectOne(sql`select 1 as one`), { one: "1" });
  await db.transaction(async (tx) => {
    await add(tx, 1);
    assertEquals((await failure(tx.transaction((inner) => add(inner, 1)))).constraint, "note_pkey");
  });
  const loans = [false, false, false, true].map((pinned) => ({ pinned, broken: false }));
  assertEquals(log.splice(0), loans);

  await assertRejects(() => db.transaction(async (tx) => server.kill(await server.idOf(tx))), QueryError);
  assertEquals([log.splice(0), await ids(db)], [[{ pinned: true, broken: true }], [1]]);
}, ({ name }) => name === "pg pool");

onEveryDriver("a user's own Driver can be synchronous, and can wrap one of ours", async ({ driver, run }) => {
  await run(CREATE_NOTE);
  const seen = [];
  const query = (given) => (seen.push(given.kinds), driver.connect(false).query(given));
  const db = database({ dialect: "sqlite", exclusive: driver.exclusive, maxParameters: 2, connect: () => ({ query }) });
  await Promise.all([failure(db.transaction((tx) => add(tx, 1).then(() => add(tx, 1)))), add(db, 2)]);
  assertEquals([await ids(db), seen.at(-1)], [[2], ["integer"]]);
}, ({ dialect }) => dialect === "sqlite");

onEveryDriver("a stream that a user's own Driver cannot start gives its connection back", async ({ driver, run }) => {
  await run(CREATE_NOTE);
  const cause = new Error("No stream today");
  const stream = () => {
    throw cause;
  };
  const db = database({ ...driver, connect: () => ({ ...driver.connect(true), stream }) }, { waitTimeoutMs: 0 });
  const error = await assertRejects(() => readCursor(db, sql`select id from note`).next(), QueryError);
  assertEquals([error.cause, await ids(db)], [cause, []]);
}, ({ dialect }) => dialect === "sqlite");

onEveryDriver("a wrapper of pgDriver is lent a new connection object each time", async (t) => {
  let queries = 0;
  const connect = (pinned) =>
    t.driver.connect(pinned).then((connection) => {
      const { query } = connection;
      return Object.assign(connection, { query: (given) => (queries++, query(given)) });
    });
  const db = database({ ...t.driver, connect });
  for (let turn = 0; turn < 4; turn++) await db.selectOne(sql`select 1 as one`);
  assertEquals(queries, 4);
}, ({ name }) => name.startsWith("pg "));
