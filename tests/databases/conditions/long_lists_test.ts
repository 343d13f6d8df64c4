import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  add,
  array,
  bigint,
  boolean,
  coalesce,
  column,
  countFrom,
  decimal,
  deleteFrom,
  enumeration,
  insertInto,
  integer,
  InvalidValueError,
  isIn,
  isInCaseInsensitive,
  isInCaseInsensitiveWhenPresent,
  isInWhenPresent,
  isNotIn,
  isNotInCaseInsensitive,
  isNotInCaseInsensitiveWhenPresent,
  isNotInWhenPresent,
  not,
  real,
  select,
  sql,
  table,
  text,
  timestamp,
  update,
  uuid,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { fill, sample, VALUES } from "../support/samples.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const item = table("item", { id: integer().primaryKey(), name: text().nullable(), stock: integer() });
const range = (count) => Array.from({ length: count }, (_, i) => i);

async function fillItems({ db, run }, count) {
  await run("create table item (id integer primary key, name {text}, stock integer not null)");
  await db.execute(insertInto(item).values(range(count).map((id) => ({ id, name: `Item ${id}`, stock: 0 }))));
}

/** A `db` that packs every list, since it has few parameters. */
function narrow({ connect }, maxParameters = 100) {
  return connect({ maxParameters });
}

/** Checks that `packing` selects the same ids as the rendered text, which has a parameter for each item. */
async function assertSameRows(packing, { driver, strategy }, statement) {
  const { sql: plain, values } = statement.render(strategy);
  const connection = await driver.connect(false);
  try {
    const { rows } = await connection.query({ sql: plain, values, kinds: ["integer"] });
    const found = await packing.selectMany(statement);
    assertEquals(found.map((row) => row.id), rows.map(([id]) => Number(id)), plain);
  } finally {
    await connection.release?.(false);
  }
}

onEveryDriver("a packed list selects the rows that a plain one does, for every kind", async (context) => {
  await fill(context);
  const { db } = await narrow(context);
  const strangers = { whole: [7, 99999], huge: [5n], ratio: [1 / 3], exact: ["0", "1e8"], words: ["NULL", "T", "\n"] };
  await forEachSeed(200, (random) => {
    const key = random.pick(Object.keys(VALUES)), stored = sample[key];
    const subject = random.chance(0.7) ? stored : coalesce(stored, stored);
    const items = random.list(2, 6, () => random.pick([...VALUES[key], ...strangers[key] ?? []]));
    if (random.chance(0.2)) items.push(null, null);
    const makers = [isIn, isNotIn, isInWhenPresent, isNotInWhenPresent];
    if (key === "words" && random.chance()) {
      makers.splice(0, 2, isInCaseInsensitive, isNotInCaseInsensitive);
      makers.splice(2, 2, isInCaseInsensitiveWhenPresent, isNotInCaseInsensitiveWhenPresent);
    } else if (key === "whole" && random.chance()) items.push(sample.id, add(sample.id, 1));
    const condition = random.pick(makers)(random.shuffle(items)), ids = select(sample.id).from(sample);
    const statement = random.chance() ? ids.where(subject, condition) : ids.where(not(subject, condition));
    return assertSameRows(db, context, statement.orderBy(sample.id));
  });
});

const TIMES = ["1969-12-31T23:59:59Z", "2024-03-01T10:00:00Z", "2024-03-01T10:00:01Z"].map((iso) => new Date(iso));

/** Columns that declare more than their kind: the type on PostgreSQL, MySQL and SQLite, the column, and its values. */
const DECLARED = [
  [["{text}"], enumeration(["a", 'b"', "NULL"]), ["a", 'b"', "NULL"]],
  [["uuid", "uuid", "text"], uuid(), [..."123"].map((digit) => `${digit}23e4567-e89b-12d3-a456-426614174000`)],
  [["integer[]", "json", "text"], array(integer()), [[], [1], [1, 2]]],
  [["char(3)"], text().withSqlType("char(3)"), ["a", "ab", "abc"]],
  [["real", "float", "real"], real().withSqlType("real"), [0.1, 0.7, 2]],
  [["smallint"], integer(), [1, 2, 3], [99_999, 2 ** 40]],
  [["numeric(6, 2)"], decimal(), ["1.50", "10", "-0.01"], ["1.5", "1e1"]],
  [["char(1)"], boolean().storedAs("Y", "N"), [true, false]],
  [["timestamp(3)", "datetime(3)", "text"], timestamp().withSqlType("timestamp(3)"), TIMES],
  ...["iso", "sqlMicroseconds", "anyOffset"].map((form) => [["{text}"], timestamp().storedAs(form), TIMES]),
  ...["epochSeconds", "epochMilliseconds"].map((form) => [["bigint"], timestamp().storedAs(form), TIMES]),
];

