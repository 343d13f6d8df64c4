/** Public sample databases, which are not part of the repository. Their tests run where `../shared/data` has them. */
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import { allOf, anyOf, group, isEqualTo, mapper, select } from "../../../mod.ts";
import { generate } from "../generation/support.ts";

const FOLDER = new URL("../../../../shared/data/", import.meta.url);

export const readSample = (name) => readFileSync(new URL(name, FOLDER), "utf8");

/** Gives `declare` where the files are there, and otherwise a function that skips each test with a line. */
export function needing(files, declare) {
  const missing = files.find((name) => !existsSync(new URL(name, FOLDER)));
  return missing ? (title) => test(title, { skip: `../shared/data/${missing} is not there` }, () => {}) : declare;
}

export const PAGILA = ["pagila-schema.sql", "pagila-data.sql"];

const ESCAPES = { n: "\n", r: "\r", t: "\t" };

/** The rows of a dump's COPY block, as a list of VALUES. */
function valuesOf(block) {
  const literal = (cell) =>
    cell === "\\N" ? "null" : `'${cell.replace(/\\(.)/g, (_, next) => ESCAPES[next] ?? next).replaceAll("'", "''")}'`;
  return block.split("\n").map((line) => `(${line.split("\t").map(literal)})`).join();
}

/** Loads Pagila, and gives a `db` whose sessions are about 13 hours from UTC, with the generated `source` and `tables`. */
export async function loadPagila({ address, connect }) {
  const client = new (await import("pg")).Client({ connectionString: address });
  await client.connect();
  try {
    const [schema, data] = PAGILA.map(readSample);
    await client.query(schema);
    // The dump is consistent, so its foreign keys and triggers need not run.
    await client.query("set session_replication_role = replica");
    for (const [, target, block] of data.matchAll(/^COPY (.*) FROM stdin;\n([^]*?)\n\\\.$/gm)) {
      await client.query(`insert into ${target} values ${valuesOf(block)}`);
    }
    await client.query("refresh materialized view public.rental_by_category; analyze");
    await client.query(`alter database ${client.database} set timezone = 'Pacific/Chatham'`);
  } finally {
    await client.end();
  }
  const { db } = await connect();
  return { db, ...await generate(db) };
}

/** Checks that each row of each generated table that has a primary key is found by it, and gives the number of rows. */
export async function assertFoundByKeys(db, source, tables) {
  let count = 0;
  for (const [declaration, name] of source.matchAll(/^export const (\w+)[^]*?^\}\);/gm)) {
    const table = tables[name], all = select(table.allColumns()).from(table);
    const key = [...declaration.matchAll(/(\w+): .*primaryKey/g)].map(([, column]) => table[column]);
    if (!key.length) continue;
    const rows = await db.selectMany(all.orderBy(...key));
    const hasKeyOf = (row) => allOf(...key.map((column) => group(column, isEqualTo(row[column.key]))));
    // Fifty keys to a statement keep the test short.
    for (let start = 0; start < rows.length; start += 50) {
      const some = rows.slice(start, start + 50);
      assertEquals(await db.selectMany(all.where(anyOf(...some.map(hasKeyOf))).orderBy(...key)), some);
    }
    const [first] = rows, firstKey = key.length > 1 ? first : first[key[0].key];
    assertEquals(await mapper(db, table).selectByPrimaryKey(firstKey), first);
    count += rows.length;
  }
  return count;
}
