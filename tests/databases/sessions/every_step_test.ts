/** Each kind of call is run again and again: its first statement fails, then its second, and so on to the last. */
import { assert, assertEquals, assertGreater, assertStrictEquals } from "@std/assert";
import { database, insertInto, readCursor, select, sql, writeChunks } from "../../../mod.ts";
import { add, CREATE_NOTE, ids, note } from "../support/notes.ts";
import { throughProxy } from "../support/proxy.ts";
import { onServer, until } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const reason = new Error("No longer wanted"), undo = new Error("Undo");
const records = (...list) => list.map((id) => ({ id }));
const inOrder = select(note.id).from(note).orderBy(note.id);

/** The table holds 0 before each call. `stored` is what a call has added if it succeeds, and `kept` if it fails. */
const CALLS = {
  "a write": (db, options, outcome) => (outcome.stored = [1], add(db, 1, options)),
  "a transaction"(db, options, outcome) {
    outcome.stored = [1, 2];
    return db.transaction((tx) => add(tx, 1).then(() => add(tx, 2)), { ...options, isolation: "serializable" });
  },
  "a transaction that only reads": (db, options) => db.transaction(ids, { ...options, readOnly: true }),
  savepoints: (db, options, outcome) =>
    db.transaction(async (tx) => {
      await add(tx, 1);
      const second = await tx.transaction((inner) => add(inner, 2)).then(() => [2], () => []);
      await tx.transaction((inner) => add(inner, 3).then(() => Promise.reject(undo))).catch(() => {});
      await add(tx, 4);
      outcome.stored = [1, ...second, 4];
    }, options),
  "a split insert"(db, options, outcome) {
    outcome.stored = [1, 2, 3];
    return db.execute(insertInto(note).values(records(1, 2, 3)), options);
  },
  async "a cursor"(db, options) {
    assertEquals(await Array.fromAsync(readCursor(db, inOrder, options)), records(0));
  },
  writeChunks(db, options, outcome) {
    // The first chunk takes two statements, and the second only one.
    const all = [1, 2, 3, 4],
      onProgress = (written) => Object.assign(outcome, { kept: all.slice(0, written), stored: all });
    outcome.stored = all.slice(0, 3);
    return writeChunks(db, note, records(...all), { ...options, size: 3, onProgress });
  },
  batch(db, options, outcome) {
    outcome.stored = [1, 2];
    return db.batch([inOrder, insertInto(note).values({ id: 1 }), insertInto(note).values({ id: 2 })], options);
  },
};

/** Each stands in for one statement. `send()` runs the real one, and `send(other)` another in its place. */
const FAULTS = {
  "an error": ({ send }) => send({ sql: "select * from no_such_table", values: [] }),
  "an abort before the server acts": ({ send, abort }) => (abort(), send()),
  "an abort after the server acts": async ({ send, abort }) => [await send(), abort()][0],
};

const CUTS = {
  "a cut before the server acts": ({ send, proxy, text }) => (proxy.cutBefore(text), send()),
  async "a cut after the server acts"({ send, proxy }) {
    await send();
    proxy.cutLastUsed();
    throw Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" });
  },
};

/** Wraps a real driver, so that statement number `step` meets `fault`. `log` counts statements and loans. */
function failingAt(driver, step, fault, log) {
  const attempt = (query, send) => log.statements++ === step ? fault(query, send) : send();
  async function connect(pinned) {
    const real = await driver.connect(pinned), loan = { releases: 0, canRelease: !!real.release };
    log.loans.push(loan);
    async function* stream(query) {
      const batches = (async function* () {
        yield* real.stream(query);
      })();
      try {
        yield await attempt(query, (other) => other ? real.query(other) : batches.next().then(({ value }) => value));
        yield* batches;
      } finally {
        await batches.return();
      }
    }
    return {
      ...real,
      query: (query) => attempt(query, (other = query) => real.query(other)),
      stream: real.stream && stream,
      release: real.release && ((broken) => (loan.releases++, real.release(broken))),
    };
  }
  return { ...driver, connect };
}

