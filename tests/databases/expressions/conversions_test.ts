import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  add,
  avg,
  byExample,
  caseOf,
  coalesce,
  constant,
  deleteFrom,
  divide,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  json,
  multiply,
  select,
  sql,
  table,
  text,
  update,
  value,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { cells } from "../support/staff.ts";

const { onEachDatabase } = databaseSuite();

const item = table("item", {
  id: integer().primaryKey(),
  stock: integer().withValidator((stock) => stock >= 0),
  price: integer().withTypeHandler({ toDatabase: (euros) => Math.round(euros * 100), fromDatabase: (n) => n / 100 }),
  code: text().withParameterTypeConverter((code) => code.toLowerCase()),
  extra: json().nullable(),
});

function onItems(title, body) {
  onEachDatabase(title, async (context) => {
    const { db, run } = context;
    await run("create table item (id integer primary key, stock integer, price integer, code {text}, extra {json})");
    await run("insert into item values (1, 100, 150, 'a', null), (2, 4, 25, 'b', null)");
    const read = async (...items) => cells(await db.selectMany(select(...items).from(item).orderBy(item.id)));
    await body({ ...context, read });
  });
}

const byId = (first, second) => caseOf(item.id).when(1).then(first).else(second).end();

onItems("the plain results of a CASE that is written pass through the column's conversions", async ({ db, read }) => {
  await db.execute(update(item).set({ price: byId(2, 0.5), code: byId("AA", value("BB")), extra: byId("5", [true]) }));
  assertEquals(await read(item.price, item.code, item.extra), [[2, "aa", "5"], [0.5, "bb", [true]]]);
  await db.execute(update(item).set({ price: byId(byId(7, 8), null) }).where(item.id, isEqualTo(1)));
  assertEquals(await read(item.price), [7, 0.5]);
});

onItems("value() is converted by the column that it meets, and a constant is not", async ({ db, read }) => {
  await db.execute(insertInto(item).values({ id: 3, stock: 0, price: value(2), code: value("C"), extra: value("x") }));
  await db.execute(update(item).set(item.price).equalToConstant(300).where(item.price, isEqualTo(value(1.5))));
  assertEquals(await read(item.price, item.code, item.extra), [[3, "a", null], [0.25, "b", null], [2, "c", "x"]]);
});

onItems("a validator sees every plain value that a write can come to", async ({ db, read }) => {
  for (const stock of [byId(-1, item.stock), byId(1, byId(1, constant(-1))), coalesce(item.stock, -1)]) {
    await assertRejects(() => db.execute(update(item).set({ stock })), InvalidValueError, "item.stock");
  }
  assertEquals(await read(item.stock), [100, 4]);
});

onItems("arithmetic is read by the operand that has a type handler, wherever it stands", async ({ db, read }) => {
  const products = [multiply(item.stock, item.price).as("a"), multiply(item.price, item.stock).as("b")];
  assertEquals(await read(...products), [[150, 150], [1, 1]]);
  assertEquals(await read(divide(item.price, item.price), multiply(item.price, 0.5)), [[1, 0.75], [1, 0.125]]);
  assertEquals(await db.selectOne(select(avg(item.price)).from(item)), { avg: 0.875 });
  for (const mix of [multiply, add]) {
    assertThrows(() => mix(item.price, mix === add ? item.stock : item.price), InvalidSqlError, "type handler");
  }
  assertThrows(() => divide(item.stock, item.price), InvalidSqlError, "type handler");
});

onItems("a union or a CASE does not mix a column that has a type handler with one that has none", async ({ db }) => {
  const prices = select(item.price).from(item), stocks = select(item.stock).from(item);
  await assertRejects(() => db.selectMany(stocks.unionAll(prices)), InvalidSqlError, "item.price");
  assertThrows(() => byId(item.stock, item.price), InvalidSqlError, "item.price");
  assertEquals(cells(await db.selectMany(select(constant(0)).unionAll(prices))).sort(), [0, 0.25, 1.5]);
});

onItems("a comment at the end of a fragment swallows nothing", async ({ db, read, pick }) => {
  const comment = pick({ postgres: "-- it's more", mysql: "# it's more", sqlite: "-- it's more" });
  const first = sql`id = 1 -- one`, bump = update(item).set({ stock: sql.raw(`stock + 1 ${comment}`) });
  assertEquals((await db.execute(bump.where(first))).rowsAffected, 1);
  assertEquals(await read(item.stock, sql`'--'`), [[101, "--"], [4, "--"]]);
});

onItems("a list after IN in a fragment is refused, and so is a second returning", async ({ db, read }) => {
  assertThrows(() => sql`${item.code} not in (${["a", "b"]})`, InvalidSqlError, "isNotIn");
  await assertRejects(() => db.execute(deleteFrom(item).returning(item.id).returning(item.code)), InvalidSqlError);
  assertEquals(await read(item.id), [1, 2]);
});

onItems("the getters of a class count as the keys of a record", async ({ db, read }) => {
  class Wanted {
    price = 1.5;
    get stock() {
      return 7;
    }
  }
  assertEquals((await db.execute(deleteFrom(item).where(byExample(item, new Wanted())))).rowsAffected, 0);
  await db.execute(update(item).set(new Wanted()).where(item.id, isEqualTo(2)));
  await db.execute(insertInto(item).values(Object.assign(new Wanted(), { id: 3, code: "c" })));
  assertEquals(await read(item.stock), [100, 7, 7]);
});
