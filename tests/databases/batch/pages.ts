/** Ways to read a select page by page. */
import { assertEquals, assertRejects } from "@std/assert";
import { InvalidValueError, pageAfter, pageAt, readPages } from "../../../mod.ts";
import { collect, walk } from "../support/batches.ts";

/** Every row that `pageAt` gives for `query`. */
export async function byNumber(db, query, size) {
  const { rows, total } = await pageAt(db, query, { size, page: 1 });
  for (let page = 2; (page - 1) * size < total; page++) {
    rows.push(...(await pageAt(db, query, { size, page })).rows);
  }
  return rows;
}

/** Checks that pages of `query`, of every kind, hold what it gives whole once `ties` are added to its order. */
export async function assertPages(db, query, ...ties) {
  const whole = await db.selectMany(query.orderBy(...ties));
  assertEquals(whole.length > 1, true);
  assertEquals([await walk(db, query, 1), await walk(db, query, 3)], [whole, whole]);
  assertEquals((await collect(readPages(db, query, { size: 2 }))).flat(), whole);
  assertEquals(await byNumber(db, query, 3), whole);
}

/** Checks that each of `queries` takes its own cursor, and refuses those of the others. */
export async function assertCursorsDiffer(db, queries) {
  for (const [at, query] of queries.entries()) {
    const { next: after } = await pageAfter(db, query, { size: 1 });
    assertEquals((await pageAfter(db, query, { size: 1, after })).rows.length, 1);
    for (const other of queries.toSpliced(at, 1)) {
      await assertRejects(() => pageAfter(db, other, { size: 1, after }), InvalidValueError, "cursor");
    }
  }
}
