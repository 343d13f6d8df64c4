/** Large results are read by compiled code, which must give just what small ones do. */
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { boolean, insertInto, integer, real, ResultError, select, table, text, timestamp } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

const reading = table("reading", {
  id: integer().primaryKey(),
  label: text().nullable(),
  level: real(),
  valid: boolean(),
  taken: timestamp().nullable(),
  cents: integer().withTypeHandler({ toDatabase: ({ cents }) => cents, fromDatabase: (cents) => ({ cents }) }),
});

const ROWS = Array.from({ length: 500 }, (_, id) => ({
  id,
  label: id % 3 ? `No. ${id}` : null,
  level: id / 4,
  valid: id % 2 === 0,
  taken: id % 5 ? new Date(Date.UTC(2020, 0, 1 + id)) : null,
  cents: { cents: id * 7 },
}));

const inOrder = (...items) => select(...items).from(reading).orderBy(reading.id);

async function fill({ db, run }) {
  await run(
    "create table reading (id integer primary key, label {text}, level {real}, valid boolean, taken {timestamp}, cents bigint)",
  );
  await db.execute(insertInto(reading).values(ROWS));
}

onEveryDriver("many rows are converted once, under any keys in select order", async (t) => {
  await fill(t);
  assertEquals(await t.db.selectMany(inOrder(reading.allColumns())), ROWS);
  const keys = ["__proto__", "constructor", 'a"}];throw 1//', "back\\slash", "line\u2028\nbreak", "${id}", "row", "c"];
  const rows = await t.db.selectMany(inOrder(...keys.map((key) => reading.level.as(key))));
  assertEquals(rows.map(Object.entries), ROWS.map(({ level }) => keys.map((key) => [key, level])));
  assertStrictEquals(Object.getPrototypeOf(rows[0]), Object.prototype);
});

onEveryDriver("one cell that does not fit, in the last of many rows, is a ResultError", async (t) => {
  await fill(t);
  await t.run("update reading set level = null, cents = 9007199254740993 where id = 499");
  const loose = table("reading", { level: real().nullable(), cents: integer(), label: text() });
  const read = (column) => t.db.selectMany(select(column).from(loose));
  assertEquals((await read(loose.level)).filter(({ level }) => level === null).length, 1);
  await assertRejects(() => t.db.selectMany(inOrder(reading.id, reading.level)), ResultError, '"reading.level"');
  await assertRejects(() => read(loose.cents), ResultError, "cents");
  await assertRejects(() => read(loose.label), ResultError, "nullable()");
});

onEveryDriver("many rows are read where code cannot be compiled", async (t) => {
  await fill(t);
  // A shape of its own, so that nothing compiled earlier fits it.
  const key = `level on ${t.name}`, original = globalThis.Function;
  let refused = 0;
  globalThis.Function = new Proxy(original, {
    construct(target, given) {
      if (!given.join().includes(JSON.stringify(key) + ":row")) return new target(...given);
      refused++;
      throw new EvalError("Code generation from strings disallowed for this context");
    },
  });
  try {
    for (let turn = 0; turn < 2; turn++) {
      const rows = await t.db.selectMany(inOrder(reading.level.as(key), reading.cents));
      assertEquals(rows, ROWS.map(({ level, cents }) => ({ [key]: level, cents })));
    }
  } finally {
    globalThis.Function = original;
  }
  assertEquals(refused, 1);
});
