/** A row that reads as some value is selected by just the conditions that hold of that value, whoever stored it. */
import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { STORED_VALUES } from "./stored_values.ts";

const { caseOf, coalesce, insertInto, integer, isEqualTo, isGreaterThan, isLessThanOrEqualTo, not, select, table } =
  lib;
const { onEachDatabase } = databaseSuite();

const ROWS = 16;

const same = (a, b) => a.rank === undefined ? JSON.stringify(a.value) === JSON.stringify(b.value) : a.rank === b.rank;

/** Conditions on the drawn rows `a` and `b` and on the list `many`, each with the same test in TypeScript. */
function conditionsOn(a, b, many) {
  const isAmong = (list) => (row) => list.some((item) => same(row, item));
  const equalities = [
    [lib.isEqualTo(a.read), (row) => same(row, a)],
    [lib.isNotEqualTo(a.read), (row) => !same(row, a)],
    [lib.isNotDistinctFrom(a.read), (row) => same(row, a)],
    [lib.isDistinctFrom(a.read), (row) => !same(row, a), "and nulls"],
    [lib.isIn([a.read, b.read]), isAmong([a, b])],
    [lib.isNotIn([a.read, b.read]), (row) => !isAmong([a, b])(row)],
    [lib.isIn(many.map((item) => item.read)), isAmong(many)],
    [lib.isNotIn(many.map((item) => item.read)), (row) => !isAmong(many)(row)],
  ];
  return a.rank === undefined ? equalities : [
    ...equalities,
    [lib.isLessThan(a.read), (row) => row.rank < a.rank],
    [lib.isLessThanOrEqualTo(a.read), (row) => row.rank <= a.rank],
    [lib.isGreaterThan(a.read), (row) => row.rank > a.rank],
    [lib.isGreaterThanOrEqualTo(a.read), (row) => row.rank >= a.rank],
    [lib.isBetween(a.read).and(b.read), (row) => row.rank >= a.rank && row.rank <= b.rank],
    [lib.isNotBetween(a.read).and(b.read), (row) => row.rank < a.rank || row.rank > b.rank],
  ];
}

/** The ways to reach the column `v` of `t`: each is a source, its id and its value. */
function routesTo(t) {
  const rows = select(t.id, t.v).from(t), derived = rows.as("d");
  const computed = select(t.id, coalesce(t.v, t.v).as("v")).from(t);
  const both = rows.where(t.id, isLessThanOrEqualTo(ROWS / 2)).unionAll(computed.where(t.id, isGreaterThan(ROWS / 2)));
  const union = both.as("u");
  return {
    "directly": [t, t.id, t.v],
    "through a derived table": [derived, derived.id, derived.v],
    "through coalesce": [t, t.id, coalesce(t.v, t.v)],
    "through a union": [union, union.id, union.v],
  };
}

for (const [title, [column, types, draw]] of Object.entries(STORED_VALUES)) {
  onEachDatabase(`a filter agrees with the read: ${title}`, async ({ connect, dialect }) => {
    const { db } = await connect({ poolSize: 1 }), run = (text) => db.execute(lib.sql.raw(text));
    if (dialect === "postgres") await run("set time zone 'Asia/Tokyo'");
    if (types[dialect] === "rating") await run("create type rating as enum ('G', 'PG')");
    await run(`create table t (id integer primary key, v ${types[dialect]})`);
    await run(`create table twin (id integer primary key, v ${types[dialect]})`);
    const t = table("t", { id: integer(), v: column.nullable() }), twin = t.withName("twin");

    await forEachSeed(3, async (random) => {
      const rows = random.list(ROWS, ROWS, (at) => ({ id: at + 1, ...draw(random, dialect) }));
      await run("delete from t");
      await run("delete from twin");
      await run(`insert into t values (0, null), ${rows.map(({ id, literal }) => `(${id}, ${literal})`).join(", ")}`);
      const idsWhere = (holds, nulls) => [...nulls ? [0] : [], ...rows.filter(holds).map((row) => row.id)];

      for (const [route, [source, id, value]] of Object.entries(routesTo(t))) {
        const read = await db.selectValues(select(value).from(source).orderBy(id));
        assertEquals(read, [null, ...rows.map((row) => row.value)], `read ${route}`);
        for (const row of rows) row.read = read[row.id];

        const [a, b, c] = random.shuffle(rows), ids = select(id).from(source).orderBy(id);
        const many = random.list(250, 250, () => random.pick([a, b, c]));
        for (const [condition, holds, nulls] of conditionsOn(a, b, many)) {
          const about = `${condition.operator} ${a.literal}, ${b.literal}, ${route}`;
          assertEquals(await db.selectValues(ids.where(value, condition)), idsWhere(holds, nulls), about);
          if (condition.operator.includes("distinct") || route !== "directly") continue;
          assertEquals(await db.selectValues(ids.where(not(value, condition))), idsWhere((row) => !holds(row)), about);
        }
        const matched = caseOf(value).when(a.read).then(1).end();
        assertEquals(await db.selectValues(ids.where(matched, isEqualTo(1))), idsWhere((row) => same(row, a)), route);
      }

      await db.execute(insertInto(twin).values(rows.map(({ id, read }) => ({ id, v: read }))));
      const twins = select(twin.id).from(twin).orderBy(twin.id), a = random.pick(rows);
      assertEquals(await db.selectValues(select(twin.v).from(twin).orderBy(twin.id)), rows.map((row) => row.value));
      assertEquals(await db.selectValues(twins.where(twin.v, isEqualTo(a.read))), idsWhere((row) => same(row, a)));
      const original = select(t.v).from(t).where(t.id, isEqualTo(twin.id));
      assertEquals(
        await db.selectValues(twins.where(twin.v, isEqualTo(original))),
        idsWhere(() => true),
        "written back",
      );
    });
  }, ({ dialect }) => dialect in types);
}
