/** What the tests of inserts, pages and batch jobs share. */
import { assertEquals, assertLessOrEqual, assertMatch, assertRejects } from "@std/assert";
import { database, integer, pageAfter, QueryError, table, text } from "../../../mod.ts";

export const member = table("member", {
  id: integer().primaryKey().generated(),
  email: text(),
  visits: integer().generated(),
  note: text().nullable(),
});

export const CREATE_MEMBER =
  `create table member (id {serial}, email {text} not null unique, visits integer default 0 not null, note {text} default 'none'
)`;

/** The numbers from 1 to `count`, or what `make` gives for each. */
export const upTo = (count, make = (n) => n) => Array.from({ length: count }, (_, i) => make(i + 1));

/** Records of `member` with these addresses. */
export const withEmails = (...emails) => emails.map((email) => ({ email }));

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export async function assertDuplicate(work) {
  const error = await assertRejects(work, QueryError);
  assertEquals(error.kind, "unique");
  return error;
}

/** Every row that `pageAfter` gives for `query`. It checks each page's size and cursor, and that the pages end. */
export async function walk(db, query, size) {
  const rows = [], seen = new Set();
  for (let after;;) {
    const page = await pageAfter(db, query, { size, after });
    rows.push(...page.rows);
    assertLessOrEqual(page.rows.length, size);
    assertEquals(page.rows.length > 0 || !after, true, "A cursor led to an empty page");
    if (!(after = page.next)) return rows;
    assertEquals(page.rows.length, size);
    assertMatch(after, /^[\w-]+$/);
    assertEquals(seen.has(after), false, "The pages go round in a circle");
    seen.add(after);
  }
}

/** A database on the same MariaDB that says it is Oracle MySQL, and like it has no RETURNING. */
export function withoutReturning(driver) {
  const reword = (sql) => sql.replace("version()", "'8.4.0'").replace(" returning ", " no such clause ");
  return database({
    ...driver,
    async connect(pinned) {
      const connection = await driver.connect(pinned);
      return {
        query: (query) => connection.query({ ...query, sql: reword(query.sql) }),
        release: (broken) => connection.release(broken),
      };
    },
  });
}
