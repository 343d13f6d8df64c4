import { assert, assertEquals, assertLessOrEqual, assertRejects, assertStringIncludes } from "@std/assert";
import {
  blob,
  countFrom,
  deleteFrom,
  DynamicSqlError,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isGreaterThan,
  isIn,
  isLessThan,
  json,
  QueryError,
  readCursor,
  readPages,
  ResultError,
  select,
  sortColumn,
  sql,
  table,
  text,
  timestamp,
  TransactionError,
  UnsupportedFeatureError,
  update,
  writeChunks,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, collect, upTo } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const source = table("source", { id: integer().primaryKey(), name: text() }), target = source.withName("target");
const record = (id) => ({ id, name: `n${id % 7}` });
// Drivers fetch a thousand rows at a time, so this takes several fetches.
const ROWS = upTo(2500, record);
const everything = select(source.allColumns()).from(source), inOrder = everything.orderBy(source.id);
const copied = (db) => db.selectMany(select(target.allColumns()).from(target).orderBy(target.id));

/** Makes both tables, and gives a database with one connection, so that whatever keeps it is noticed. */
async function prepare({ run, connect }, rows = ROWS, options = {}) {
  await run(...["source", "target"].map((name) => `create table ${name} (id integer primary key, name {text})`));
  const { db } = await connect({ poolSize: 1, waitTimeoutMs: 20_000, ...options });
  if (rows.length) await db.execute(insertInto(source).values(rows));
  return db;
}

/** Checks that the connection is free, and is in no transaction. */
async function assertFree(db) {
  assertEquals(await db.transaction((tx) => tx.count(countFrom(source))), ROWS.length);
}

async function* flatten(pages) {
  for await (const page of pages) yield* page;
}

onEveryDriver("readCursor gives the rows that selectMany does", async (context) => {
  const db = await prepare(context), other = source.withAlias("other"), keyless = table("source", { name: text() });
  const queries = [
    inOrder,
    inOrder.where(source.id, isLessThan(2001)),
    inOrder.where(source.id, isLessThan(0)),
    inOrder.limit(1200).offset(100),
    select(source.id).from(source).orderBy(source.name.descending(), source.id),
    select(source.id).from(source).orderBy(sortColumn("name"), source.id),
    select(keyless.name).from(keyless).orderBy(keyless.name),
    select(source.id, other.id.as("ID")).from(source).join(other).on(other.id, isIn(1)).orderBy(source.id),
    everything.unionAll(everything).orderBy(source.id),
    countFrom(source),
  ];
  for (const query of queries) {
    assertEquals(await collect(readCursor(db, query)), await db.selectMany(query));
  }
  assertEquals(await collect(readCursor(db, inOrder)), ROWS);

  const byHand = () => collect(readCursor(db, sql`select id, name from source where id > ${2498} order by id`));
  if (context.name === "Bun mysql") {
    await assertRejects(byHand, UnsupportedFeatureError, "select");
  } else assertEquals(await byHand(), ROWS.slice(2498));
});

onEveryDriver("readCursor frees the connection however the loop ends", async (context) => {
  const db = await prepare(context), reason = new Error("Stop");
  for (const last of [1, 1000, 2400]) {
    for await (const { id } of readCursor(db, inOrder)) {
      if (id === last) break;
    }
    await assertFree(db);
  }
  await assertRejects(async () => {
    for await (const _ of readCursor(db, inOrder)) throw reason;
  });
  await readCursor(db, inOrder).return();
  await assertFree(db);

  const missing = table("missing", { id: integer().primaryKey() });
  await assertRejects(() => collect(readCursor(db, select(missing.id).from(missing))), QueryError, "missing");
  const wrong = table("source", { id: integer().primaryKey(), name: integer() });
  await assertRejects(() => collect(readCursor(db, select(wrong.name).from(wrong))), ResultError, "source.name");
  await assertRejects(() => collect(readCursor(db, deleteFrom(source))), InvalidSqlError, "select");
  await assertFree(db);

  // The abort frees it even though the loop never asks for another row.
  const stop = new AbortController(), rows = readCursor(db, inOrder, { signal: stop.signal });
  await rows.next();
  stop.abort(reason);
  await assertFree(db);
  assertEquals(await assertRejects(() => rows.next()), reason);
  assertEquals(await assertRejects(() => readCursor(db, inOrder, { signal: stop.signal }).next()), reason);
  await assertFree(db);
});

