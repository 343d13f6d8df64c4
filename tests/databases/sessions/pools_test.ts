import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { sql, TransactionError } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids } from "../support/notes.ts";
import { observe, onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const pools = (target) => onServer(target) && target.pooled;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const onVersion3 = ({ name }) => name === "postgres.js 3";

onEveryDriver("waitTimeoutMs ends a wait for a pool that idle transactions hold", async ({ run, connect }) => {
  await run(CREATE_NOTE);
  const { db } = await connect({ poolSize: 3, waitTimeoutMs: 20 });
  const open = await Promise.all(times(3, (i) => hold(db, (tx) => add(tx, i))));
  for (const mistake of [() => add(db, 10), () => db.transaction((tx) => add(tx, 11))]) {
    const error = await failure(mistake());
    assert(error instanceof TransactionError);
    assertStringIncludes(error.message, "tx");
  }
  for (const each of open) await each.finish();
  assertEquals(await ids(db), [0, 1, 2]);
}, pools);

onEveryDriver(
  "a pool is waited for while its transactions work, or if no limit is given",
  async ({ run, connect, pick }) => {
    await run(CREATE_NOTE);
    const slow = pick({ postgres: sql`select pg_sleep(0.2)`, mysql: sql`select sleep(0.2)` });
    const limited = (await connect({ poolSize: 2, waitTimeoutMs: 20 })).db;
    await Promise.all([...times(3, () => limited.transaction((tx) => tx.selectOne(slow))), add(limited, 1)]);

    const { db } = await connect({ poolSize: 2 });
    await Promise.all([...times(2, () => db.transaction(() => pause(100))), add(db, 2)]);
    assertEquals(await ids(db), [1, 2]);
  },
  pools,
);

for (const settings of [{}, { max_pipeline: 1 }, { max_pipeline: 0 }]) {
  onEveryDriver(`a burst of reads leaves no transaction open, with ${JSON.stringify(settings)}`, async (t) => {
    await t.run(CREATE_NOTE);
    const { db } = await t.connect({ poolSize: 10, settings });
    const read = () => db.selectOne(sql`select 1 as one`);
    // With ten connections open, a thousand reads fill every pipeline, just as the transactions begin.
    await Promise.all(times(10, read));
    await Promise.all([
      ...times(1000, read),
      ...times(3, (i) => db.transaction((tx) => add(tx, 100 + i))),
      ...times(500, read),
    ]);
    await Promise.all(times(100, (i) => add(db, i)));
    assertEquals(await ids(t.db), times(103, (i) => i));
  }, onVersion3);
}

onEveryDriver("with max_pipeline 0, a transaction rolls back, and fails whole if it is killed", async (t) => {
  await t.run(CREATE_NOTE);
  const server = await observe(t);
  for (const poolSize of [1, 2]) {
    const { db } = await t.connect({ poolSize, settings: { max_pipeline: 0, backoff: () => 0 } });
    assertEquals((await failure(db.transaction((tx) => add(tx, 1).then(() => add(tx, 1))))).kind, "unique");
    const open = await hold(db, (tx) => add(tx, 2).then(() => server.idOf(tx)));
    await server.kill(open.value);
    assertEquals((await failure(open.finish((tx) => add(tx, 3)))).kind, "connection");
    assertEquals(await db.transaction(ids), []);
  }
}, onVersion3);

onEveryDriver("waitTimeoutMs never ends a wait for a batch, which needs nobody's help to finish", async (t) => {
  await t.run(CREATE_NOTE);
  const { db } = await t.connect({ poolSize: 1, waitTimeoutMs: 5 });
  const pause = t.pick({ postgres: sql`select pg_sleep(0.1)`, mysql: sql`select sleep(0.1)` });
  const [, found] = await Promise.all([db.batch([pause, sql`insert into note values (1)`]), ids(db)]);
  assertEquals(found, [1]);
}, onServer);

onEveryDriver("a hand-written begin commits nothing of the transaction that it is in", async ({ run, connect }) => {
  await run(CREATE_NOTE);
  const { db } = await connect({ poolSize: 1 });
  const error = await failure(db.transaction(async (tx) => {
    await add(tx, 1);
    await tx.execute(sql`begin`);
  }));
  assert(error instanceof TransactionError);
  assertEquals(await ids(db), []);
});
