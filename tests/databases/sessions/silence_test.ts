import { assertEquals, assertInstanceOf, assertRejects, assertStrictEquals } from "@std/assert";
import { insertInto, QueryError, readCursor, select, sql, writeChunks } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { throughProxy } from "../support/proxy.ts";
import { observe, onServer, until } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const reason = new Error("No longer wanted");
const pools = (target) => onServer(target) && target.pooled;
const withProxy = (title, body, only) =>
  onEveryDriver(title, throughProxy((t) => t.run(CREATE_NOTE).then(() => body(t))), only);

function assertDoubt(error, mayHaveCommitted) {
  assertInstanceOf(error, QueryError);
  assertEquals([error.kind, error.mayHaveCommitted], ["connection", mayHaveCommitted]);
}

/** Starts a call, and aborts it once `reached` has settled. */
async function abortAt(reached, start) {
  const controller = new AbortController(), outcome = failure(start({ signal: controller.signal }));
  await reached;
  controller.abort(reason);
  return await outcome;
}

withProxy(
  "only a commit or a lone write whose answer is lost may have committed",
  async ({ connect, proxy, db: direct }) => {
    const cutAfter = async (text, call) => {
      const { db } = await connect();
      proxy.cutAfter(text);
      return await failure(call(db));
    };
    let callbacks = 0;
    const adding = (id) => (tx) => tx.afterCommit(() => callbacks++).then(() => add(tx, id));
    assertDoubt(await cutAfter("commit", (db) => db.transaction(adding(1), { retries: 3 })), true);
    assertDoubt(await cutAfter("insert", (db) => db.transaction(adding(2))), false);
    assertDoubt(await cutAfter("insert", (db) => db.execute(sql`/* by hand */ insert into note values (3)`)), true);
    assertDoubt(await cutAfter("note", ids), false);
    assertDoubt(
      await cutAfter("note", (db) => db.selectMany(sql`with n as (select id from note) select * from n`)),
      false,
    );
    assertEquals([await ids(direct), callbacks], [[1, 3], 0]);
    assertEquals((await failure(add(direct, 1))).mayHaveCommitted, false);
  },
  onServer,
);

withProxy("a write that could not reach the server has not committed", async ({ connect, proxy }) => {
  const { db } = await connect();
  await proxy.close();
  assertDoubt(await failure(add(db, 1)), false);
}, pools);

withProxy("writeChunks says when the chunk after its count may be in", async ({ connect, proxy, db: direct }) => {
  const { db } = await connect({ maxParameters: 1 });
  const onProgress = () => void proxy.cutAfter("commit");
  const error = await failure(writeChunks(db, note, [1, 2, 3, 4].map((id) => ({ id })), { size: 2, onProgress }));
  assertDoubt(error, true);
  assertEquals([error.rowsWritten, await ids(direct)], [2, [1, 2, 3, 4]]);
}, pools);

withProxy("an abort does not hide a commit that is never answered", async ({ connect, proxy, db: direct }) => {
  const { db } = await connect();
  const error = await abortAt(proxy.silenceAfter("commit"), (options) => db.transaction((tx) => add(tx, 1), options));
  assertDoubt(error, true);
  assertStrictEquals(error.cause, reason);
  await until(async () => (await ids(direct)).length);
}, onServer);

withProxy("aborted calls free their callers and their places in the pool, though the server is silent", async (t) => {
  const { db } = await t.connect({ poolSize: 3 }), { proxy } = t, marked = sql`select 'lost' as word`;
  const calls = [
    (options) => db.selectOne(marked, options),
    (options) => db.transaction((tx) => add(tx, 1).then(() => tx.selectOne(marked)), options),
    (options) => db.transaction((tx) => tx.transaction((inner) => inner.selectOne(marked, options))),
  ];
  const fill = () => Promise.all([1, 2, 3].map(() => hold(db, ids)));
  for (const open of await fill()) await open.finish();
  for (const call of calls) assertStrictEquals(await abortAt(proxy.silenceAfter("lost"), call), reason);
  // postgres.js 3 has no way to close a connection that is not in a transaction.
  if (t.name === "postgres.js 3") return;
  for (const open of await fill()) await open.finish();
  await add(db, 1);
  assertEquals(await ids(t.db), [1]);
}, pools);

withProxy("pg's query_timeout frees a transaction whose server is silent", async ({ connect, proxy, pooled }) => {
  const { db, handle } = await connect({ poolSize: 2, settings: { query_timeout: 1000 } });
  proxy.silenceAfter("insert");
  assertDoubt(await failure(db.transaction((tx) => add(tx, 1))), false);
  if (!pooled) return;
  assertEquals(handle.totalCount, 0);
  await db.transaction((tx) => add(tx, 1));
}, ({ name }) => name.startsWith("pg "));

onEveryDriver("a connection that is killed during readCursor is a connection error, at any row", async (t) => {
  await t.run(CREATE_NOTE);
  await t.db.execute(insertInto(note).values(Array.from({ length: 1500 }, (_, id) => ({ id }))));
  const server = await observe(t);
  for (const last of [0, 1499]) {
    const before = await server.list(), { db } = await t.connect({ poolSize: 1 });
    const error = await assertRejects(async () => {
      for await (const { id } of readCursor(db, select(note.id).from(note).orderBy(note.id))) {
        if (id === last) await server.kill((await server.list()).find((each) => !before.includes(each)));
      }
    });
    assertDoubt(error, false);
  }
}, ({ place, name }) => place === "postgres" && !name.startsWith("Bun"));