onEveryDriver("readCursor gives the first of more rows than memory could hold", async (context) => {
  const db = await prepare(context), [a, b] = [source.withAlias("a"), source.withAlias("b")];
  let seen = 0;
  for await (const _ of readCursor(db, select(source.id).from(source).crossJoin(a).crossJoin(b))) {
    if (++seen === 1500) break;
  }
  assertEquals(seen, 1500);
  await assertFree(db);
}, ({ name }) => name !== "Bun mysql");

onEveryDriver("readCursor works inside a transaction, and ends with it", async (context) => {
  const db = await prepare(context), undo = new Error("Undo");
  let left;
  const error = await assertRejects(() =>
    db.transaction(async (tx) => {
      await tx.execute(deleteFrom(source).where(source.id, isGreaterThan(2200)));
      for await (const _ of readCursor(tx, inOrder)) break;
      assertEquals(await collect(readCursor(tx, inOrder)), ROWS.slice(0, 2200));
      await (left = readCursor(tx, inOrder)).next();
      throw undo;
    })
  );
  assertEquals(error, undo);
  await assertFree(db);
  await assertRejects(() => collect(left), TransactionError);

  await db.transaction(async (tx) => {
    await tx.execute(insertInto(target).values(ROWS[0]));
    await (left = readCursor(tx, inOrder)).next();
  });
  await assertRejects(() => collect(left), TransactionError);
  assertEquals(await copied(db), [ROWS[0]]);
});

onEveryDriver("a write that readCursor streams empties the transaction's cache", async (context) => {
  const db = await prepare(context, ROWS.slice(0, 2));
  await db.transaction(async (tx) => {
    assertEquals(await tx.count(everything), 2);
    assertEquals(await collect(readCursor(tx, sql`delete from source where id = 1 returning id`)), [{ id: 1 }]);
    assertEquals(await tx.count(everything), 1);
  }, { cache: true });
}, ({ name }) => /sqlite|mysql2/.test(name));

onEveryDriver("rows are copied on one connection by pages, or by a cursor in a transaction", async (context) => {
  const db = await prepare(context);
  assertEquals(await writeChunks(db, target, flatten(readPages(db, everything, { size: 700 })), { size: 900 }), 2500);
  assertEquals(await copied(db), ROWS);
  await db.execute(deleteFrom(target));

  const copy = () => db.transaction((tx) => writeChunks(tx, target, readCursor(tx, inOrder), { size: 300 }));
  const refuses = /mysql2|better-sqlite3/.test(context.name);
  if (refuses) await assertRejects(copy, TransactionError, "readPages");
  else assertEquals(await copy(), 2500);
  assertEquals(await copied(db), refuses ? [] : ROWS);
});

onEachDatabase("a statement that waits for its own loop's cursor says what to do", async (context) => {
  const db = await prepare(context, ROWS, { waitTimeoutMs: 20 });
  const error = await assertRejects(
    () => writeChunks(db, target, readCursor(db, inOrder)),
    TransactionError,
    "readPages",
  );
  assertEquals([error.rowsWritten, await copied(db)], [0, []]);
});

onEveryDriver("readCursor feeds writeChunks on another connection, a chunk at a time", async (context) => {
  const db = await prepare(context);
  let read = 0;
  async function* counted() {
    for await (const row of readCursor(db, inOrder)) yield (read++, row);
  }
  const onProgress = (written) => assertEquals(read, written);
  assertEquals(await writeChunks(context.db, target, counted(), { size: 400, onProgress }), 2500);
  assertEquals(await copied(db), ROWS);
}, ({ place }) => place !== "pglite");

