import { test } from "node:test";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  byExample,
  countFrom,
  insert,
  insertBatch,
  insertInto,
  integer,
  InvalidValueError,
  isBetween,
  isDistinctFrom,
  isEqualTo,
  isFalse,
  isIn,
  isLessThan,
  isTrue,
  jdbcStrategy,
  json,
  max,
  select,
  type SqlColumn,
  table,
  text,
  update,
  value,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, neverCalled, type Renders, untyped } from "../support/plain.ts";

const YES_NO = { toDatabase: (on: boolean) => on ? "Y" : "N", fromDatabase: (flag: string) => flag === "Y" };

/** Every way of writing `given` to the column of a table of one column. */
function writes<T>(made: SqlColumn<T>, given: T | null): Renders[] {
  const t = table("sample", { cell: made as SqlColumn }), cell = untyped(given);
  return [
    update(t).set({ cell }),
    update(t).set(t.cell).equalTo(cell),
    insertInto(t).values({ cell }),
    insertInto(t).values([{ cell }]),
    insertInto(t).set(t.cell).toValue(cell),
    insert({ cell }).into(t).withMappedColumn(t.cell),
    insertInto(t).set(t.cell).toNull().onConflict(t.cell).doUpdate({ cell }),
  ];
}

function assertWrites<T>(made: SqlColumn<T>, given: T | null, bound: unknown): void {
  for (const statement of writes(made, given)) assertEquals(statement.render(jdbcStrategy).values, [bound]);
}

test("withDefault fills each record that lacks the key, and only those", () => {
  let next = 0;
  const t = table("ticket", { seat: integer(), serial: integer().nullable().withDefault(() => ++next) });
  assertEquals(
    insertInto(t).values([{ seat: 10 }, { seat: 20, serial: null }, { seat: 30, serial: 0 }, {
      seat: 40,
      serial: undefined,
    }]).render(jdbcStrategy).values,
    [10, 1, 20, null, 30, 0, 40, 2],
  );
  const both = "insert into ticket (seat, serial) values (?, ?)";
  assertPlain(insertInto(t).set(t.seat).toValue(10), both, [10, 3]);
  assertPlain(insertInto(t).set(t.seat).toValue(10).set(t.serial).toValueWhenPresent(null), both, [10, 4]);
  assertPlain(insert({ seat: 10 }).into(t).withMappedColumn(t.seat), both, [10, 5]);
  assertEquals(
    insertBatch([10, 20]).into(t).map(t.seat).toRow().render(jdbcStrategy).batch.map(({ values }) => values),
    [[10, 6], [20, 7]],
  );
});

test("withDefault is asked anew at each build, and not by an update or an insert from a select", () => {
  let next = 0;
  const t = table("ticket", { seat: integer(), serial: integer().withDefault(() => ++next) });
  const statement = insertInto(t).values({ seat: 10 }), model = statement.build();
  assertEquals([model, statement, model].map((each) => each.render(jdbcStrategy).values[1]), [1, 2, 1]);
  assertPlain(update(t).set({ seat: 1 }), "update ticket set seat = ?", [1]);
  assertPlain(
    insertInto(t).withColumnList(t.seat).withSelectStatement(select(book.id).from(book)),
    "insert into ticket (seat) select id from book",
  );
  assertEquals(next, 2);
});

test("withDefault's value is checked and converted like any other", () => {
  const defaulted = (cell: SqlColumn) => insertInto(table("sample", { cell })).values(untyped({}));
  assertEquals(defaulted(text().withTypeHandler(YES_NO).withDefault(() => true)).render(jdbcStrategy).values, ["Y"]);
  assertEquals(defaulted(text().withDefault(() => "N").withTypeHandler(YES_NO)).render(jdbcStrategy).values, ["N"]);
  assertRefused(() => defaulted(integer().withDefault(() => 1.5)), InvalidValueError, "cell");
  assertRefused(() => defaulted(integer().withValidator((n) => n > 0).withDefault(() => 0)), InvalidValueError, "cell");
});

test("withValidator refuses a write by returning false", () => {
  const positive = integer().withValidator((n) => n > 0);
  assertWrites(positive, 1, 1);
  for (const statement of writes(positive, 0)) assertRefused(() => statement, InvalidValueError, "cell");
});

test("withValidator refuses a write by throwing, and passes one by returning nothing", () => {
  const cause = new RangeError("Too long"),
    short = text().withValidator((given) => {
      if (given.length > 2) throw cause;
    });
  assertWrites(short, "ab", "ab");
  for (const statement of writes(short, "abc")) {
    assertStrictEquals(assertThrows(() => statement.render(jdbcStrategy), InvalidValueError, "cell").cause, cause);
  }
});

test("withValidator's calls add up", () => {
  const digit = integer().withValidator((n) => n >= 0).withValidator((n) => n <= 9);
  assertWrites(digit, 5, 5);
  for (const statement of [...writes(digit, -1), ...writes(digit, 10)]) {
    assertRefused(() => statement, InvalidValueError);
  }
});

