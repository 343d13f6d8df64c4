import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  add,
  association,
  collection,
  count,
  cte,
  defineSearch,
  deleteFrom,
  field,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  related,
  search,
  select,
  selectDistinct,
  sql,
  table,
  text,
  timestamp,
  words,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const shelf = table("shelf", { id: integer().primaryKey(), name: text() });
const plant = table("plant", {
  id: integer().primaryKey(),
  tenant: integer(),
  shelfId: integer("shelf_id").nullable(),
  light: text().nullable(),
  price: integer(),
});

const PLANTS = [[1, 1, "sun", 30], [1, 1, "shade", 10], [1, 2, "sun", 10], [1, null, null, 20], [2, 2, "shade", 50]];

async function fill({ db, run }) {
  await run(
    "create table shelf (id integer primary key, name {text} not null)",
    "create table plant (id integer primary key, tenant integer, shelf_id integer, light {text}, price integer)",
  );
  await db.execute(
    insertInto(shelf).values([{ id: 1, name: "ferns" }, { id: 2, name: "herbs" }, { id: 3, name: "bare" }]),
  );
  const records = PLANTS.map(([tenant, shelfId, light, price], at) => ({ id: at + 1, tenant, shelfId, light, price }));
  await db.execute(insertInto(plant).values(records));
}

const plants = defineSearch({
  filters: { light: plant.light, price: plant.price, tenant: plant.tenant },
  sorts: { price: plant.price },
  facets: ["light"],
});

const ids = select(plant.id).from(plant);
const idsOf = ({ rows }) => rows.map((row) => row.id);
const pairsOf = (facet) => facet.map(({ value, count }) => [value, count]);

onEveryDriver("search gives a page, the total, and facets that leave out their own filter", async (context) => {
  await fill(context);
  const request = plants.parse("light=sun&price.lt=40&sort=-price&size=1");
  const { next, ...first } = await search(context.db, ids, request);
  const facets = { light: [{ value: "sun", count: 2 }, { value: "shade", count: 1 }, { value: null, count: 1 }] };
  assertEquals(first, { rows: [{ id: 1 }], total: 2, facets });
  const second = { rows: [{ id: 3 }], next: undefined, total: 2, facets };
  assertEquals(await search(context.db, ids, { ...request, after: next }), second);
  assertEquals(await search(context.db, ids, { ...request, page: 2 }), second);
});

onEveryDriver("words are found in any letter case, beyond ASCII too", async ({ db, run }) => {
  await run("create table shelf (id integer primary key, name {text} not null)");
  await db.execute(
    insertInto(shelf).values([{ id: 1, name: "Élan of the Großglocknerhochalpenstraße" }, { id: 2, name: "elan" }]),
  );
  const shelves = defineSearch({ filters: { q: words(shelf.name) } });
  const request = shelves.parse({ q: "großGLOCKNERhochalpenstraße éLAN" });
  assertEquals(idsOf(await search(db, select(shelf.id).from(shelf), request)), [1]);
});

onEachDatabase("a time is compared to the microsecond, and a day holds its last one", async ({ db, run }) => {
  const visit = table("visit", { id: integer().primaryKey(), at: timestamp() });
  await run(
    "create table visit (id integer primary key, at {timestamp})",
    "insert into visit values (1, '2024-03-01 23:59:59.999'), (2, '2024-03-01 23:59:59.999999'), (3, '2024-03-02 00:00:00')",
  );
  const visits = defineSearch({ filters: { at: visit.at } });
  const find = async (form) => idsOf(await search(db, select(visit.id).from(visit), visits.parse(form)));
  assertEquals(await find("at.lte=2024-03-01"), [1, 2]);
  assertEquals(await find("at=2024-03-01T23:59:59.999999Z"), [2]);
  assertEquals(await find(await db.selectOne(select(visit.at).from(visit).where(visit.id, isEqualTo(2)))), [2]);
});

onEachDatabase("a facet stays under its own filter where that is in a group", async (context) => {
  await fill(context);
  const { facets } = await search(context.db, ids, plants.parse("not.light=sun&light=shade"));
  assertEquals(pairsOf(facets.light), [["shade", 2], [null, 1]]);
});

onEachDatabase("no group and no facet escapes the select's where", async (context) => {
  await fill(context);
  const scoped = ids.where(plant.tenant, isEqualTo(2)).or(plant.price, isEqualTo(20));
  const found = await search(context.db, scoped, plants.parse("anyOf.0.tenant=1&anyOf.1.price=10"));
  assertEquals([idsOf(found), found.total, pairsOf(found.facets.light)], [[4], 1, [[null, 1]]]);
});