onEveryDriver("a packed list selects the rows that a plain one does, in every stored form", async (context) => {
  const place = context.pick({ postgres: 0, mysql: 1, sqlite: 2 });
  const columns = Object.fromEntries(DECLARED.map(([, column], i) => [`c${i}`, column.nullable()]));
  const definitions = DECLARED.map(([types], i) => `c${i} ${types[place] ?? types[0]}`);
  await context.run(`create table declared (id integer, ${definitions})`);
  const declared = table("declared", { id: integer(), ...columns }), { db } = await narrow(context);
  for (const id of range(4)) {
    const cells = DECLARED.map(([, , values], i) => [`c${i}`, values[id] ?? null]);
    await db.execute(insertInto(declared).values({ id, ...Object.fromEntries(cells) }));
  }
  await forEachSeed(150, (random) => {
    const at = random.integer(0, DECLARED.length - 1), [, , values, strangers = []] = DECLARED[at];
    const stored = declared[`c${at}`], subject = random.chance(0.7) ? stored : coalesce(stored, stored);
    const items = random.list(
      2,
      12,
      () => random.chance(0.03) ? null : random.pick([...values.slice(1), ...strangers]),
    );
    const ids = select(declared.id).from(declared).where(subject, random.pick([isIn, isNotIn])(items));
    return assertSameRows(db, context, ids.orderBy(declared.id));
  });
});

onEveryDriver("the predicate of a partial index keeps its plain list", async (context) => {
  await fillItems(context, 1);
  await context.run("create unique index stocked on item (name) where stock in (0, 1)");
  const { db } = await narrow(context), again = insertInto(item).values({ id: 9, name: "Item 0", stock: 1 });
  assertEquals(
    (await db.execute(again.onConflict(item.name).where(item.stock, isIn(0, 1)).doNothing())).rowsAffected,
    0,
  );
}, (target) => target.dialect !== "mysql");

onEveryDriver("100,000 ids are one value in a select, an update and a delete", async (context) => {
  await fillItems(context, 20);
  const sent = [], { db } = await context.connect({ onQuery: (event) => sent.push(event.sql) });
  const even = range(100_000).map((i) => i * 2);
  assertEquals(await db.count(countFrom(item).where(item.id, isIn(even))), 10);
  const form = context.pick({
    postgres: `"id" = any(`,
    mysql: "json_table(?, '$[*]' columns (_item decimal(65) path '$'))",
    sqlite: `"id" in (select +(value) from json_each(?))`,
  });
  assert(sent[0].includes(form), sent[0]);
  assertEquals(sent[0].match(/\?|\$\d/g).length, 1);

  const huge = table("item", { id: bigint(), stock: integer() });
  const restock = update(huge).set({ stock: 1 }).where(huge.id, isIn(even.slice(1).map(BigInt)));
  assertEquals((await db.execute(restock)).rowsAffected, 9);
  assertEquals((await db.execute(deleteFrom(item).where(item.id, isNotIn(even)))).rowsAffected, 10);
  const left = await db.selectMany(select(item.id, item.stock).from(item).orderBy(item.id));
  assertEquals(left, even.slice(0, 10).map((id) => ({ id, stock: id ? 1 : 0 })));
});

onEachDatabase("100,000 instants are no error", async (context) => {
  await fill(context);
  const moments = [...range(100_000).map((i) => new Date(i * 1001)), ...VALUES.moment.slice(1)];
  assertEquals(await context.db.count(countFrom(sample).where(sample.moment, isIn(moments))), VALUES.moment.length - 1);
}, (target) => target.dialect !== "mysql");

onEachDatabase("100,000 texts are no error, in any letter case", async (context) => {
  await fillItems(context, 20);
  const names = range(100_000).map((i) => `item ${i * 2}`), all = countFrom(item);
  assertEquals(await context.db.count(all.where(item.name, isIn([...names, "Item 3"]))), 1);
  assertEquals(await context.db.count(all.where(item.name, isNotInCaseInsensitive(names))), 10);
}, (target) => target.dialect !== "mysql");

onEveryDriver("several lists fit in 100 parameters, beside other values", async (context) => {
  await fillItems(context, 20);
  const { db } = await narrow(context);
  let statement = countFrom(item).where(item.id, isIn(range(30))).and(item.stock, isIn(range(30)));
  for (const id of range(90)) statement = statement.and(item.id, isNotIn(id + 15));
  assertEquals(await db.count(statement), 15);
});

onEachDatabase("lists of about one length share a statement", async (context) => {
  await fillItems(context, 400);
  const sent = new Set(), { db } = await context.connect({ onQuery: (event) => sent.add(event.sql) });
  for (const count of [300, 301, 310]) {
    assertEquals(await db.count(countFrom(item).where(item.id, isIn(range(count)))), count);
  }
  assertEquals(sent.size, 1);
});

onEachDatabase("render gives a parameter for each item of a long list", ({ strategy }) => {
  assertEquals(countFrom(item).where(item.id, isIn(range(20_000))).render(strategy).values, range(20_000));
});