test("withValidator also sees a constant and a value()", () => {
  const t = table("sample", { n: integer().withValidator((n) => n > 0), s: text().withValidator((s) => s !== "") });
  assertRefused(() => update(t).set(t.n).equalToConstant(0), InvalidValueError);
  assertRefused(() => update(t).set({ n: value(0) }), InvalidValueError);
  assertRefused(() => insertInto(t).set(t.s).toStringConstant(""), InvalidValueError);
});

test("withValidator sees no condition, no null and no value of another type", () => {
  let calls = 0;
  const t = table("sample", { cell: integer().nullable().withValidator(() => void calls++) });
  assertPlain(update(t).set({ cell: null }).where(t.cell, isEqualTo(0)), "update sample set cell = ? where cell = ?", [
    null,
    0,
  ]);
  assertPlain(update(t).set(t.cell).equalToNull(), "update sample set cell = null");
  assertRefused(() => update(t).set({ cell: untyped("1") }), InvalidValueError);
  assertEquals(calls, 0);
});

test("withValidator sees the type that the column had where it was called", () => {
  const seen: unknown[] = [], note = (given: unknown) => void seen.push(given);
  writes(text().withValidator(note).withTypeHandler(YES_NO).withValidator(note), true)[0]!.render(jdbcStrategy);
  assertEquals(seen, ["Y", true]);
});

test("withTypeHandler converts in sets and inserts", () => {
  assertWrites(text().withTypeHandler(YES_NO), false, "N");
});

test("withTypeHandler converts in every kind of condition, on an alias too", () => {
  const t = table("sample", { on: text().withTypeHandler(YES_NO) }).withAlias("s");
  const statement = countFrom(t).where(t.on, isTrue()).or(t.on.as("x"), isIn(false, true)).or(
    t.on,
    isBetween(false).and(true),
  )
    .or(t.on, isDistinctFrom(false)).or(byExample(t, { on: true })).having(max(t.on), isFalse());
  assertEquals(statement.render(jdbcStrategy).values.join(""), "YNYNYNYN");
});

test("withTypeHandler's result is checked and encoded as the stored type", () => {
  const asSet = json<string[]>().withTypeHandler({
    toDatabase: (tags: Set<string>) => [...tags],
    fromDatabase: (tags) => new Set(tags),
  });
  assertWrites(asSet, new Set(["a"]), '["a"]');
  const broken = integer().withTypeHandler({ toDatabase: (given: string) => Number(given), fromDatabase: String });
  for (const statement of writes(broken, "x")) assertRefused(() => statement, InvalidValueError, "cell");
});

test("withTypeHandler stacks, and calls its functions as methods", () => {
  const switched = {
    on: "on",
    toDatabase(state: string) {
      return state === this.on;
    },
    fromDatabase: (on: boolean) => on ? "on" : "off",
  };
  assertWrites(text().withTypeHandler(YES_NO).withTypeHandler(switched), "on", "Y");
});

test("withParameterTypeConverter converts in conditions, sets and inserts, even to another type", () => {
  const asText = integer().withParameterTypeConverter((n) => `#${n}`), t = table("sample", { cell: asText });
  assertWrites(asText, 0, "#0");
  assertEquals(countFrom(t).where(t.cell, isIn(1, 2)).or(t.cell, isLessThan(3)).render(jdbcStrategy).values, [
    "#1",
    "#2",
    "#3",
  ]);
});

test("withParameterTypeConverter gets only checked values", () => {
  for (const statement of writes(integer().withParameterTypeConverter(String), untyped("1"))) {
    assertRefused(() => statement, InvalidValueError, "cell");
  }
});

test("withParameterTypeConverter runs before a type handler given earlier, and after one given later", () => {
  assertWrites(text().withTypeHandler(YES_NO).withParameterTypeConverter((on) => !on), true, "N");
  assertWrites(text().withParameterTypeConverter((flag) => flag.toLowerCase()).withTypeHandler(YES_NO), true, "y");
});

test("a conversion never sees null", () => {
  const handled = text().nullable().withTypeHandler({ toDatabase: neverCalled, fromDatabase: String });
  for (const made of [handled, text().nullable().withParameterTypeConverter(neverCalled)]) {
    const t = table("sample", { cell: made });
    assertWrites(made, null, null);
    assertEquals(
      countFrom(t).where(t.cell, isIn([null])).or(t.cell, isDistinctFrom(null)).render(jdbcStrategy).values,
      [null, null],
    );
  }
});

test("a conversion that throws or returns nothing refuses the value", () => {
  for (const convert of [neverCalled, () => undefined]) {
    for (const statement of writes(text().withParameterTypeConverter(convert), "x")) {
      assertRefused(() => statement, InvalidValueError, "cell");
    }
  }
});
