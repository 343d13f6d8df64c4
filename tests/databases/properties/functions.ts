/** What the property tests of the functions share. */
import { assertEquals } from "@std/assert";
import { insertInto, select, sql } from "../../../mod.ts";

/** A database whose one session is far from UTC, in a zone with summer time where the server knows such. */
export async function farFromUtc({ connect, pick }) {
  const { db } = await connect({ poolSize: 1 });
  const setting = pick({ postgres: "set time zone 'Pacific/Chatham'", mysql: "set time_zone = '+12:45'" });
  if (setting) await db.execute(sql.raw(setting));
  return db;
}

/** Stores `records` with their positions as ids, and gives a check of an expression against a function of a record. */
export async function stored(db, table, records) {
  for (const [id, record] of records.entries()) await db.execute(insertInto(table).values({ id, ...record }));
  return async (expression, expected, note = "", read = (value) => value) => {
    const found = await db.selectValues(select(expression).from(table).orderBy(table.id));
    records.forEach((record, at) => {
      // Adding 0 makes one number of 0 and -0.
      const [actual, wanted] = [unlessNull(read, found[at]), expected(record)].map((each) =>
        typeof each === "number" ? each + 0 : each
      );
      const shown = JSON.stringify([record, actual, wanted], (_, each) => typeof each === "bigint" ? `${each}` : each);
      assertEquals(actual, wanted, `${expression.name} ${note}: the record, result and expectation are ${shown}`);
    });
  };
}

/** `compute` of the operands, or null if any is. */
export function unlessNull(compute, ...operands) {
  return operands.includes(null) ? null : compute(...operands);
}
