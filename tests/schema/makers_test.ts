import { test } from "node:test";
import { assertEquals, assertInstanceOf, assertThrows } from "@std/assert";
import {
  bigint,
  blob,
  boolean,
  byExample,
  column,
  countFrom,
  date,
  decimal,
  DynamicSqlError,
  insert,
  insertInto,
  insertMultiple,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isDistinctFrom,
  isEqualTo,
  isIn,
  jdbcStrategy,
  json,
  mysqlStrategy,
  postgresStrategy,
  real,
  SqlColumn,
  sqliteStrategy,
  table,
  text,
  timestamp,
  update,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, type Renders, untyped } from "../support/plain.ts";

const DAY = new Date("2024-02-29T23:30:00.250Z"), BYTES = Uint8Array.of(0, 255);
const ONE_OF_EACH = [7, 7n, "seven", true, DAY, BYTES, {}, [7], NaN, new Date(NaN), Symbol("seven"), () => 7];

/** Each maker with its JDBC type, values that it takes, and values of nearly the right kind that it does not. */
const MAKERS: Record<string, [(name?: string) => SqlColumn, string, unknown[], unknown[]]> = {
  integer: [integer, "INTEGER", [7, 0, -(2 ** 53 - 1)], [1.5, 2 ** 53, Infinity, "7", Object(7)]],
  bigint: [bigint, "BIGINT", [7n, 0n, -(2n ** 63n)], ["7"]],
  real: [real, "DOUBLE", [7, 0, -1.5, 1e300], [Infinity, -Infinity, "1.5"]],
  decimal: [decimal, "DECIMAL", ["0", "-19.90", "123456789012345678901234567890.123456789"], [
    Infinity,
    "",
    " 1",
    "1,5",
    "1.2.3",
    "NaN",
    "1\n",
    "-",
  ]],
  text: [text, "VARCHAR", ["seven", "", "é😀'\\"], ["\ud83d", Object("seven")]],
  boolean: [boolean, "BOOLEAN", [true, false], [0, 1, "true"]],
  date: [date, "DATE", ["2024-02-29", "2000-02-29", "0001-01-01", "9999-12-31"], [
    "2023-02-29",
    "1900-02-29",
    "2024-04-31",
    "2024-13-01",
    "2024-00-10",
    "2024-1-1",
    "2024-01-01T00:00:00Z",
    "01/02/2024",
    "",
  ]],
  timestamp: [timestamp, "TIMESTAMP", [DAY, new Date(0)], [DAY.toISOString(), +DAY]],
  blob: [blob, "BLOB", [BYTES, new Uint8Array()], [BYTES.buffer, new Uint16Array(1), "00ff"]],
};

/** Every way of binding `given` to a column. */
function bindings(made: SqlColumn, given: unknown): (() => Renders)[] {
  const t = table("sample", { cell: made }), value = untyped(given), rows = countFrom(t);
  return [
    () => rows.where(t.cell, isEqualTo<string>(value)),
    () => rows.where(t.cell, isIn([value])),
    () => rows.where(t.cell, isDistinctFrom<string>(value)),
    () => rows.where(byExample(t, { cell: value })),
    () => update(t).set(t.cell).equalTo(value),
    () => update(t).set({ cell: value }),
    () => insertInto(t).values({ cell: value }),
    () => insertInto(t).set(t.cell).toValue(value),
    () => insert({ cell: value }).into(t).withMappedColumn(t.cell),
    () => insertMultiple([value]).into(t).map(t.cell).toRow(),
  ];
}

function assertBinds(made: SqlColumn, given: unknown, bound = given): void {
  for (const build of bindings(made, given)) assertEquals(build().render(jdbcStrategy).values, [bound]);
}

function assertUnfit(made: SqlColumn, given: unknown): void {
  for (const build of bindings(made, given)) assertRefused(build, InvalidValueError, "cell");
}