onEveryDriver("the items of a packed list are checked and converted", async (context) => {
  await fillItems(context, 5);
  const { db } = await narrow(context);
  const coded = table("item", {
    id: integer().withTypeHandler({
      toDatabase: (code) => code === "none" ? null : +code.slice(1),
      fromDatabase: String,
    }),
  });
  assertEquals(await db.count(countFrom(coded).where(coded.id, isIn("#1", "none", "#3", "none", "#9"))), 2);
  assertEquals(await db.count(countFrom(coded).where(coded.id, isNotIn("#1", "none", "#3", "none", "#9"))), 0);
  for (const wrong of ["3", 1.5, undefined]) {
    await assertRejects(() => db.count(countFrom(item).where(item.id, isIn(1, wrong))), InvalidValueError, "item.id");
  }
});

onEachDatabase("a column's own placeholders are kept in a long list", async (context) => {
  await fillItems(context, 5);
  const shifted = table("item", {
    id: integer().withRenderingStrategy(({ index }) => context.dialect === "postgres" ? `$${index} + 3` : "? + 3"),
  });
  assertEquals(await context.db.count(countFrom(shifted).where(shifted.id, isIn(range(500)))), 2);
});

onEveryDriver("SQLite gives a packed item the column's affinity and collation", async (context) => {
  await context.run(
    "create table loose (id integer, digits text, name text collate nocase, anything)",
    "insert into loose values (1, '1', 'Ann', 1), (2, '02', 'Bo', '2'), (3, '3.5', 'Cy', 3.5)",
  );
  const loose = table("loose", { id: integer(), digits: column(), name: text(), anything: column() });
  const { db } = await narrow(context), ids = select(loose.id).from(loose).orderBy(loose.id);
  await assertSameRows(db, context, ids.where(loose.digits, isIn(1, 2, 3.5)));
  await assertSameRows(db, context, ids.where(loose.name, isIn("ANN", "cy")));
  await assertSameRows(db, context, ids.where(loose.anything, isIn("1", "2", 3.5)));
}, (target) => target.dialect === "sqlite" && target.place !== "d1");

onEveryDriver("a packed list holds doubles to the last bit", async (context) => {
  await context.run("create table measure (size {real})");
  const measure = table("measure", { size: real() }), { db } = await narrow(context);
  await forEachSeed(1, async (random) => {
    const sizes = range(500).map(() => (random.fraction() / 3 - 0.1) * 10 ** random.integer(-12, 15));
    await context.db.execute(insertInto(measure).values(sizes.map((size) => ({ size }))));
    assertEquals(await db.count(countFrom(measure).where(measure.size, isNotIn(sizes))), 0);
  });
}, (target) => target.dialect !== "mysql");

onEveryDriver("PostgreSQL types a packed list by its column", async (context) => {
  const id = "123e4567-e89b-12d3-a456-426614174000";
  await context.run(
    "create type mood as enum ('glad', 'a \"b\", c')",
    "create domain code as varchar(3) not null",
    "create table typed (id integer, mood mood, key uuid, code code, fixed char(4), size real, tags text[])",
    `insert into typed values (1, 'a "b", c', '${id}', 'abc', 'ab', 0.1, '{x,y}')`,
  );
  const typed = table("typed", { id: integer(), mood: text(), key: text(), code: text(), fixed: text(), size: real() });
  const { db } = await narrow(context), all = countFrom(typed);
  assertEquals(await db.count(all.where(typed.mood, isIn("glad", 'a "b", c'))), 1);
  assertEquals(await db.count(all.where(typed.key, isIn(id, id.replace("1", "2")))), 1);
  assertEquals(await db.count(all.where(typed.code, isIn("abcd", "x"))), 0);
  assertEquals(await db.count(all.where(typed.fixed, isIn("ab", "x"))), 1);
  assertEquals(await db.count(all.where(typed.size, isIn(0.1, 2.5))), 1);
  // An array has no array type, and nothing says that this expression is one.
  assertEquals(await context.db.count(all.where(sql`tags`, isIn("{x,y}", ...range(50).map((i) => `{${i}}`)))), 1);
}, (target) => target.dialect === "postgres");

onEveryDriver("PostgreSQL takes a long list for any column that takes a short one", async (context) => {
  await context.run(
    "create domain positive as bigint check (value > 0)",
    "create table odd (tags text[], frame box, serial positive, price numeric(12, 2))",
    "insert into odd values ('{7}', '(7,7),(0,0)', 70000, 400.5)",
  );
  const price = integer().withParameterTypeConverter((cents) => cents / 100);
  const odd = table("odd", { tags: text(), frame: text(), serial: integer(), price });
  const lists = {
    tags: range(50).map((i) => `{${i}}`),
    frame: range(50).map((i) => `(${i},${i}),(0,0)`),
    serial: range(50).map((i) => i * 10_000),
    price: [40_050, ...range(50).map((i) => i * 1_000_000)],
  };
  for (const [key, items] of Object.entries(lists)) {
    assertEquals(await context.db.count(countFrom(odd).where(odd[key], isIn(items))), 1, key);
  }
}, (target) => target.dialect === "postgres");

onEachDatabase("100,000 texts that look like arrays are no error", async (context) => {
  await context.run("create table item (name {text})", "insert into item values ('{7}')");
  assertEquals(await context.db.count(countFrom(item).where(item.name, isIn(range(100_000).map((i) => `{${i}}`)))), 1);
}, (target) => target.dialect === "postgres");