onEachDatabase("a relation counts a parent once, and keeps to its own select", async (context) => {
  await fill(context);
  const children = ids.where(plant.shelfId, isEqualTo(shelf.id));
  const shelves = defineSearch({ filters: { plants: related(children, { light: plant.light, price: plant.price }) } });
  const find = async (form) => {
    const found = await search(context.db, select(shelf.id).from(shelf), shelves.parse(form));
    assertEquals(found.total, found.rows.length);
    return idsOf(found);
  };
  assertEquals(await find("plants.price.gt=0"), [1, 2]);
  assertEquals(await find("plants.light=sun&plants.price=10"), [2]);
  assertEquals(await find("allOf.0.plants.light=sun&allOf.1.plants.price=10"), [1, 2]);
  assertEquals(await find("plants.anyOf.0.price=50&plants.anyOf.1.price=20"), [2]);
  assertEquals(await find("plants.none.price.gt=30"), [1, 3]);
});

onEachDatabase("the select's own order comes after the request's", async (context) => {
  await fill(context);
  const newest = ids.orderBy(plant.id.descending());
  assertEquals(idsOf(await search(context.db, newest, plants.parse("sort=price"))), [3, 2, 4, 1, 5]);
  assertEquals(idsOf(await search(context.db, newest, plants.parse("page=1"))), [5, 4, 3, 2, 1]);
});

onEachDatabase("ne and a facet see the nulls of an outer join", async (context) => {
  await fill(context);
  const joined = select(plant.id, association("shelf", shelf.name)).from(plant).leftJoin(shelf).on(
    shelf.id,
    isEqualTo(plant.shelfId),
  );
  const byShelf = defineSearch({ filters: { shelf: shelf.name }, facets: ["shelf"] });
  const { rows, facets } = await search(context.db, joined, byShelf.parse("shelf.ne=herbs"));
  assertEquals(rows, [{ id: 1, shelf: { name: "ferns" } }, { id: 2, shelf: { name: "ferns" } }, {
    id: 4,
    shelf: null,
  }]);
  assertEquals(pairsOf(facets.shelf), [["ferns", 2], ["herbs", 2], [null, 1]]);
});

onEachDatabase(
  "a facet counts the rows of a distinct or grouped select: those that its value would find",
  async (context) => {
    await fill(context);
    const groups = select(plant.tenant, count()).from(plant).groupBy(plant.tenant);
    const cases = [
      [selectDistinct(plant.tenant).from(plant), 2, [["shade", 2], ["sun", 1], [null, 1]]],
      [groups, 2, [["shade", 2], ["sun", 1], [null, 1]]],
      [groups.having(count(), isGreaterThan(1)), 1, [["sun", 1]]],
      [select(count()).from(plant), 1, [["shade", 1], ["sun", 1], [null, 1]]],
    ];
    for (const [query, total, counts] of cases) {
      const found = await search(context.db, query, plants.parse("page=1"));
      assertEquals([found.total, pairsOf(found.facets.light)], [total, counts]);
      for (const [light, count] of counts.filter(([value]) => value)) {
        assertEquals((await search(context.db, query, plants.parse({ light, page: 1 }))).total, count);
      }
    }
  },
);

onEachDatabase("a sort reorders the rows that distinctOn chose, and does not change the choice", async (context) => {
  await fill(context);
  const dearest = select(plant.id, plant.shelfId.as("shelf")).distinctOn(plant.shelfId).from(plant)
    .orderBy(plant.shelfId.nullsLast(), plant.price.descending());
  const [first, third, fourth, fifth] = [{ id: 1, shelf: 1 }, { id: 3, shelf: 2 }, { id: 4, shelf: null }, {
    id: 5,
    shelf: 2,
  }];
  const find = (form) => search(context.db, dearest, plants.parse(form));

  assertEquals((await find("")).rows, [first, fifth, fourth]);
  assertEquals((await find("sort=price&light=sun")).rows, [third, first]);
  const { rows, next, total, facets } = await find("sort=price&size=2");
  assertEquals([rows, total, pairsOf(facets.light)], [[fourth, first], 3, [["shade", 2], ["sun", 2], [null, 1]]]);
  assertEquals((await find({ sort: "price", after: next })).rows, [fifth]);
  assertEquals((await find("sort=price&size=2&page=2")).rows, [fifth]);

  const anyOfEach = select(plant.id).distinctOn(plant.tenant).from(plant);
  assertEquals(idsOf(await search(context.db, anyOfEach, plants.parse("sort=-price"))), [5, 1]);
  await assertRejects(() => search(context.db, dearest.limit(1), plants.parse("sort=price")), InvalidSqlError, "limit");
});

onEachDatabase("a select with nested selects is paged and counted by its parents", async (context) => {
  await fill(context);
  const children = ids.where(plant.shelfId, isEqualTo(shelf.id));
  const nested = select(shelf.name, collection("plants", children.orderBy(plant.id))).from(shelf);
  const shelves = defineSearch({
    filters: { name: shelf.name, plants: related(children, { light: plant.light }) },
    sorts: { name: shelf.name },
    facets: ["name"],
  });
  const request = shelves.parse("plants.light=sun&sort=-name&size=1");
  for (const query of [nested, nested.distinctOn(shelf.id)]) {
    const { rows, next, total, facets } = await search(context.db, query, request);
    assertEquals(rows, [{ name: "herbs", plants: [{ id: 3 }, { id: 5 }] }]);
    assertEquals([total, pairsOf(facets.name)], [2, [["ferns", 1], ["herbs", 1]]]);
    const second = await search(context.db, query, { ...request, after: next });
    assertEquals(second.rows, [{ name: "ferns", plants: [{ id: 1 }, { id: 2 }] }]);
  }
});

