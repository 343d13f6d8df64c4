/** What is particular to `@libsql/client`: its `intMode`, its protocols, and transactions that are objects. */
import { assertEquals, assertRejects } from "@std/assert";
import {
  bigint,
  insertInto,
  integer,
  QueryError,
  readCursor,
  select,
  sql,
  table,
  TransactionError,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const onFile = ({ place }) => place === "libsql";
const onServer = ({ place }) => place === "sqld";
const onBoth = (target) => onFile(target) || onServer(target);

onEveryDriver("typed columns are exact under every intMode", async ({ run, connect }) => {
  const sample = table("sample", { big: bigint(), small: integer() });
  const record = { big: 2n ** 63n - 1n, small: -1 };
  await run("create table sample (big integer, small integer)");
  for (const intMode of ["number", "bigint", "string"]) {
    const { db } = await connect({ settings: { intMode } });
    assertEquals((await db.execute(insertInto(sample).values(record).returning(sample.allColumns()))).rows, [record]);
    assertEquals(await db.selectMany(select(sample.allColumns()).from(sample).limit(1)), [record]);
  }
}, onBoth);

onEveryDriver(
  "a transaction begun by hand holds on a file, and is refused on a server",
  async ({ db, run, pooled }) => {
    await run(CREATE_NOTE);
    await assertRejects(() => db.execute(sql`savepoint one`), TransactionError, "db.transaction");
    const begin = () => db.execute(sql`/* by hand */ BEGIN`, { signal: new AbortController().signal });
    if (pooled) return void await assertRejects(begin, TransactionError, "db.transaction");
    for (const [id, end] of [[1, "ROLLBACK"], [2, "END"]]) {
      await begin();
      await add(db, id);
      await run(end);
    }
    await db.transaction((tx) => add(tx, 3));
    assertEquals(await ids(db), [2, 3]);
  },
  onBoth,
);

onEveryDriver("readOnly refuses a write however it starts", async ({ db, run }) => {
  await run(CREATE_NOTE);
  const writes = [sql`with one as (select 1) insert into note select * from one`, sql`drop table note`];
  for (const write of writes) {
    await assertRejects(() => db.transaction((tx) => tx.execute(write), { readOnly: true }), QueryError, "readonly");
  }
  assertEquals(await db.transaction((tx) => tx.transaction(ids), { readOnly: true }), []);
}, onBoth);

/** One transaction commits and another is undone, while a third statement waits for neither to be awaited. */
async function assertTransactions(db) {
  await db.execute(sql.raw(CREATE_NOTE));
  const undone = db.transaction((tx) => add(tx, 1).then(() => Promise.reject(new Error("undo"))));
  await Promise.all([assertRejects(() => undone, Error, "undo"), db.transaction((tx) => add(tx, 2)), add(db, 3)]);
  assertEquals(await ids(db), [2, 3]);
}

onEveryDriver("transactions work in memory, where the client has one connection", async ({ connect }) => {
  await assertTransactions((await connect({ settings: { url: ":memory:" } })).db);
}, onFile);

onEveryDriver("transactions work over a WebSocket", async ({ address, connect }) => {
  await assertTransactions((await connect({ at: address.replace("http:", "ws:") })).db);
}, onServer);

onEveryDriver("after meeting a lock, reads are fresh and writes are committed", async ({ db, run, connect }) => {
  await run(CREATE_NOTE);
  const other = (await connect()).db;
  const writer = await hold(other, (tx) => add(tx, 1));
  assertEquals((await failure(add(db, 2))).kind, "serialization");
  await writer.finish();
  await add(db, 3);
  assertEquals(await ids(other), [1, 3]);

  const reader = await hold(db, ids);
  await add(other, 4);
  assertEquals((await failure(reader.finish((tx) => add(tx, 5)))).kind, "serialization");
  assertEquals(await ids(db), [1, 3, 4]);
}, onFile);

onEveryDriver("readCursor reads a select by pages, and refuses hand-written SQL", async ({ db, run }) => {
  await run(CREATE_NOTE);
  const records = Array.from({ length: 2100 }, (_, id) => ({ id }));
  await db.execute(insertInto(note).values(records));
  assertEquals(await Array.fromAsync(readCursor(db, select(note.id).from(note).orderBy(note.id))), records);
  await assertRejects(() => readCursor(db, sql`select id from note`).next(), UnsupportedFeatureError, "give a select");
}, onBoth);
