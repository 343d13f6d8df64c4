/** A row that reads as some value is selected by just the conditions that hold of that value, whoever stored it. */
import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { openTwins, same, STORED_VALUES } from "./stored_values.ts";

const { caseOf, coalesce, insertInto, isEqualTo, isGreaterThan, isLessThanOrEqualTo, not, select } = lib;
const { onEachDatabase } = databaseSuite();

const ROWS = 16;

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

/** The ways to reach the column `v` of `t`, whose rows `given` also has: each is a source, its id and its value. */
function routesTo(t, given) {
  const rows = select(t.id, t.v).from(t), derived = rows.as("d"), other = t.withAlias("other");
  const computed = select(t.id, coalesce(t.v, t.v).as("v")).from(t);
  const both = rows.where(t.id, isLessThanOrEqualTo(ROWS / 2)).unionAll(computed.where(t.id, isGreaterThan(ROWS / 2)));
  const union = both.as("u");
  return {
    "directly": [t, t.id, t.v],
    "through a derived table": [derived, derived.id, derived.v],
    "through coalesce": [t, t.id, coalesce(t.v, t.v)],
    "through a case": [t, t.id, lib.caseWhen(t.id, isGreaterThan(0)).then(t.v).end()],
    "through a subquery": [t, t.id, lib.subQuery(select(other.v).from(other).where(other.id, isEqualTo(t.id)))],
    "through a union": [union, union.id, union.v],
    "through a valuesTable": [given, given.id, given.v],
  };
}

for (const [title, [column, types, draw]] of Object.entries(STORED_VALUES)) {
  onEachDatabase(`a filter agrees with the read: ${title}`, async (context) => {
    const { db, run, t, twin } = await openTwins(context, column, types);

    await forEachSeed(3, async (random) => {
      const rows = random.list(ROWS, ROWS, (at) => ({ id: at + 1, ...draw(random, context.dialect) }));
      await run("delete from t");
      await run(`insert into t values (0, null), ${rows.map(({ id, literal }) => `(${id}, ${literal})`).join(", ")}`);
      const idsWhere = (holds, nulls) => [...nulls ? [0] : [], ...rows.filter(holds).map((row) => row.id)];

      const all = select(t.id, t.v).from(t).orderBy(t.id), records = await db.selectMany(all);
      const given = lib.valuesTable("given", { id: t.id, v: t.v }, records);
      assertEquals(await db.selectValue(select(lib.collection("rows", all))), records, "nested");

      for (const [route, [source, id, value]] of Object.entries(routesTo(t, given))) {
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

      const sameRow = select(t.id).from(t).join(given).on(given.id, isEqualTo(t.id)).and(t.v, isEqualTo(given.v));
      assertEquals(await db.count(sameRow), ROWS, "joined to a valuesTable");

      const writes = {
        insert: () => db.execute(insertInto(twin).values(records)),
        updateMany: async () => {
          await db.execute(insertInto(twin).values(records.map(({ id }) => ({ id }))));
          await lib.mapper(db, twin).updateMany(records);
        },
      };
      for (const [way, write] of Object.entries(writes)) {
        await run("delete from twin");
        await write();
        const twins = select(twin.id).from(twin).orderBy(twin.id), a = random.pick(rows);
        const found = (condition) => db.selectValues(twins.where(twin.v, condition));
        assertEquals(await db.selectMany(select(twin.id, twin.v).from(twin).orderBy(twin.id)), records, way);
        assertEquals(await found(isEqualTo(a.read)), idsWhere((row) => same(row, a)), way);
        const original = select(t.v).from(t).where(t.id, isEqualTo(twin.id));
        assertEquals(await found(isEqualTo(original)), idsWhere(() => true), `written back by ${way}`);
      }
    });
  }, ({ dialect }) => dialect in types);
}
