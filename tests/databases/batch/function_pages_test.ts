import {
  abs,
  array,
  arrayAgg,
  boolean,
  count,
  dateAdd,
  dateDiff,
  datePart,
  dateTrunc,
  defineFunction,
  firstValue,
  greatest,
  hasAll,
  hasAny,
  hasKey,
  insertInto,
  integer,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  json,
  jsonValue,
  length,
  now,
  ntile,
  nullIf,
  real,
  replace,
  round,
  rowNumber,
  select,
  stringAgg,
  sum,
  table,
  text,
  timestamp,
  tuple,
  whether,
} from "../../../mod.ts";
import { upTo } from "../support/batches.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertCursorsDiffer, assertPages } from "./pages.ts";

const { onEachDatabase } = databaseSuite();

const sale = table("sale", {
  id: integer().primaryKey(),
  shop: integer().nullable(),
  name: text(),
  price: real(),
  at: timestamp(),
  facts: json(),
  tags: array(integer()),
});
const ids = select(sale.id).from(sale);

async function makeSales({ db, run, pick }) {
  await run(`create table sale (id integer primary key, shop integer, name {text}, price {real}, at {timestamp},
    facts {json}, tags ${pick({ postgres: "integer[]", mysql: "json", sqlite: "text" })})`);
  await db.execute(
    insertInto(sale).values(upTo(10, (id) => ({
      id,
      shop: id % 4 || null,
      name: ["b", "A", "ab", "a", "B"][id % 5],
      price: (id % 4 - 2) / 3,
      at: new Date(Date.UTC(2024, id % 3, 31 - id % 4, id % 2, 0, 0, id % 2)),
      facts: {
        n: id % 3 ? id % 4 * 5 : "none",
        word: ["x", "X", "x "][id % 3],
        open: id % 2 === 0,
        share: 1 / (id % 3 + 1),
      },
      tags: [1, 2, id],
    }))),
  );
}

onEachDatabase("pages follow the time, JSON, text and number functions", async (context) => {
  await makeSales(context);
  const keys = [
    dateTrunc(sale.at, "month"),
    dateAdd(sale.at, 1, "month"),
    datePart(sale.at, "day"),
    dateDiff(sale.at, new Date(2e12), "week"),
    jsonValue(sale.facts, ["n"], integer()),
    jsonValue(sale.facts, ["word"], text()),
    jsonValue(sale.facts, ["open"], boolean()),
    jsonValue(sale.facts, ["share"], real()),
    whether(sale.shop, isGreaterThan(1)),
    whether(tuple(sale.shop, sale.id), isLessThan([2, 5])),
    nullIf(sale.shop, 2),
    greatest(sale.shop, 2),
    greatest(sale.at, new Date("2024-02-29")),
    round(sale.price, 1),
    abs(sale.price),
    length(sale.name),
    replace(sale.name, "a", "c"),
    defineFunction("lower", text())(sale.name),
    ntile(3).over({ orderBy: sale.id.descending() }),
    firstValue(sale.name).over({ partitionBy: sale.shop, orderBy: sale.id }),
    whether(tuple(sale.shop, sale.id), isLessThan([2, rowNumber().over({ orderBy: sale.id.descending() })])),
  ];
  for (const [at, key] of keys.entries()) {
    await assertPages(context.db, ids.orderBy(at % 2 ? key : key.descending()), sale.id).catch((cause) => {
      throw new Error(`Key ${at}, ${key.name}`, { cause });
    });
  }
  await assertPages(context.db, ids.where(sale.at, isLessThan(now())).and(sale.tags, hasAny([3, 5, 7, 8])), sale.id);
});

onEachDatabase("pages follow groups by time, and filtered and collecting aggregates", async (context) => {
  await makeSales(context);
  const month = dateTrunc(sale.at, "month"), names = stringAgg(sale.name, "+", { orderBy: sale.id });
  const cheap = count().filterWhere(sale.price, isLessThan(0));
  const shops = select(sale.shop, cheap, names, arrayAgg(sale.id, { orderBy: sale.id })).from(sale).groupBy(sale.shop);
  for (const key of [cheap, names.descending(), sum(sale.id).filterWhere(sale.name, isEqualTo("a"))]) {
    await assertPages(context.db, shops.orderBy(key), sale.shop);
  }
  await assertPages(context.db, select(month, cheap).from(sale).groupBy(month).orderBy(cheap.descending()), month);
});

onEachDatabase("cursors tell functions apart by all that they were given", async (context) => {
  await makeSales(context);
  const pair = tuple(sale.id, sale.shop);
  const items = [
    ...["day", "month"].flatMap((
      unit,
    ) => [dateTrunc(sale.at, unit), datePart(sale.at, unit), dateAdd(sale.at, 1, unit)]),
    dateAdd(sale.at, 2, "day"),
    ...["UTC", "Asia/Tokyo"].map((timeZone) => dateTrunc(sale.at, "year", { timeZone })),
    ...[["n"], ["n", 0], ["n", "0"]].map((path) => jsonValue(sale.facts, path, integer())),
    jsonValue(sale.facts, ["n"], text()),
    ...[1, 2].flatMap((n) => [round(sale.price, n), ntile(n).over({ orderBy: sale.id })]),
    ...["lower", "upper"].map((name) => defineFunction(name, text())(sale.name)),
    count(),
    ...[1, 2].map((n) => count().filterWhere(sale.shop, isEqualTo(n))),
    ...["+", "-"].map((separator) => stringAgg(sale.name, separator)),
    ...[{}, { distinct: true }, { orderBy: sale.name }, { orderBy: sale.name.descending() }].flatMap((options) => [
      stringAgg(sale.name, ",", options),
      arrayAgg(sale.name, options),
    ]),
  ];
  const criteria = [
    ...[[0, 0], [0, 1], [0, sale.id], [0, sale.shop]].map((row) => [pair, isGreaterThan(row)]),
    ...[1, 2].map((n) => [pair, isIn([[1, 1], [2, 2], [3, n]])]),
    ...[hasAll([1]), hasAll([2]), hasAny([1]), hasAny([1, sale.id])].map((condition) => [sale.tags, condition]),
    ...["n", "word"].map((key) => [sale.facts, hasKey(key)]),
  ];
  await assertCursorsDiffer(context.db, [
    ...items.map((item) => select(sale.id, item.as("item")).from(sale).groupBy(sale.id)),
    ...criteria.map((criterion) => ids.where(...criterion)),
  ]);
}, ({ dialect }) => dialect === "postgres");
