/** The rows that the statement tests share, and the checks that they make on them. */
import { assertEquals, assertThrows } from "@std/assert";
import {
  boolean,
  date,
  decimal,
  integer,
  real,
  select,
  table,
  text,
  timestamp,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { databaseSuite } from "./suite.ts";

export const team = table("team", { id: integer().primaryKey(), title: text(), city: text().nullable() });

export const person = table("person", {
  id: integer().primaryKey(),
  name: text(),
  age: integer().nullable(),
  teamId: integer("team_id").nullable(),
  bossId: integer("boss_id").nullable(),
  active: boolean(),
  pay: decimal().nullable(),
  score: real().nullable(),
  born: date().nullable(),
  seen: timestamp().nullable(),
});

/** Green has no member, Ed has no team, Bob and Cy are of one age, and the chain of bosses is Ed, Di, Cy, Ann. */
const STAFF = [
  "create table team (id integer primary key, title {text} not null, city {text} default 'Rome')",
  `create table person (id integer primary key, name {text} not null, age integer, team_id integer, boss_id integer,
    active boolean not null, pay decimal(10, 2), score {real}, born date, seen {timestamp})`,
  "insert into team values (1, 'Red', 'Oslo'), (2, 'Blue', null), (3, 'Green', 'Lima')",
  `insert into person values
    (1, 'Ann',   40,    1, null,  true, 100.25,  1.5, '1986-03-01', '2024-01-01 10:00:00'),
    (2, 'Bob',   30,    1,    1, false,  20.75,  2.5, '1996-07-15', '2024-01-02 10:00:00.250'),
    (3, 'Cy',    30,    2,    1,  true,   9.25, null, '1996-01-31', null),
    (4, 'Di',  null,    2,    3,  true,   null,    4,         null, '2024-03-01 00:00:00'),
    (5, 'Ed',    25, null,    4, false,   9.25, -0.5, '2001-12-24', null)`,
];

/** The same table again, for self joins and correlated subqueries. */
export const other = person.withAlias("other");

export const people = select(person.id).from(person);

/** Stands for the text of a statement that the dialect can neither write nor emulate. */
export const REFUSED = Symbol("refused");

/**
 * Asserts the text of `statement`, and says whether there is one. `texts` is one text, or one for each dialect with
 * `others` for those not named. To keep them readable, names are given without their quotes (names_test.ts pins those),
 * `?` is also PostgreSQL's next `$n`, and a leading `…` leaves out the start.
 */
function hasText({ dialect, strategy }, statement, texts) {
  const wanted = typeof texts === "object" ? texts[dialect] ?? texts.others : texts;
  if (wanted === REFUSED) {
    assertThrows(() => statement.render(strategy), UnsupportedFeatureError);
    return false;
  }
  let count = 0;
  const expected = dialect === "postgres" ? wanted.replaceAll("?", () => `$${++count}`) : wanted;
  const actual = statement.render(strategy).sql.replaceAll(dialect === "mysql" ? "`" : '"', "");
  if (expected[0] === "…") assertEquals("…" + actual.slice(1 - expected.length), expected);
  else assertEquals(actual, expected);
  return true;
}

/** The texts of a statement whose one test of `active` is for true. On MySQL that is any number but zero. */
export function testingTrue(text) {
  return { others: text, mysql: text.replace("active = ?", "active <> ?") };
}

/** Each row as an array of its values, or as the value itself when it has just one. */
export function cells(rows) {
  return rows.map(Object.values).map((row) => row.length > 1 ? row : row[0]);
}

/** The order counts only if the select asks for one. */
async function assertRows(db, query, rows) {
  const found = cells(await db.selectMany(query));
  if (query.build().orderBy.length) assertEquals(found, rows);
  else assertEquals(found.sort(), [...rows].sort());
}

/**
 * Gives a test body the staff tables, with `reads` and `writes` to assert a statement's text and then its effect, and
 * `gives` to assert rows alone.
 */
function withStaff(body) {
  return async (context) => {
    const { db, run } = context;
    await run(...STAFF);

    const gives = (query, rows) => assertRows(db, query, rows);

    async function reads(query, texts, rows) {
      if (hasText(context, query, texts)) await gives(query, rows);
    }

    /** `after` is a select and the rows that it must then give. The write is undone afterwards. */
    async function writes(write, texts, { affected, returned = [], after: [query, rows] }) {
      if (!hasText(context, write, texts)) return;
      const undo = new Error("undo");
      await db.transaction(async (tx) => {
        const result = await tx.execute(write);
        // No database promises the order of RETURNING.
        assertEquals([result.rowsAffected, cells(result.rows).sort()], [affected, returned]);
        await assertRows(tx, query, rows);
        throw undo;
      }).catch((error) => {
        if (error !== undo) throw error;
      });
    }

    await body({ ...context, gives, reads, writes });
  };
}

/** `databaseSuite`, with every test run on the staff tables. */
export function staffSuite() {
  const { onEachDatabase, onEveryDriver } = databaseSuite();
  return {
    onEachDatabase: (title, body, only) => onEachDatabase(title, withStaff(body), only),
    onEveryDriver: (title, body, only) => onEveryDriver(title, withStaff(body), only),
  };
}