onEachDatabase("readCursor tells onQuery of its select, also when left early", async (context) => {
  const events = [], db = await prepare(context, ROWS, { onQuery: (event) => events.push(event) });
  events.length = 0;
  for await (const _ of readCursor(db, inOrder.where(source.id, isGreaterThan(41)))) break;
  const selects = events.filter((event) => event.sql.includes("select"));
  assertEquals(selects.map((event) => [event.values[0], event.error]), [[41, undefined]]);
});

onEachDatabase("readPages reads one page at a time, and lets the loop write", async (context) => {
  const sent = [], db = await prepare(context, ROWS, { onQuery: (event) => sent.push(event.rowCount) });
  const sizes = async (query, size) => (await collect(readPages(db, query, { size }))).map((page) => page.length);
  assertEquals([await sizes(everything, 1000), await sizes(everything, 1250)], [[1000, 1000, 500], [1250, 1250]]);
  assertEquals(await sizes(everything.where(source.id, isLessThan(0)), 5), []);

  sent.length = 0;
  for await (const _ of readPages(db, everything, { size: 10 })) break;
  assertEquals(sent, [11]);

  // Each page takes its own rows out of the select, which would make pages by offset skip some.
  const pending = everything.where(source.name, isGreaterThan("n"));
  await db.transaction(async (tx) => {
    for await (const page of readPages(tx, pending, { size: 600 })) {
      await tx.execute(update(source).set({ name: "done" }).where(source.id, isIn(page.map((row) => row.id))));
    }
  });
  assertEquals(await db.count(pending), 0);

  const stop = new AbortController(), pages = readPages(db, everything, { size: 10, signal: stop.signal });
  await pages.next();
  stop.abort();
  assertEquals(await assertRejects(() => pages.next()), stop.signal.reason);
});

onEachDatabase("writeChunks takes any iterable, and reports each chunk once it is committed", async (context) => {
  const db = await prepare(context, []), progress = [];
  const onProgress = async (written) => progress.push([written, await context.db.count(countFrom(target))]);
  assertEquals(await writeChunks(db, target, ROWS.slice(0, 5), { size: 2, onProgress }), 5);
  assertEquals(await writeChunks(db, target, new Set(ROWS.slice(5, 9)), { size: 2, onProgress }), 4);
  assertEquals(await writeChunks(db, target, [], { onProgress }), 0);
  assertEquals(await writeChunks(db, target, flatten([ROWS.slice(9)]), { onProgress }), 2491);
  assertEquals(progress, [[2, 2], [4, 4], [5, 5], [2, 7], [4, 9], [1000, 1009], [2000, 2009], [2491, 2500]]);
  assertEquals(await copied(db), ROWS);
});

onEachDatabase("writeChunks copies each record as it arrives", async ({ db, run }) => {
  await run("create table log (id integer, at {timestamp}, tags {json}, body {blob})");
  const log = table("log", { id: integer(), at: timestamp(), tags: json(), body: blob() });
  const entry = (id) => ({ id, at: new Date(id), tags: { list: [id] }, body: Uint8Array.of(id) });
  function* reusing() {
    const one = Object.assign(new (class Entry {})(), entry(0));
    while (++one.id <= 3) {
      one.at.setTime(one.body[0] = one.tags.list[0] = one.id);
      yield one;
    }
  }
  await writeChunks(db, log, reusing());
  assertEquals(await db.selectMany(select(log.allColumns()).from(log).orderBy(log.id)), upTo(3, entry));
});

