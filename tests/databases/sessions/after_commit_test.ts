import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { InvalidSqlError, QueryError, TransactionError } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids } from "../support/notes.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase } = databaseSuite();
const oops = new Error("Oops");
const deadlock = () => new QueryError("Deadlock", { kind: "deadlock", sql: "select 1" });

/** Gives the body a database with one connection, a `log`, and `note(tx, word)`, which logs after the commit. */
function withLog(title, body) {
  onEachDatabase(title, async ({ run, connect }) => {
    await run(CREATE_NOTE);
    const { db } = await connect({ poolSize: 1 }), log = [];
    await body({ db, log, note: (tx, word) => tx.afterCommit(() => log.push(word)) });
  });
}

withLog("callbacks run in order after the outermost commit, and may use the connection", async ({ db, log, note }) => {
  const result = await db.transaction(async (tx) => {
    tx.afterCommit(async () => log.push(await ids(db)));
    await tx.transaction(async (inner) => {
      await add(inner, 1);
      note(inner, "inner");
      note(tx, "outer");
    });
    note(tx, "last");
    log.push("end");
    return "result";
  });
  assertEquals([result, log], ["result", ["end", [1], "inner", "outer", "last"]]);
});

withLog("a rollback drops its callbacks, and those of the savepoints in it", async ({ db, log, note }) => {
  await failure(db.transaction((tx) => note(tx, "rolled back").then(() => Promise.reject(oops))));
  await db.transaction(async (tx) => {
    await failure(tx.transaction(async (inner) => {
      await inner.transaction((innermost) => note(innermost, "released, then undone"));
      note(inner, "undone");
      note(tx, "kept");
      throw oops;
    }));
  });
  let runs = 0;
  await db.transaction((tx) => note(tx, ++runs).then(() => runs < 3 && Promise.reject(deadlock())), { retries: 2 });
  assertEquals(log, ["kept", 3]);
});

withLog("what a callback throws rejects the transaction, which stays committed and is not run again", async (t) => {
  const first = deadlock();
  const error = await failure(t.db.transaction(async (tx) => {
    await add(tx, 1);
    for (const thrown of [first, oops]) tx.afterCommit(() => Promise.reject(thrown));
    t.note(tx, "still runs");
  }, { retries: 3 }));
  assertStrictEquals(error, first);
  assertEquals([t.log, await ids(t.db)], [["still runs"], [1]]);
});

withLog("outside a transaction a callback runs at once, and after one it is refused", async ({ db, log, note }) => {
  note(db, "now");
  assertEquals(log, ["now"]);
  assertStrictEquals(await failure(db.afterCommit(() => Promise.reject(oops))), oops);
  await assertRejects(() => db.afterCommit("soon"), InvalidSqlError, "function");
  const ended = await db.transaction((tx) => tx);
  await assertRejects(() => note(ended, "late"), TransactionError, "ended");
});
