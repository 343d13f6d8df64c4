import { assertEquals, assertNotMatch } from "@std/assert";
import { countFrom, insertInto, isBetween, isEqualTo, isIn, isLessThan, sql } from "../../../mod.ts";
import { generate, rowsOf } from "../generation/support.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertFoundByKeys, needing, readSample } from "./support.ts";

const withChinook = needing(["chinook-sqlite.sql"], databaseSuite().onEachDatabase);

withChinook("Chinook's generated tables find its rows and copy them exactly", async ({ db, handle, run }) => {
  handle.exec(readSample("chinook-sqlite.sql"));
  const { source, tables } = await generate(db), { invoice } = tables;
  assertNotMatch(source, /column<unknown>|mixed/);
  assertEquals(await assertFoundByKeys(db, source, tables), 15_607);

  const invoices = await rowsOf(db, invoice), day = new Date("2023-03-18"), later = new Date("2024-01-01");
  const filters = [
    [invoice.invoiceDate, isEqualTo(day), "InvoiceDate = '2023-03-18 00:00:00'"],
    [invoice.invoiceDate, isBetween(day).and(later), "date(InvoiceDate) between '2023-03-18' and '2024-01-01'"],
    [invoice.invoiceDate, isIn(invoices.map((row) => row.invoiceDate)), "true"],
    [invoice.total, isLessThan("10.00"), "Total < 10"],
    [invoice.total, isIn(invoices.map((row) => row.total)), "true"],
  ];
  for (const [column, condition, byHand] of filters) {
    const expected = await db.selectValue(sql.raw(`select nullif(count(*), 0) from Invoice where ${byHand}`));
    assertEquals(await db.count(countFrom(invoice).where(column, condition)), expected, byHand);
  }

  await run("create table copy as select * from Invoice where false");
  await db.execute(insertInto(invoice.withName("copy")).values(invoices));
  assertEquals(await db.selectMany(sql`select * from Invoice except select * from copy`), []);
}, (target) => target.place === "sqlite");
