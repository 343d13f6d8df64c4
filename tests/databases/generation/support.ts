/** Generates tables and loads them, as a program that keeps the file would. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { assertEquals } from "@std/assert";
import { generateTables, insertInto, select } from "../../../mod.ts";

export const LIBRARY = new URL("../../../mod.ts", import.meta.url).href;

/** Runs `work` with a folder that is removed afterwards. */
export async function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-generated-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Gives the `source`, the declarations alone as `body`, and the `tables` that importing it exports. */
export async function generate(db, options) {
  const source = await generateTables(db, { importFrom: LIBRARY, ...options });
  const tables = await inFolder((folder) => {
    const path = join(folder, "tables.mts");
    writeFileSync(path, source);
    return import(pathToFileURL(path).href);
  });
  return { source, body: source.split(/ from ".*";\n\n/)[1], tables };
}

/** The text of a file, from a template that starts on the line after its backtick. */
export function lines(strings) {
  return strings.raw[0].slice(1);
}

export function rowsOf(db, table) {
  return db.selectMany(select(table.allColumns()).from(table));
}

/** How `body` declares the column `key`, without its flags. */
export function declarationOf(body, key) {
  return RegExp(`^  ${key}: (.*?)(\\.(primaryKey|nullable|generated)\\(\\))*,$`, "m").exec(body)?.[1];
}

/**
 * Checks, for each `[SQL type, maker, value?]`, that the type gets that maker and that the value comes back. The maker
 * is a name, or a whole call.
 */
export async function assertTypes({ db, run }, cases) {
  await run(`create table sample (${cases.map(([type], i) => `c${i} ${type}`).join(", ")})`);
  const { body, tables: { sample } } = await generate(db);
  const makerAt = (i) => declarationOf(body, `c${i}`).replace(/^([^(]*)\(\)$/, "$1");
  assertEquals(cases.map(([type], i) => [type, makerAt(i)]), cases.map(([type, maker]) => [type, maker]));

  const record = Object.fromEntries(cases.map(([, , value = null], i) => [`c${i}`, value]));
  await db.execute(insertInto(sample).values(record));
  assertEquals(await rowsOf(db, sample), [record]);
}

export const INSTANT = new Date("2024-03-10T07:30:00Z");
export const BYTES = new Uint8Array([0, 255]);
export const HUGE = 2n ** 63n - 1n;
export const UUID = "123e4567-e89b-12d3-a456-426614174000";
