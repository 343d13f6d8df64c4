import { assertEquals, assertInstanceOf, assertRejects, assertStrictEquals } from "@std/assert";
import {
  database,
  deleteFrom,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  QueryError,
  select,
  sql,
  TransactionError,
  update,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const oops = new Error("Oops");
const withNotes = (title, body, only) => onEveryDriver(title, (t) => t.run(CREATE_NOTE).then(() => body(t)), only);
const addAndThrow = (id) => (tx) => add(tx, id).then(() => Promise.reject(oops));

withNotes("transaction commits, rolls back, and nests as savepoints", async ({ db }) => {
  assertEquals(await db.transaction((tx) => add(tx, 1).then(() => "result")), "result");
  assertStrictEquals(await failure(db.transaction(addAndThrow(2))), oops);
  assertStrictEquals(
    await failure(db.transaction(() => {
      throw oops;
    })),
    oops,
  );
  await db.transaction(async (tx) => {
    await tx.transaction(async (inner) => {
      await add(inner, 3);
      assertStrictEquals(await failure(inner.transaction(addAndThrow(4))), oops);
      await inner.transaction((innermost) => add(innermost, 5));
    });
    await failure(
      tx.transaction((inner) => inner.transaction((innermost) => add(innermost, 6)).then(() => Promise.reject(oops))),
    );
    assertEquals((await failure(tx.transaction((inner) => add(inner, 1)))).kind, "unique");
    await add(tx, 7);
  });
  assertEquals(await ids(db), [1, 3, 5, 7]);

  for (
    const options of [{ isolation: "snapshot; drop table note" }, { retries: -1 }, { readonly: true }, {
      readOnly: "false",
    }]
  ) {
    await assertRejects(() => db.transaction((tx) => add(tx, 8), options), InvalidValueError);
  }
  await assertRejects(() => db.transaction({}), InvalidSqlError, "function");
  await db.transaction(async (tx) => {
    for (const options of [{ isolation: "serializable" }, { readOnly: true }, { retries: 1 }]) {
      await assertRejects(() => tx.transaction((inner) => add(inner, 8), options), TransactionError, "outermost");
    }
  });
  assertEquals(await ids(db), [1, 3, 5, 7]);
});

withNotes("readOnly refuses writes, for that transaction alone", async ({ connect }) => {
  const { db } = await connect({ poolSize: 1 });
  await assertRejects(() => db.transaction((tx) => add(tx, 1), { readOnly: true }), QueryError);
  await add(db, 2);
  assertEquals(await db.transaction(ids, { readOnly: true, isolation: "serializable" }), [2]);
  await db.transaction((tx) => add(tx, 3));
  assertEquals(await ids(db), [2, 3]);
});

withNotes("isolation decides what a transaction sees of others", async ({ db: other, connect, dialect }) => {
  const { db } = await connect({ poolSize: 1 });
  let next = 0;
  const seesCommits = (isolation) =>
    db.transaction(async (tx) => {
      const before = await ids(tx);
      await add(other, next++);
      return (await ids(tx)).length > before.length;
    }, { isolation });
  const seen = [];
  for (const level of ["repeatable read", undefined, "read committed", undefined]) seen.push(await seesCommits(level));
  assertEquals(seen, [false, dialect === "postgres", true, dialect === "postgres"]);
}, onServer);

withNotes("statements that are not awaited run in order, inside the transaction", async ({ db }) => {
  const seen = await db.transaction((tx) => Promise.all([add(tx, 1), ids(tx), add(tx, 2), ids(tx)]));
  assertEquals([seen[1], seen[3]], [[1], [1, 2]]);
  await db.transaction((tx) => void [add(tx, 3), tx.transaction((inner) => add(inner, 4)), add(tx, 5)]);
  assertEquals(await ids(db), [1, 2, 3, 4, 5]);

  // However far the strays have come when the callback throws, none of them lands outside.
  for (let ticks = 0; ticks < 40; ticks++) {
    let strays;
    await failure(db.transaction(async (tx) => {
      strays = [tx.transaction((inner) => add(inner, 6)), add(tx, 7), tx.transaction((inner) => add(inner, 8))].map(
        failure,
      );
      for (let i = 0; i < ticks; i++) await null;
      throw oops;
    }));
    await Promise.all(strays);
    assertEquals(await db.transaction(ids), [1, 2, 3, 4, 5]);
  }
});

withNotes("sibling savepoints take turns, and one's failure undoes no other's work", async ({ db }) => {
  await db.transaction(async (tx) => {
    const outcomes = await Promise.allSettled([
      tx.transaction((inner) => add(inner, 1).then(() => add(inner, 2))),
      tx.transaction(addAndThrow(3)),
      add(tx, 4),
      tx.transaction((inner) => add(inner, 5).then(() => add(inner, 1))),
      tx.transaction((inner) => add(inner, 6)),
    ]);
    assertEquals(outcomes.map(({ status }) => status === "fulfilled"), [true, false, true, false, true]);
  });
  assertEquals(await ids(db), [1, 2, 4, 6]);
});

withNotes("on one connection, callers wait their turn and join no transaction", async ({ connect }) => {
  const { db, driver } = await connect({ poolSize: 1 });
  const open = await hold(db, (tx) => add(tx, 1));
  const waiting = [
    add(db, 2),
    db.transaction((tx) => add(tx, 3).then(() => ids(tx))),
    add(database(driver), 4),
    ids(db),
  ];
  assertEquals(await ids(open.tx), [1]);
  assertStrictEquals(await failure(open.finish(() => Promise.reject(oops))), oops);
  const [, inside, , after] = await Promise.all(waiting);
  assertEquals([inside, after], [[2, 3], [2, 3, 4]]);
});

withNotes("waitTimeoutMs ends a wait for a transaction, and never one for a statement", async ({ connect }) => {
  const { db } = await connect({ poolSize: 1, waitTimeoutMs: 1 });
  await assertRejects(() => db.transaction((tx) => add(tx, 1).then(() => add(db, 2))), TransactionError, "tx");
  await assertRejects(() => db.transaction(() => db.transaction(ids)), TransactionError, "tx");
  await assertRejects(() => db.transaction((tx) => tx.transaction(() => ids(tx))), TransactionError, "tx");
  await Promise.all(Array.from({ length: 50 }, (_, i) => add(db, 10 + i)));
  assertEquals(await ids(db), Array.from({ length: 50 }, (_, i) => 10 + i));
});

withNotes("a handle is refused after its end", async ({ db }) => {
  const handles = [await db.transaction((tx) => tx)];
  await failure(db.transaction((tx) => (handles.push(tx), Promise.reject(oops))));
  await db.transaction(async (tx) => {
    handles.push(await tx.transaction((inner) => inner));
    for (const handle of handles) {
      for (const use of [ids, (old) => add(old, 1), (old) => old.transaction(ids)]) {
        await assertRejects(() => use(handle), TransactionError, "ended");
      }
    }
  });
  assertEquals(await ids(db), []);
});

withNotes("a swallowed error commits the rest, or fails the commit: it never loses work silently", async (t) => {
  let second;
  const swallowing = (more) =>
    t.db.transaction(async (tx) => {
      await add(tx, 1);
      await failure(add(tx, 1));
      if (more) second = await failure(add(tx, 2));
    });
  if (t.dialect !== "postgres") return assertEquals(await swallowing(true).then(() => ids(t.db)), [1, 2]);
  for (const more of [false, true]) {
    assertEquals(
      (await assertRejects(() => swallowing(more), TransactionError)).cause
        .kind,
      "unique",
    );
  }
  assertInstanceOf(second, TransactionError);
  assertEquals(await ids(t.db), []);
});

withNotes("a commit that the server turns into a rollback is a TransactionError", async ({ db, handle }) => {
  const spoil = (tx) => add(tx, 1).then(() => failure(handle.query("select 1 / 0")));
  await assertRejects(() => db.transaction(spoil), TransactionError, "rolled");
  assertEquals(await ids(db), []);
}, ({ dialect, pooled }) => dialect === "postgres" && !pooled);

withNotes("nothing runs after the database has ended the transaction", async ({ db, pick, run }) => {
  const enders = pick({
    postgres: ["rollback", "commit"],
    mysql: ["rollback", "create table other (id integer)"],
    sqlite: ["insert or rollback into note values (1)", "commit"],
  });
  for (const [at, ender] of enders.entries()) {
    for (const within of [(tx, work) => work(tx), (tx, work) => failure(tx.transaction(work))]) {
      await run("delete from note", "drop table if exists other");
      await assertRejects(() =>
        db.transaction(async (tx) => {
          await add(tx, 1);
          await within(tx, (inner) => failure(inner.execute(sql.raw(ender))));
          await assertRejects(() => add(tx, 2), TransactionError);
        }), TransactionError);
      assertEquals(await db.transaction(ids), at ? [1] : []);
    }
  }
});

withNotes("a failed commit leaves nothing open", async ({ connect, run }) => {
  await run("create table late (id integer references note deferrable initially deferred)");
  const { db } = await connect({ poolSize: 1 });
  const dangling = (tx) => add(tx, 1).then(() => tx.execute(sql`insert into late values (${2})`));
  assertEquals((await assertRejects(() => db.transaction(dangling), QueryError)).kind, "foreignKey");
  await db.transaction((tx) => add(tx, 3));
  assertEquals(await ids((await connect()).db), [3]);
}, ({ dialect }) => dialect !== "mysql");

withNotes("a transaction cannot be begun by hand on a pool", async ({ db }) => {
  for (const text of ["begin", " START  TRANSACTION", "/* job */ -- nightly\nbegin"]) {
    await assertRejects(() => db.execute(sql.raw(text)), TransactionError, "db.transaction");
  }
}, ({ pooled }) => pooled);

withNotes("retries rerun the loser of a deadlock, even if it swallowed the error", async ({ db, connect, run }) => {
  await run("insert into note values (1), (2)");
  const other = (await connect()).db;
  const lock = (tx, id) => tx.selectOne(select(note.id).from(note).where(note.id, isEqualTo(id)).forUpdate());
  const locked = [Promise.withResolvers(), Promise.withResolvers()];
  const errors = [];
  let runs = 0;
  await Promise.all([db, other].map((each, i) =>
    each.transaction(async (tx) => {
      const first = runs++ < 2;
      if (first) await lock(tx, 1 + i);
      locked[i].resolve();
      await locked[1 - i].promise;
      await lock(tx, 2 - i).catch((error) => errors.push(error.kind));
      await add(tx, 10 + i);
    }, { retries: 1 })
  ));
  assertEquals([runs, errors, await ids(db)], [3, ["deadlock"], [1, 2, 10, 11]]);
}, onServer);

withNotes("retries are bounded, and only for collisions", async ({ db, connect, run, dialect }) => {
  await run("insert into note values (0)");
  const other = (await connect()).db;
  const bump = update(note).set(note.id).equalTo(sql`id + 1`);
  let runs = 0;
  const colliding = (collisions) => async (tx) => {
    await ids(tx);
    if (runs++ < collisions) await other.execute(bump);
    await tx.execute(bump);
  };
  await assertRejects(() => db.transaction((tx) => (runs++, add(tx, 0)), { retries: 5 }), QueryError);
  assertEquals(runs, 1);
  // MySQL updates the newest row, and so has no such collision.
  if (dialect === "mysql") return;
  for (const retries of [undefined, 2]) {
    runs = 0;
    const error = await failure(db.transaction(colliding(9), { isolation: "serializable", retries }));
    assertEquals([error.kind, runs], ["serialization", 1 + (retries ?? 0)]);
  }
  runs = 0;
  await db.transaction(colliding(2), { isolation: "serializable", retries: 2 });
  assertEquals([runs, await ids(db)], [3, [7]]);
}, ({ place }) => place !== "pglite");

withNotes("cache answers a repeated select until the next write", async ({ connect, dialect }) => {
  let selects = 0;
  const { db } = await connect({ onQuery: (event) => selects += event.sql.startsWith("select") });
  const sent = async (work) => {
    const before = selects;
    await work();
    return selects - before;
  };
  const twice = (tx, query) => sent(() => Promise.all([tx.selectMany(query), tx.selectMany(query)]));
  const byId = (id) => select(note.id).from(note).where(note.id, isEqualTo(id));
  await db.transaction(async (tx) => {
    assertEquals([await twice(tx, byId(1)), await twice(tx, byId(2)), await twice(tx, byId(1))], [1, 1, 0]);
    assertEquals(await twice(tx, sql`select id from note`), 2);
    if (dialect !== "sqlite") {
      assertEquals(await twice(tx, byId(1).forUpdate()), 2);
    }
    assertEquals(await ids(tx), []);
    await add(tx, 1);
    assertEquals(await ids(tx), [1]);
    await failure(tx.transaction(async (inner) => {
      await add(inner, 2);
      assertEquals(await ids(inner), [1, 2]);
      throw oops;
    }));
    assertEquals(await ids(tx), [1]);
    await tx.execute(deleteFrom(note).allRows());
    assertEquals(await ids(tx), []);
  }, { cache: true });
  await db.transaction(async (tx) => {
    assertEquals(await twice(tx, byId(1)), 2);
    for (const _ of [1, 2]) {
      assertEquals(await tx.transaction((inner) => twice(inner, byId(1)), { cache: true }), 1);
    }
  });
});
