import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  blob,
  byExample,
  caseOf,
  coalesce,
  count,
  countFrom,
  type Expression,
  group,
  insert,
  insertInto,
  insertMultiple,
  integer,
  isBetween,
  isEqualTo,
  isIn,
  isInWhenPresent,
  isNotInWhenPresent,
  jdbcStrategy,
  json,
  select,
  sql,
  type SqlColumn,
  sqliteStrategy,
  table,
  timestamp,
  update,
  value,
  withConfiguration,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { assertPlain, assertWhere, untyped } from "../support/plain.ts";

const event = table("event", {
  id: integer().generated(),
  at: timestamp().nullable(),
  body: json<{ tags: string[] }>().nullable(),
  bytes: blob().nullable(),
});

test("changing a list after passing it in changes nothing", () => {
  const ids = [1, 2], set = new Set(ids), keys: Expression[] = [book.id];
  const query = select(count().over({ partitionBy: keys, orderBy: keys })).from(book).where(book.id, isIn(ids)).or(
    book.id,
    isNotInWhenPresent(set),
  ).or(sql`f(${ids})`);
  ids.push(3);
  set.clear();
  keys.push(book.title);
  assertPlain(
    query,
    "select count(*) over (partition by id order by id) from book where id in (?,?) or id not in (?,?) or (f(?))",
    [1, 2, 1, 2, [1, 2]],
  );
});

test("changing a record, or anything in it, after passing it in changes nothing", () => {
  const record = { id: 1, at: new Date(0), body: { tags: ["a"] }, bytes: Uint8Array.of(1) },
    records = [record],
    { at, body, bytes } = record;
  const rows = countFrom(event), started = isBetween(at);
  const waiting = [insert(record), insertMultiple(records)] as ReturnType<typeof insert<typeof record>>[];
  const statements = [
    insertInto(event).values(record),
    insertInto(event).values(records),
    insertInto(event).set(event.at).toValue(at).set(event.body).toValueWhenPresent(body).set(event.bytes).toValueOrNull(
      bytes,
    ),
    insertInto(event).values({}).onConflict(event.id).doUpdate(record),
    insertMultiple([body]).into(event).map(event.body).toRow(),
    update(event).set(record),
    update(event).set(event.at).equalTo(at).set(event.body).equalToWhenPresent(body).set(event.bytes).equalToOrNull(
      bytes,
    ),
    rows.where(byExample(event, record)),
    rows.where(event.at, isIn(at)).or(event.body, isEqualTo(0).map(() => body)).or(
      event.bytes,
      isIn(0).map(() => bytes),
    ),
    select(value(at), coalesce(event.at, at), caseOf(event.at).when(at).then(bytes).end(), sql`${body}`).from(event),
  ];
  const render = () =>
    [
      ...statements,
      rows.where(event.at, started.and(new Date(9))),
      ...waiting.map((each) =>
        each.into(event).withMappedColumn(event.id).withMappedColumn(event.at).withMappedColumn(event.body)
      ),
    ].map((statement) => structuredClone(statement.render(jdbcStrategy).values));
  const before = render();
  record.id = 2;
  at.setTime(5);
  body.tags.push("b");
  bytes[0] = 2;
  records.push(record);
  assertEquals(render(), before);
});

test("changing an instance of a class after passing it in changes nothing", () => {
  class Tagged {
    tags = ["a"];
  }
  class Entry {
    id = 1;
    body = new Tagged();
  }
  const entry = new Entry();
  const statements = [
    insertInto(event).values(entry),
    update(event).set(entry),
    insert(entry).into(event).withMappedColumn(event.id).withMappedColumn(event.body),
  ];
  entry.id = 2;
  entry.body = new Tagged();
  entry.body.tags.push("b");
  for (const statement of statements) assertEquals(statement.render(jdbcStrategy).values, [1, '{"tags":["a"]}']);
});

test("changing a table's definition or some settings after passing them in changes nothing", () => {
  const name = { name: "t" }, columns: Record<string, SqlColumn> = { id: integer() }, settings = { maxParameters: 1 };
  const t = table(name, columns), strategy = withConfiguration(sqliteStrategy, settings);
  const query = select(untyped(t.allColumns())).from(t).limit(1).configureStatement(settings);
  name.name = "u";
  columns.extra = integer();
  settings.maxParameters = 0;
  assertEquals(query.render(strategy).sql, 'select "t"."id" from "t" limit ?');
  assertEquals(countFrom(t).limit(1).render(strategy).values, [1]);
});

test("what is passed in may be frozen, and is not changed", () => {
  const ids = Object.freeze([2, null, 1]), records = Object.freeze([Object.freeze({ bookId: 1, stars: 2 })]);
  assertWhere(group(book.id, isInWhenPresent(ids).map((id) => id + 1)), "id in (?,?)", [3, 2]);
  assertPlain(insertInto(review).values(records), "insert into review (book_id, stars) values (?, ?)", [1, 2]);
});
