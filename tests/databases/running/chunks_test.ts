import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  database,
  deleteFrom,
  excluded,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  isIn,
  QueryError,
  select,
  writeChunks,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, CREATE_MEMBER, member, upTo, withEmails } from "../support/batches.ts";

const { onEachDatabase } = databaseSuite();

const insertAll = (chunk) => insertInto(member).values(chunk);
const stored = async (db) =>
  (await db.selectMany(select(member.email, member.visits).from(member).orderBy(member.email)))
    .map(({ email, visits }) => email + visits);

class Visitor {
  #email;
  constructor(email) {
    this.#email = email;
  }
  get email() {
    return this.#email;
  }
  get visits() {
    return 3;
  }
}

onEachDatabase("writeChunks runs any write of each chunk, and counts the records", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(insertAll(withEmails("b", "d")));
  const records = [..."abcde"].map((email) => ({ email, visits: 1 })), progress = [];
  const options = { size: 2, onProgress: (count) => progress.push(count) };
  const skip = (chunk) => insertAll(chunk).onConflict(member.email).doNothing();
  assertEquals([await writeChunks(db, skip, records, options), progress], [5, [2, 4, 5]]);
  assertEquals(await stored(db), ["a1", "b0", "c1", "d0", "e1"]);

  const upsert = (chunk) => insertAll(chunk).onConflict(member.email).doUpdate({ visits: excluded(member.visits) });
  assertEquals(await writeChunks(db, upsert, records), 5);
  const remove = (chunk) => deleteFrom(member).where(member.email, isIn(chunk));
  assertEquals(await writeChunks(db, remove, new Set("aaezz"), { size: 2 }), 3);
  assertEquals(await writeChunks(db, remove, []), 0);
  assertEquals(await stored(db), ["b1", "c1", "d1"]);
});

onEachDatabase("a failure of a chunk's write says how many records are in", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const error = await assertDuplicate(() => writeChunks(db, insertAll, withEmails(..."abca"), { size: 2 }));
  assertEquals([error.rowsWritten, error.mayHaveCommitted, await stored(db)], [2, false, ["a0", "b0"]]);
  for (const notWrite of [() => undefined, () => select(member.id).from(member)]) {
    assertEquals((await assertRejects(() => writeChunks(db, notWrite, [1]), InvalidSqlError, "write")).rowsWritten, 0);
  }
});

onEachDatabase("writeChunks reads getters, and never writes a reused object's last state", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await writeChunks(db, member, [new Visitor("a"), new Visitor("b")]);
  await writeChunks(db, insertAll, [new Visitor("c"), new Visitor("d")]);
  function* reusing(record) {
    for (const email of "ef") yield Object.assign(record, { email });
  }
  await assertRejects(() => writeChunks(db, insertAll, reusing(new (class {})())), InvalidValueError, "twice");
  await writeChunks(db, insertAll, reusing({}));
  assertEquals(await stored(db), ["a3", "b3", "c3", "d3", "e0", "f0"]);
});

onEachDatabase("writeChunks says when the next chunk may have committed", async ({ db, driver, run }) => {
  await run(CREATE_MEMBER);
  const losingAnswer = database({
    ...driver,
    async connect(pinned) {
      const connection = await driver.connect(pinned);
      return {
        release: (broken) => connection.release?.(broken),
        async query(query) {
          const result = await connection.query(query);
          if (query.values.includes("m3")) throw Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" });
          return result;
        },
      };
    },
  });
  const records = upTo(6, (n) => ({ email: `m${n}` }));
  const error = await assertRejects(() => writeChunks(losingAnswer, member, records, { size: 2 }), QueryError);
  assertEquals([error.rowsWritten, error.mayHaveCommitted, (await stored(db)).length], [2, true, 4]);
  assertStringIncludes(error.message, "next chunk may");
}, ({ dialect }) => dialect !== "sqlite");