onEachDatabase("filters and facets may be computed, converted, or from a cte", async (context) => {
  await fill(context);
  const cheap = cte("cheap", select(plant.id, plant.price, plant.light).from(plant).where(plant.price, isLessThan(40)));
  const shouted = cheap.light.withTypeHandler({
    toDatabase: (text) => text.toLowerCase(),
    fromDatabase: (text) => text.toUpperCase(),
  });
  const special = defineSearch({
    filters: { gross: add(cheap.price, 5), light: field(shouted, { parse: (text) => text }) },
    facets: ["gross", "light"],
  });
  const found = await search(context.db, select(cheap.id).from(cheap), special.parse("gross.lt=30&light=SUN"));
  assertEquals([idsOf(found), pairsOf(found.facets.gross)], [[3], [[15, 1], [35, 1]]]);
  assertEquals(pairsOf(found.facets.light), [["SHADE", 1], ["SUN", 1], [null, 1]]);
  const grouped = select(count()).from(cheap).groupBy(cheap.light);
  const { facets } = await search(context.db, grouped, special.parse());
  assertEquals(pairsOf(facets.gross), [[15, 2], [25, 1], [35, 1]]);
});

onEachDatabase("a facet gives at most its 100 commonest values", async (context) => {
  await fill(context);
  const more = Array.from({ length: 120 }, (_, at) => ({ id: 100 + at, tenant: 3, price: 1000 - at }));
  await context.db.execute(insertInto(plant).values(more));
  const { facets } = await search(
    context.db,
    ids,
    defineSearch({ filters: { price: plant.price }, facets: ["price"] }).parse(),
  );
  assertEquals([facets.price.length, pairsOf(facets.price.slice(0, 2)), facets.price[99].value], [100, [[10, 2], [
    20,
    1,
  ]], 976]);
});

onEachDatabase("search sends no statement for what is skipped or already known", async (context) => {
  await fill(context);
  const sent = [];
  const { db } = await context.connect({ onQuery: ({ sql }) => sent.push(sql) });
  const run = async (form, options) => {
    sent.length = 0;
    const { rows, total, facets } = await search(db, ids, plants.parse(form), options);
    return [rows.length, total, facets && Object.keys(facets), sent.length];
  };
  assertEquals(await run("size=2"), [2, 5, ["light"], 3]);
  assertStringIncludes(sent[2], "group by");
  assertEquals(await run(""), [5, 5, ["light"], 2]);
  assertEquals(await run("size=2", { total: false }), [2, undefined, ["light"], 2]);
  assertEquals(await run("size=2&page=3", { total: false, facets: false }), [1, undefined, undefined, 1]);
  await assertRejects(() => run("", { signal: AbortSignal.abort(new RangeError("Left")) }), RangeError);
  assertEquals(sent, []);
});

onEachDatabase("a cursor that is damaged or from another search is an issue", async (context) => {
  await fill(context);
  const { next } = await search(context.db, ids, plants.parse("not.price=10&size=1"));
  const forms = [
    { not: { price: 10 }, after: next.slice(0, -1) },
    { not: { price: 10 }, after: next, sort: "price" },
    { not: { price: 20 }, after: next },
    { price: 10, after: next },
    { after: "x".repeat(20_000) },
  ];
  for (const form of forms) {
    const error = await assertRejects(() => search(context.db, ids, plants.parse(form)), InvalidValueError);
    assertEquals(error.issues.map((issue) => issue.path), [["after"]]);
  }
  const both = { ...plants.parse("page=2"), after: next };
  await assertRejects(() => search(context.db, ids, both), InvalidValueError, "not both");
});

onEachDatabase("search takes a copy of a request, but not one with another criterion", async (context) => {
  await fill(context);
  const request = plants.parse("light=sun");
  const { criterion, orderBy } = request;
  assertEquals(idsOf(await search(context.db, ids, { criterion, orderBy, size: 1 })), [1]);
  const others = [sql`1 = 1`, plants.parse("light=shade").criterion, plants.parse().criterion, undefined];
  for (
    const other of [...others.map((criterion) => ({ ...request, criterion })), { light: "sun" }, "light=sun", undefined]
  ) {
    await assertRejects(() => search(context.db, ids, other), InvalidSqlError, "select's where");
  }
});

onEachDatabase("a request's criterion serves a write", async (context) => {
  await fill(context);
  const { criterion } = plants.parse("not.light=sun");
  const remove = deleteFrom(plant).where(plant.tenant, isEqualTo(1)).where(criterion);
  await context.db.execute(remove.configureStatement({ strictWrites: true }));
  assertEquals(idsOf(await search(context.db, ids, plants.parse())), [1, 3, 5]);
});