/** Whether a connection of `db` is inside a transaction. On a server, `observer` looks at them all. */
async function hasOpenTransaction({ db, handle }, { db: observer, name, dialect }) {
  if (name === "PGlite") return handle.isInTransaction();
  if (dialect === "sqlite") return !!(handle.isTransaction ?? handle.inTransaction);
  if (dialect === "mysql") return !!+(await db.selectOne(sql`select @@in_transaction as open`)).open;
  return !!await observer.selectOne(sql`select 1 from pg_stat_activity
    where datname = current_database() and state like 'idle in transaction%' limit 1`);
}

/** Runs `call` with one fault, checks all that must then hold, and says whether the call came as far as `step`. */
async function failOnce(t, connection, call, fault, step, label) {
  await t.run("delete from note", "insert into note values (0)");
  const controller = new AbortController(), log = { statements: 0, loans: [] }, outcome = { stored: [], kept: [] };
  // A client sends no text to run a statement that it has prepared.
  const textOf = (query) => query.values.length ? "" : query.sql;
  const inject = (query, send) =>
    fault({ send, abort: () => controller.abort(reason), proxy: t.proxy, text: textOf(query) });
  const db = database(failingAt(connection.driver, step, inject, log), { maxParameters: 2 });

  const error = await call(db, { signal: controller.signal }, outcome).then(() => undefined, (error) => error);
  const reached = log.statements > step;
  if (!reached) assertStrictEquals(error, undefined, label);
  if (error && !error.mayHaveCommitted) {
    const expected = controller.signal.aborted ? error === reason : /^(Query|Transaction)Error$/.test(error.name);
    assert(expected, `${label}: ${error.stack}`);
  }
  if (error?.rowsWritten !== undefined) assertEquals(error.rowsWritten, outcome.kept.length, label);

  await until(() => log.loans.every(({ releases, canRelease }) => releases || !canRelease));
  const isGone = reached && Object.values(CUTS).includes(fault) && !t.pooled;
  if (!isGone) {
    // A pool may learn only by trying that a connection has been cut.
    await ids(connection.db).catch((error) => assertEquals(error.kind, "connection", label));
    await add(connection.db, 99);
    await until(async () => !await hasOpenTransaction(connection, t));
  }
  assert(log.loans.every(({ releases }) => releases < 2), `${label}: a connection was given back twice`);

  const allowed = !error ? [outcome.stored] : error.mayHaveCommitted ? [outcome.stored, outcome.kept] : [outcome.kept];
  const found = await ids(t.db), after = isGone ? [] : [99];
  assert(
    allowed.some((added) => `${[0, ...added, ...after]}` === `${found}`),
    `${label}: found ${found} after ${error}`,
  );
  return { reached, isGone };
}

async function failEveryStep(t, faults, poolSize) {
  await t.run(CREATE_NOTE);
  let connection = await t.connect({ poolSize });
  for (const [callName, call] of Object.entries(CALLS)) {
    for (const [faultName, fault] of Object.entries(faults)) {
      let step = 0;
      for (;; step++) {
        const { reached, isGone } = await failOnce(
          t,
          connection,
          call,
          fault,
          step,
          `${callName}, ${faultName}, ${step}`,
        );
        if (!reached) break;
        if (!isGone) continue;
        await connection.close();
        connection = await t.connect({ poolSize });
      }
      assertGreater(step, 0);
    }
  }
}

const hasTransactions = ({ name }) => !/D1|libSQL server/.test(name);

onEveryDriver(
  "every step of every call fails once, by an error and by an abort",
  (t) => failEveryStep(t, FAULTS, 2),
  hasTransactions,
);

onEveryDriver(
  "every step of every call loses its connection once",
  throughProxy((t) => failEveryStep(t, CUTS, 2)),
  onServer,
);

onEveryDriver(
  "every step of every call loses the only connection of a pool once",
  throughProxy((t) => failEveryStep(t, CUTS, 1)),
  (target) => onServer(target) && target.pooled,
);
