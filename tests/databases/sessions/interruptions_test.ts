import { assertEquals, assertInstanceOf, assertNotEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { countFrom, QueryError, sql, TransactionError } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { observe, onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const reason = new Error("No longer wanted");
const canCancel = (target) => onServer(target) && target.name !== "Bun mysql";

/** Gives the body a database with one connection, so that it hangs if that is lost, and a signal to abort. */
function withOneConnection(title, body, only) {
  onEveryDriver(title, async (t) => {
    await t.run(CREATE_NOTE);
    const controller = new AbortController();
    const { db } = await t.connect({ poolSize: 1 });
    const server = t.dialect !== "sqlite" && await observe(t);
    await body({ ...t, db, server, signal: controller.signal, abort: () => controller.abort(reason) });
  }, only);
}

const notPglite = ({ place }) => place !== "pglite";

withOneConnection("an abort before the call runs nothing", async ({ db, signal, abort }) => {
  abort();
  const counting = countFrom(note), options = { signal };
  const calls = [
    add(db, 1, options),
    db.selectMany(counting, options),
    db.selectOne(counting, options),
    db.count(counting, options),
    db.execute(sql`insert into note values (2)`, options),
    db.transaction((tx) => add(tx, 3), options),
  ];
  for (const error of await Promise.all(calls.map(failure))) assertStrictEquals(error, reason);
  assertEquals(await ids(db), []);
}, notPglite);

withOneConnection("an abort frees a caller that waits, and its work never runs", async ({ db, signal, abort }) => {
  const open = await hold(db, (tx) => add(tx, 1));
  const waiting = [add(db, 2, { signal }), db.transaction((tx) => add(tx, 3), { signal })].map(failure);
  const patient = add(db, 4);
  abort();
  for (const error of await Promise.all(waiting)) {
    assertStrictEquals(error, reason);
  }
  await Promise.all([open.finish(), patient]);
  assertEquals(await ids(db), [1, 4]);
}, notPglite);

withOneConnection("an abort in the wait for a pool loses no connection", async ({ connect, signal, abort }) => {
  const { db } = await connect({ poolSize: 2 });
  const fill = () => Promise.all([hold(db, ids), hold(db, ids)]);
  const open = await fill();
  const waiting = [add(db, 1, { signal }), db.transaction((tx) => add(tx, 2), { signal })].map(failure);
  await ids(open[0].tx);
  abort();
  for (const error of await Promise.all(waiting)) {
    assertStrictEquals(error, reason);
  }
  for (const each of open) await each.finish();
  for (const each of await fill()) await each.finish();
  assertEquals(await ids(db), []);
}, ({ pooled }) => pooled);

withOneConnection(
  "an abort rolls back a transaction whose callback is busy elsewhere",
  async ({ db, signal, abort }) => {
    const open = await hold(db, (tx) => add(tx, 1), { signal });
    abort();
    assertStrictEquals(await failure(open.done), reason);
    assertStrictEquals(await failure(add(open.tx, 2)), reason);
    assertEquals(await db.transaction(ids), []);
  },
  notPglite,
);

withOneConnection(
  "an abort stops a running statement and frees its connection",
  async ({ db, server, signal, abort }) => {
    const sleeping = failure(db.selectOne(server.sleep, { signal }));
    const id = await server.sleeper();
    abort();
    assertStrictEquals(await sleeping, reason);
    assertEquals([await server.idOf(db), await server.sleepers()], [id, []]);
  },
  canCancel,
);

withOneConnection(
  "an abort at any moment frees the connection, and hits no later statement",
  async ({ connect, server }) => {
    const { db } = await connect({ poolSize: 1 });
    const waits = [() => new Promise((resolve) => setTimeout(resolve)), ...Array(9).fill(() => null)];
    for (const [ticks, wait] of waits.entries()) {
      const controller = new AbortController();
      const sleeping = failure(db.selectOne(server.sleep, { signal: controller.signal }));
      for (let i = 0; i <= ticks; i++) await wait();
      controller.abort(reason);
      assertEquals([await sleeping, await ids(db)], [reason, []]);
    }
  },
  canCancel,
);

withOneConnection("an abort of a running statement rolls its transaction back", async ({ db, server }) => {
  const abortIn = async (start) => {
    const controller = new AbortController();
    const outcome = failure(start({ signal: controller.signal }));
    await server.sleeper();
    controller.abort(reason);
    return await outcome;
  };
  const addAndSleep = (id, options) => (tx) => add(tx, id).then(() => tx.selectOne(server.sleep, options));
  assertStrictEquals(await abortIn((options) => db.transaction(addAndSleep(1), options)), reason);
  assertEquals(await ids(db), []);
  assertInstanceOf(
    await abortIn((options) => db.transaction((tx) => failure(addAndSleep(2, options)(tx)))),
    TransactionError,
  );
  await db.transaction(async (tx) => {
    await add(tx, 3);
    assertStrictEquals(await abortIn((options) => tx.transaction(addAndSleep(4), options)), reason);
    await add(tx, 5);
  });
  assertEquals(await ids(db), [3, 5]);
}, canCancel);

withOneConnection("an abort frees the caller of a statement that cannot be cancelled", async (t) => {
  const sleeping = failure(t.db.selectOne(t.server.sleep, { signal: t.signal }));
  const id = await t.server.sleeper();
  t.abort();
  assertStrictEquals(await sleeping, reason);
  await t.server.kill(id);
}, (target) => onServer(target) && !canCancel(target));

/** A pool must go on with a new connection. A lone connection can only say that it is gone. */
async function expectRecovery({ db, pooled, server }, killed) {
  if (!pooled) {
    for (const use of [ids, () => db.transaction(ids)]) {
      assertEquals((await failure(use(db))).kind, "connection");
    }
  } else {
    assertNotEquals(await server.idOf(db), killed);
    assertEquals(await db.transaction(ids), []);
  }
  assertEquals(await ids(server.db), []);
}

withOneConnection("a connection that is killed while idle crashes nothing", async (t) => {
  const id = await t.server.idOf(t.db);
  await t.server.kill(id);
  // The driver may learn of it only by trying.
  await ids(t.db).catch((error) => assertEquals(error.kind, "connection"));
  await expectRecovery(t, id);
}, onServer);

withOneConnection("a connection that is killed in a statement is not used again", async (t) => {
  const sleeping = failure(t.db.selectOne(t.server.sleep));
  const id = await t.server.sleeper();
  await t.server.kill(id);
  assertInstanceOf(await sleeping, QueryError);
  assertEquals((await sleeping).kind, "connection");
  await expectRecovery(t, id);
}, onServer);

const MOMENTS = {
  "before a statement": async (open, kill) => (await kill(), open.finish((tx) => add(tx, 2))),
  "before the commit": async (open, kill) => (await kill(), open.finish()),
  async "in a savepoint's statement"(open, kill, server) {
    open.finish((tx) => tx.transaction((inner) => inner.selectOne(server.sleep)));
    await server.sleeper().then(kill);
    return open.done;
  },
};

for (const [moment, interrupt] of Object.entries(MOMENTS)) {
  withOneConnection(`a transaction that is killed ${moment} fails whole`, async (t) => {
    const open = await hold(t.db, (tx) => add(tx, 1).then(() => t.server.idOf(tx)), { retries: 3 });
    const error = await assertRejects(() => interrupt(open, () => t.server.kill(open.value), t.server), QueryError);
    assertEquals(error.kind, "connection");
    await expectRecovery(t, open.value);
  }, onServer);
}

withOneConnection("a killed transaction's statements never reach the connection that replaces it", async (t) => {
  const { db } = await t.connect({ poolSize: 2 }), { server } = t;
  const [victim, bystander] = await Promise.all([1, 2].map(() => hold(db, server.idOf)));
  const queued = db.transaction((tx) => add(tx, 1));
  await ids(bystander.tx);
  await server.kill(victim.value);
  assertEquals((await failure(add(victim.tx, 2))).kind, "connection");
  await assertRejects(() => add(victim.tx, 3), TransactionError);
  await assertRejects(() => victim.finish(), TransactionError);
  await queued;
  await bystander.finish((tx) => add(tx, 4));
  assertEquals(await ids(db), [1, 4]);
}, ({ pooled }) => pooled);
