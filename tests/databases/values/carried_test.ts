/** Every kind of value comes out of functions, pages and copying writes as it went in. */
import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { walk } from "../support/batches.ts";
import { databaseSuite } from "../support/suite.ts";
import { openTwins, same, STORED_VALUES } from "./stored_values.ts";

const { coalesce, insertInto, isEqualTo, isGreaterThan, nullIf, select, update, valuesTable } = lib;
const { onEachDatabase } = databaseSuite();

const ROWS = 8;

/** Runs `body` on a table of drawn rows, each spelled as the library writes it, and on the same as a `valuesTable`. */
function forEachKind(about, body, only = () => true) {
  for (const [title, [column, types, draw]] of Object.entries(STORED_VALUES).filter(([title]) => only(title))) {
    onEachDatabase(`${about}: ${title}`, async (context) => {
      const { db, run, t, twin } = await openTwins(context, column, types);
      await forEachSeed(2, async (random) => {
        const rows = random.list(ROWS, ROWS, (at) => ({ id: at + 1, ...draw(random, context.dialect) }));
        for (const name of ["t", "twin"]) await run(`delete from ${name}`);
        await run(`insert into twin values ${rows.map(({ id, literal }) => `(${id}, ${literal})`).join(", ")}`);
        const records = await db.selectMany(select(twin.allColumns()).from(twin).orderBy(twin.id));
        await db.execute(insertInto(t).values(records));
        rows.forEach((row, at) => row.read = records[at].v);
        await body(
          { db, run, t, twin, rows, records, given: valuesTable("given", { id: t.id, v: t.v }, records) },
          title,
        );
      });
    }, ({ dialect }) => dialect in types);
  }
}

forEachKind("a function that picks a value gives it unchanged", async ({ db, t, rows }) => {
  const each = (expression) => db.selectValues(select(expression.as("x")).from(t).orderBy(t.id));
  const [a, b] = rows, replaced = coalesce(nullIf(t.v, a.read), b.read);
  assertEquals(await each(replaced), rows.map((row) => (same(row, a) ? b : row).value));
  assertEquals(
    await db.selectValues(select(t.id).from(t).where(replaced, isEqualTo(b.read)).orderBy(t.id)),
    rows.filter((row) => same(row, a) || same(row, b)).map((row) => row.id),
  );
  assertEquals(await each(lib.firstValue(t.v).over({ orderBy: t.id })), rows.map(() => a.value));
  if (a.rank === undefined) return;
  assertEquals(await each(lib.greatest(t.v, a.read)), rows.map((row) => (row.rank > a.rank ? row : a).value));
});

forEachKind("pages by a value give each row once, in order", async ({ db, t, given, rows }) => {
  for (const [source, key] of [[t, t.v], [t, coalesce(t.v, rows[0].read)], [given, given.v]]) {
    const sorted = select(source.id).from(source).orderBy(key, source.id);
    assertEquals(await walk(db, sorted, 2), await db.selectMany(sorted));
  }
}, (title) => !/json|array/.test(title));

forEachKind("a write that copies a value stores the same", async ({ db, run, t, twin, records, given }, title) => {
  const sameRow = [given.id, isEqualTo(twin.id)], everyRow = [twin.id, isGreaterThan(0)];
  const blanks = insertInto(twin).values(records.map(({ id }) => ({ id })));
  const fromSelect = insertInto(twin).withColumnList(twin.id, twin.v);
  const original = lib.subQuery(select(t.v).from(t).where(t.id, isEqualTo(twin.id)));
  const firstOnly = lib.caseWhen(twin.id, isEqualTo(1)).then(records[0].v).else(twin.v).end();
  const writes = {
    "from a select": [fromSelect.withSelectStatement(select(given.id, given.v).from(given))],
    "by an upsert": [
      blanks,
      insertInto(twin).values(records).onConflict(twin.id).doUpdate({ v: lib.excluded(twin.v) }),
    ],
    // What is computed is rounded down to the unit, unless the column is declared to keep a fraction.
    ...title !== "epochSeconds with fractions" && {
      "by coalesce": [blanks, update(twin).set({ v: coalesce(given.v, twin.v) }).from(given).where(...sameRow)],
      "by a subquery": [blanks, update(twin).set({ v: original }).where(...everyRow)],
      "by a case": [insertInto(twin).values(records), update(twin).set({ v: firstOnly }).where(...everyRow)],
    },
  };
  for (const [way, statements] of Object.entries(writes)) {
    await run("delete from twin");
    await db.batch(statements);
    const unchanged = lib.countFrom(twin).join(t).on(t.id, isEqualTo(twin.id)).and(t.v, isEqualTo(twin.v));
    assertEquals(await db.count(unchanged), ROWS, way);
  }
});
