import {
  abs,
  bigint,
  ceil,
  decimal,
  floor,
  greatest,
  integer,
  least,
  length,
  nullIf,
  real,
  replace,
  round,
  table,
  text,
  trim,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { farFromUtc, stored, unlessNull } from "./functions.ts";

const { onEachDatabase } = databaseSuite();

/** `number`, a bigint, rounded to a multiple of `unit`, with halves away from zero. */
const roundedTo = (number, unit) => (number + (number < 0n ? -unit : unit) / 2n) / unit * unit;

const skippingNulls = (pickOne, ...values) => values.reduce((a, b) => a === null ? b : b === null ? a : pickOne(a, b));
const larger = (a, b) => a > b ? a : b, smaller = (a, b) => a < b ? a : b;

onEachDatabase("the number functions agree with TypeScript", async (context) => {
  const db = await farFromUtc(context);
  const maybe = (column) => column.nullable();
  const row = table("numbers", {
    id: integer(),
    i: maybe(integer()),
    b: maybe(bigint()),
    r: maybe(real()),
    d: maybe(decimal()),
  });
  await forEachSeed(4, async ({ list, pick, integer, chance, fraction }) => {
    await context.run(
      "drop table if exists numbers",
      "create table numbers (id integer, i integer, b bigint, r {real}, d {decimal})",
    );
    const orNull = (value) => chance(0.1) ? null : value;
    const records = list(30, 30, () => ({
      i: orNull(pick([0, 5, -5, 15, -250, integer(-1e6, 1e6)])),
      b: orNull(pick([2n ** 62n + 1n, -(2n ** 53n) - 1n, 45n]) + BigInt(integer(0, 9))),
      r: orNull(pick([0, -3, 2, -0.25, 1e300, 2 ** 53, (fraction() - 0.5) * 1000])),
      d: orNull(
        (pick([1005, -1005, 2500, -500, 2675, 10_000, integer(-1e9, 1e9), integer(-999, 999) * 5]) / 1000).toFixed(3),
      ),
    }));
    const check = await stored(db, row, records);
    const of = (key, compute) => (record) => unlessNull(compute, record[key]);

    for (const key of ["i", "b", "r"]) {
      await check(abs(row[key]), of(key, (number) => number < 0 ? -number : number), key);
      await check(floor(row[key]), of(key, (number) => key === "b" ? number : Math.floor(number)), key);
      await check(ceil(row[key]), of(key, (number) => key === "b" ? number : Math.ceil(number)), key);
    }
    await check(round(row.r), of("r", Math.round));
    await check(round(row.r, 2), of("r", (number) => +number.toFixed(2)), "2");
    for (const digits of [2, 0, -1, -2]) {
      const unit = 10n ** BigInt(Math.max(0, -digits));
      await check(round(row.i, digits), of("i", (number) => Number(roundedTo(BigInt(number), unit))), `${digits}`);
      await check(round(row.b, digits), of("b", (number) => roundedTo(number, unit)), `${digits}`);
    }

    // Databases differ in the zeros at the end of a decimal, so these are compared as numbers.
    const checkDecimal = (expression, expected, note) => check(expression, expected, note, Number);
    await checkDecimal(abs(row.d), of("d", Math.abs));
    await checkDecimal(floor(row.d), of("d", Math.floor));
    await checkDecimal(ceil(row.d), of("d", Math.ceil));
    for (const digits of [3, 2, 1, 0, -1, -2]) {
      const rounded = (digitsOf) =>
        Number(roundedTo(BigInt(digitsOf.replace(".", "")), 10n ** BigInt(3 - digits))) / 1000;
      await checkDecimal(round(row.d, digits), of("d", rounded), `${digits}`);
    }
    await checkDecimal(greatest(row.d, "2.5"), ({ d }) => Math.max(d ?? 2.5, 2.5));
    await checkDecimal(least(row.d, abs(row.d)), of("d", Number));

    await check(greatest(row.i, row.r), ({ i, r }) => skippingNulls(larger, i, r));
    await check(
      least(row.i, row.r, row.id),
      (record) => skippingNulls(smaller, record.i, record.r, records.indexOf(record)),
    );
    await check(least(row.b, 2n ** 62n + 5n), ({ b }) => skippingNulls(smaller, b, 2n ** 62n + 5n));
    await check(nullIf(row.i, 5), ({ i }) => i === 5 ? null : i);
  });
});

onEachDatabase("the text functions agree with TypeScript", async (context) => {
  const db = await farFromUtc(context);
  const row = table("texts", { id: integer(), a: text().nullable(), b: text() });
  const pieces = [" ", " ", "a", "A", "é", "e\u0301", "😀", "\t", "'", "\\", "%", "?", "$&"];
  await forEachSeed(4, async (random) => {
    await context.run("drop table if exists texts", "create table texts (id integer, a {text}, b {text})");
    const someText = (most) => random.text(pieces, 0, most);
    const check = await stored(
      db,
      row,
      random.list(30, 30, () => ({ a: random.chance(0.1) ? null : someText(8), b: someText(1) })),
    );
    const ofA = (compute) => ({ a, b }) => unlessNull(compute, a, b), to = someText(2);

    await check(length(row.a), ofA((a) => [...a].length));
    await check(trim(row.a), ofA((a) => a.replace(/^ +| +$/g, "")));
    await check(replace(row.a, row.b, to), ofA((a, b) => b ? a.split(b).join(to) : a));
    await check(replace(row.a, "a", row.b), ofA((a, b) => a.split("a").join(b)));
    await check(replace(row.b, row.b, row.a), ofA((a, b) => b && a));
    await check(replace(row.b, "a", row.a), ofA((a, b) => b.split("a").join(a)));
    await check(nullIf(row.b, "a"), ({ b }) => b === "a" ? null : b);
  });
});
