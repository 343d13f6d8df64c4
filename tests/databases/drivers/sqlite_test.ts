import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { promisify } from "node:util";
import { assertEquals, assertRejects } from "@std/assert";
import { database, insertInto, QueryError, readCursor, select, sql, sqliteDriver } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const onFile = ({ name }) => /^(node:|bun:|better-)sqlite/.test(name);
const readAll = (db, query) => Array.fromAsync(readCursor(db, query));

onEveryDriver("readCursor throws at a row that fails, and never ends early", async ({ db, run }) => {
  await run(CREATE_NOTE, "insert into note values (-9223372036854775808), (1), (2)");
  const overflowing = sql`select abs(id) as size from note where id < ${5} order by id desc; `;
  assertEquals((await assertRejects(() => readAll(db, overflowing), QueryError)).cause.message, "integer overflow");
  const sorted = sql`select id from note where id > ${0} order by -id -- the last is first`;
  assertEquals(await readAll(db, sorted), [{ id: 2 }, { id: 1 }]);
}, onFile);

onEveryDriver("readCursor throws on a locked file", async ({ db, run, handle, address }) => {
  await run("pragma journal_mode = delete", CREATE_NOTE, "insert into note values (1)");
  const locker = new handle.constructor(address), everything = select(note.id).from(note);
  locker.exec("begin exclusive");
  assertEquals((await failure(readAll(db, everything))).kind, "serialization");
  locker.close();
  assertEquals(await readAll(db, everything), [{ id: 1 }]);
}, onFile);

onEveryDriver(
  "only the rerun of a transaction that failed to write takes the lock first",
  async ({ run, connect, db: other }) => {
    await run(CREATE_NOTE);
    const begins = [],
      { db } = await connect({ onQuery: (event) => /^begin/.test(event.sql) && begins.push(event.sql) });
    await db.execute(sql`pragma busy_timeout = 5000`);
    const writer = await hold(other, (tx) => add(tx, 1));
    assertEquals(await db.transaction(ids, { retries: 3 }), []);
    await db.transaction(async (tx) => {
      if (!(await ids(tx)).length) await writer.finish();
      await add(tx, 2);
    }, { retries: 1 });
    assertEquals([begins, await ids(db)], [["begin", "begin", "begin immediate"], [1, 2]]);
  },
  onFile,
);

onEveryDriver("four processes read and then write one file, and none fails", async ({ db, run, address }) => {
  await run(CREATE_NOTE, "insert into note values (0)");
  const program = `import { DatabaseSync } from "node:sqlite";
    import { database, sql, sqliteDriver } from ${JSON.stringify(import.meta.resolve("../../../mod.ts"))};
    const file = new DatabaseSync(${JSON.stringify(address)});
    file.exec("pragma busy_timeout = 60000; pragma synchronous = off");
    const db = database(sqliteDriver(file));
    for (let i = 0; i < 150; i++) {
      await db.transaction(async (tx) => {
        const { id } = await tx.selectOne(sql\`select id from note\`);
        await new Promise((resolve) => setTimeout(resolve));
        await tx.execute(sql\`update note set id = \${id + 1}\`);
      }, { retries: 1 });
    }`;
  await Promise.all([1, 2, 3, 4].map(() => promisify(execFile)(process.execPath, ["eval", program])));
  assertEquals(await ids(db), [600]);
}, ({ name }) => name === "node:sqlite");

onEveryDriver(
  "a rollback that fails is made up for before the connection is used again",
  async ({ driver, run, connect }) => {
    await run(CREATE_NOTE);
    const failing = new Set(), real = driver.connect(true);
    const query = (given) =>
      failing.delete(given.sql) ? Promise.reject(new Error("disk I/O error")) : real.query(given);
    const db = database({ ...driver, connect: () => ({ query }) });
    failing.add("rollback");
    await failure(db.transaction((tx) => add(tx, 1).then(() => add(tx, 1))));
    await add(db, 2);
    failing.add("pragma query_only = off");
    await db.transaction(ids, { readOnly: true });
    await add(db, 3);
    assertEquals([failing.size, await ids((await connect()).db)], [0, [2, 3]]);
  },
  onFile,
);

onEveryDriver(
  "a batch joins a transaction that was opened by hand, and its failure ends no more than itself",
  async (t) => {
    await t.run(CREATE_NOTE, "begin", "insert into note values (1)");
    const adding = (...list) => t.db.batch(list.map((id) => insertInto(note).values({ id })));
    await adding(2, 3);
    assertEquals((await failure(adding(4, 1))).kind, "unique");
    assertEquals(await ids(t.db), [1, 2, 3]);
    await t.run("rollback");
    assertEquals(await ids(t.db), []);
  },
  onFile,
);

onEveryDriver("the libsql package is given a lone blob or null safely", async () => {
  // It comes with @libsql/client.
  const Libsql = createRequire(new URL("../../platforms/package.json", import.meta.url))("libsql");
  const handle = new Libsql(":memory:"), db = database(sqliteDriver(handle));
  for (const given of [Uint8Array.of(1, 0, 2), null]) {
    const echo = sql`select hex(${given}) as digits`, expected = [{ digits: given ? "010002" : "" }];
    assertEquals([await db.selectMany(echo), await readAll(db, echo)], [expected, expected]);
  }
  handle.close();
}, ({ name }) => name === "libSQL file");
