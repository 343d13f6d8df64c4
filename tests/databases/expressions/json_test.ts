import { assertEquals, assertRejects } from "@std/assert";
import {
  add,
  array,
  arrayAgg,
  bigint,
  boolean,
  date,
  dateAdd,
  decimal,
  deleteFrom,
  enumeration,
  hasAll,
  hasAny,
  hasAnyWhenPresent,
  hasKey,
  insertInto,
  integer,
  isEqualTo,
  isIn,
  json,
  jsonGet,
  jsonRemove,
  jsonSet,
  jsonValue,
  not,
  nullIf,
  real,
  ResultError,
  select,
  sql,
  table,
  text,
  timestamp,
  update,
  value,
  whether,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase, onEveryDriver } = databaseSuite();

// The columns have the names of those that SQLite's json_each gives.
const note = table("note", { id: integer(), value: json().nullable() });

/** Stores JSON text as another program might have written it. */
async function withNotes({ db, run, dialect }, ...texts) {
  await run("create table note (id integer, value {json})");
  for (const [id, text] of texts.entries()) {
    await db.execute(
      sql`insert into note values (${id}, ${text}${sql.raw(dialect === "postgres" ? "::text::jsonb" : "")})`,
    );
  }
  return {
    values: (expression) => db.selectValues(select(expression).from(note).orderBy(note.id)),
    ids: (...criterion) => db.selectValues(select(note.id).from(note).where(...criterion).orderBy(note.id)),
  };
}

onEveryDriver("jsonValue reads long numbers exactly, and refuses what does not fit", async (context) => {
  const { values, ids } = await withNotes(context, '{"n": 9007199254740993, "w": 1e2, "f": 1.5, "s": "odd"}');
  const at = (key, type) => jsonValue(note.value, [key], type);
  assertEquals(await values(at("n", bigint())), [9007199254740993n]);
  assertEquals(await ids(at("n", bigint()), isEqualTo(9007199254740993n)), [0]);
  assertEquals(await ids(at("n", bigint()), isEqualTo(9007199254740992n)), []);
  assertEquals(await values(at("w", integer())), [100]);
  assertEquals(await ids(at("s", text()), isIn("ODD", "odd ")), []);
  for (const unfit of [at("f", integer()), at("f", bigint()), at("n", integer()), at("s", enumeration(["even"]))]) {
    await assertRejects(() => values(unfit), ResultError);
  }
  await context.db.execute(update(note).set({ value: jsonSet(note.value, ["s"], "even") }).allRows());
  assertEquals(await values(at("n", bigint())), [9007199254740993n]);
});

onEachDatabase("a key or an item is found however the document spells it", async (context) => {
  const { values, ids } = await withNotes(context, '{"\\u00e9": {"a\\/b": ["\\u00e9", 1.0, [2]]}}', null);
  const list = jsonGet(note.value, ["é", "a/b"]);
  assertEquals(await values(jsonValue(note.value, ["é", "a/b", 0], text())), ["é", null]);
  assertEquals(await ids(note.value, hasKey("é")), [0]);
  assertEquals(await ids(list, hasAll("é", 1)), [0]);
  assertEquals(await ids(list, hasAny(2, "1", true)), []);
  assertEquals(await values(jsonRemove(note.value, ["é"])), [{}, null]);
});

onEachDatabase("jsonSet stores an expression as the JSON of its value", async (context) => {
  const { values } = await withNotes(context, '{"a": [1]}');
  const time = new Date("2024-02-29T10:00:00.250Z");
  const cases = [
    [add(note.id, 2), 2],
    [value(0.1 + 0.2), 0.1 + 0.2],
    [value('["x"]'), '["x"]'],
    [whether(note.id, isEqualTo(0)), true],
    [dateAdd(value(time), 0, "day"), time.toISOString()],
    [jsonGet(note.value, ["a"]), [1]],
    [jsonValue(note.value, ["none"], text()), null],
    [select(arrayAgg(note.id)).from(note), [0]],
  ];
  for (const [given, wanted] of cases) {
    assertEquals(await values(jsonSet(note.value, ["b"], given)), [{ a: [1], b: wanted }]);
  }
});

onEveryDriver("a chain of changes stays small", async (context) => {
  const { values } = await withNotes(context, '{"a": {}}');
  const keys = [..."bcdefghi"], changed = keys.reduce((body, key) => jsonSet(body, ["a", key], key), note.value);
  assertEquals(await values(changed), [{ a: Object.fromEntries(keys.map((key) => [key, key])) }]);
});

onEveryDriver("hasAll and hasAny take long lists, and expressions", async (context) => {
  const many = Array.from({ length: 1000 }, (_, at) => at + 2);
  const { ids } = await withNotes(context, JSON.stringify(many), "[1, 2, null]", "[]", null);
  assertEquals(await ids(note.value, hasAll(many)), [0]);
  assertEquals(await ids(note.value, hasAny(new Set(many))), [0, 1]);
  assertEquals(await ids(note.value, hasAll(note.id, 2, 2)), [1]);
  assertEquals(await ids(not(note.value, hasAny(nullIf(note.id, 1), 999))), [1, 2]);
  assertEquals(await ids(note.value, hasAnyWhenPresent([null, 1])), [1]);
  assertEquals((await context.db.execute(deleteFrom(note).where(note.value, hasAny(1)))).rowsAffected, 1);
});

const ARRAYS = [
  ["text", text(), ["a", 'b" ', "A"]],
  ["varchar(9)", enumeration(["x", "y", "z"]), ["x", "y", "z"]],
  ["integer", integer(), [1, -2, 2 ** 40]],
  ["bigint", bigint(), [2n ** 62n, 1n, 2n ** 62n + 1n]],
  ["float8", real(), [0.1 + 0.2, 2, 0.3]],
  ["float4", real(), [2, 0.1, 1e300]],
  ["smallint", integer().withSqlType("smallint"), [1, 2, 40_000]],
  ["numeric", decimal(), ["1.50", "2", "1.05"]],
  ["date", date(), ["2024-02-29", "1969-12-31", "2024-03-01"]],
  ["timestamptz", timestamp(), [new Date(0), new Date(1001), new Date(1000)]],
  ["boolean", boolean(), [true, true, false]],
  ["text", boolean().storedAs("Y", "N"), [true, true, false]],
];

onEachDatabase(
  "hasAll and hasAny test arrays of each kind, in which a null item is no match",
  async ({ db, run, dialect }) => {
    for (const [at, [type, item, [first, second, absent]]] of ARRAYS.entries()) {
      const shelf = table(`shelf${at}`, { id: integer(), items: array(item.nullable()).nullable() });
      await run(
        `create table shelf${at} (id integer, items ${dialect === "postgres" ? type + "[]" : "{json}"})`,
      );
      await db.execute(insertInto(shelf).values([[first, null, second], [], null].map((items, id) => ({ id, items }))));
      const ids = (...criterion) => db.selectValues(select(shelf.id).from(shelf).where(...criterion).orderBy(shelf.id));

      assertEquals(await ids(shelf.items, hasAll(second, first)), [0], type);
      assertEquals(await ids(shelf.items, hasAny(absent, second)), [0], type);
      assertEquals(await ids(not(shelf.items, hasAll(first, absent))), [0, 1], type);
      assertEquals(await ids(not(shelf.items, hasAny(absent))), [0, 1], type);
      assertEquals(await ids(shelf.items, hasAll(value(first))), [0], type);
      assertEquals(await ids(not(shelf.items, hasAny(value(absent)))), [0, 1], type);
    }
  },
);