onEachDatabase("a failure of writeChunks says how many rows are in, and closes the source", async (context) => {
  // A chunk of four takes two statements, and must still commit whole.
  const db = await prepare(context, [], { maxParameters: 4 });
  async function failure(ending, options) {
    let closed = false;
    function* records() {
      try {
        yield* ROWS.slice(0, 7);
        yield ending();
        yield* ROWS.slice(8);
      } finally {
        closed = true;
      }
    }
    const error = await assertRejects(() => writeChunks(db, target, records(), { size: 4, ...options }));
    assertEquals([error.rowsWritten, await copied(db), closed], [4, ROWS.slice(0, 4), true]);
    assertStringIncludes(error.message, "4 rows");
    await db.execute(deleteFrom(target));
    return error;
  }
  const throwing = (thrown) => () => {
    throw thrown;
  };

  await assertDuplicate(async () => Promise.reject(await failure(() => ROWS[0])));
  for (const bad of [{ id: "8" }, { id: 8, nickname: "" }, null, 8, [ROWS[7]]]) {
    assert(await failure(() => bad) instanceof InvalidValueError);
  }
  assert(await failure(throwing(new SyntaxError("Bad line"))) instanceof SyntaxError);
  assert(
    await failure(() => ROWS[7], { onProgress: () => Promise.reject(new RangeError("Full")) }) instanceof RangeError,
  );
  for (const thrown of ["text", Object.freeze(new Error("Frozen")), Object.seal(new Error("Sealed"))]) {
    const error = await failure(throwing(thrown));
    assertEquals([error instanceof DynamicSqlError, error.cause], [true, thrown]);
  }

  await assertRejects(() => writeChunks(db, target, ROWS, { size: 0 }), InvalidValueError, "size");
  await assertRejects(() => writeChunks(db, target, ROWS, { onProgress: true }), InvalidValueError, "onProgress");
  for (const records of [ROWS[0], "text", undefined, Promise.resolve(ROWS)]) {
    await assertRejects(() => writeChunks(db, target, records), InvalidValueError, "iterable");
  }
  await assertRejects(() =>
    db.transaction((tx) => writeChunks(tx, target, [...ROWS.slice(0, 4), ROWS[0]], { size: 2 }))
  );
  assertEquals(await copied(db), []);
});

onEachDatabase("an abort stops writeChunks between chunks, and while its source is stalled", async (context) => {
  const db = await prepare(context, []), reason = new Error("Stop");
  let stop = new AbortController();
  const onProgress = (written) => written === 20 && stop.abort(reason);
  const write = (records) => writeChunks(db, target, records, { size: 10, onProgress, signal: stop.signal });
  assertEquals([await assertRejects(() => write(ROWS)), reason.message], [reason, "Stop"]);
  assertEquals(await copied(db), ROWS.slice(0, 20));

  stop = new AbortController();
  const resumed = Promise.withResolvers(), closed = Promise.withResolvers();
  async function* stalling() {
    let given = 0;
    try {
      stop.abort(reason);
      await resumed.promise;
      for (;;) yield record(100 + ++given);
    } finally {
      closed.resolve(given);
    }
  }
  assertEquals(await assertRejects(() => write(stalling())), reason);
  resumed.resolve();
  assertEquals([await closed.promise, await copied(db)], [1, ROWS.slice(0, 20)]);
});

onEveryDriver("a timer can abort a job on a database that never waits for I/O", async (context) => {
  const db = await prepare(context), [a, b] = [source.withAlias("a"), source.withAlias("b")];
  const endless = select(source.id).from(source).crossJoin(a).crossJoin(b), most = 5_000_000;
  let steps = 0;
  const step = () => assertLessOrEqual(++steps, most);
  function* records() {
    for (;;) yield (step(), record(steps));
  }
  const jobs = [(signal) => writeChunks(db, target, records(), { signal }), async (signal) => {
    for await (const _ of readCursor(db, endless, { signal })) step();
  }, async (signal) => {
    // Each page adds the row that makes another.
    for await (const _ of readPages(db, inOrder, { size: 1, signal })) {
      await db.execute(insertInto(source).values(record(2500 + (steps += 100))));
      step();
    }
  }];
  for (const job of jobs) {
    const stop = new AbortController();
    steps = 0;
    setTimeout(() => stop.abort(), 1);
    assertEquals(await assertRejects(() => job(stop.signal)), stop.signal.reason);
  }
}, ({ place }) => place === "sqlite" || place === "pglite");