for (const [name, [make, jdbcType, good, near]] of Object.entries(MAKERS)) {
  test(`${name} takes a SQL name, which defaults to the key, and is ${jdbcType}`, () => {
    const { myKey, other } = table("sample", { myKey: make(), other: make("sql_name") });
    assertInstanceOf(myKey, SqlColumn);
    assertEquals([myKey.name, other.name, other.key, other.jdbcType], ["myKey", "sql_name", "other", jdbcType]);
  });

  test(`${name} binds its own values as they are`, () => {
    for (const given of good) assertBinds(make(), given);
  });

  test(`${name} refuses every other value, wherever it is bound`, () => {
    const others = ONE_OF_EACH.filter((each) => !good.includes(each) && !(make === decimal && Number.isFinite(each)));
    for (const given of [...near, ...others]) assertUnfit(make(), given);
  });
}

test("json is OTHER, and encodes a value exactly once", () => {
  assertEquals(json().jdbcType, "OTHER");
  assertBinds(json(), { a: [1, null, "é"] }, '{"a":[1,null,"é"]}');
  assertBinds(json(), [1, 2], "[1,2]");
  assertBinds(json(), '{"a":1}', '"{\\"a\\":1}"');
  assertBinds(json(), 0, "0");
  assertBinds(json(), false, "false");
  assertBinds(json(), JSON.parse('{"__proto__":{"a":1}}'), '{"__proto__":{"a":1}}');
});

test("json refuses what JSON would lose or change", () => {
  for (const given of [NaN, 7n, () => 7, Symbol("seven"), new Map([[1, 2]]), new Set([1]), new Date(NaN)]) {
    assertUnfit(json(), given);
    assertUnfit(json(), { within: [given] });
  }
});

test("json refuses a value that holds itself", () => {
  const loop: unknown[] = [];
  loop.push(loop);
  for (const build of bindings(json(), loop)) assertRefused(build, DynamicSqlError);
});

test("json writes null as SQL's null", () => {
  const t = table("sample", { cell: json().nullable() });
  assertPlain(update(t).set({ cell: null }), "update sample set cell = ?", [null]);
});

test("column has the JDBC type given, and converts nothing", () => {
  assertEquals([column().jdbcType, column("tags", "ARRAY").jdbcType], [undefined, "ARRAY"]);
  const t = table("sample", { cell: column() });
  for (const given of [7, "seven", true, DAY, BYTES, { a: 1 }, [7]]) {
    assertBinds(column(), given);
    for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy]) {
      assertEquals(update(t).set({ cell: given }).render(strategy).values, [given]);
    }
  }
});

test("column refuses what no driver can bind", () => {
  for (const given of [NaN, new Date(NaN), Symbol("seven"), () => 7]) assertUnfit(column(), given);
});

test("timestamp goes to SQLite in UTC, with milliseconds unless they are zero", () => {
  const t = table("sample", { cell: timestamp() }), instants = [DAY, new Date("0999-01-02T03:04:05Z")];
  assertEquals(insertMultiple(instants).into(t).map(t.cell).toRow().render(sqliteStrategy).values, [
    "2024-02-29 23:30:00.250",
    "0999-01-02 03:04:05",
  ]);
});

test("date stays text under every dialect", () => {
  const t = table("sample", { cell: date() });
  for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy]) {
    assertEquals(update(t).set({ cell: "2024-03-10" }).render(strategy).values, ["2024-03-10"]);
  }
});

test("text refuses NUL where the database would cut or refuse it", () => {
  const statement = update(book).set({ title: "a\0b" });
  for (const strategy of [postgresStrategy, sqliteStrategy]) {
    assertThrows(() => statement.render(strategy), InvalidValueError, "title");
  }
  assertEquals(statement.render(mysqlStrategy).values, ["a\0b"]);
});

test("a maker refuses a name that is not text", () => {
  for (const name of ["", 7, null, { name: "a" }]) assertThrows(() => integer(untyped(name)), InvalidSqlError);
});
