/** What the README has a new user do in an empty folder, on each runtime: install, generate, and get typed rows. */
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { type Command, outputOf, type Place, ROOT, run } from "../test/command.ts";
import { UNOPTIMISED } from "../test/tools.ts";
import { compiler, TYPESCRIPT } from "./checks.ts";
import { serveFiles } from "./raw_host.ts";

const GENERATE = ["generate", "shop.db", "--out", "tables.ts"];
const NPX: Command = ["npx", "--no-install", "dynamic-sql", ...GENERATE];
const NODE_SQLITE = `import { DatabaseSync } from "node:sqlite";`;

/** It compiles only if the generated table gives its rows their types. */
const SEARCH = `import { type Database, isLessThan, select } from "@dynamic-sql/core";
import { book } from "./tables.ts";

export async function search(db: Database): Promise<{ title: string; genre: string | null }[]> {
  // @ts-expect-error: the column holds numbers
  select(book.title).from(book).where(book.pages, isLessThan("200"));
  return await db.selectMany(select(book.title, book.genre).from(book).where(book.pages, isLessThan(200)));
}`;

const MAIN = `import { database, sqliteDriver } from "@dynamic-sql/core";
import { search } from "./search.ts";

console.log(JSON.stringify(await search(database(sqliteDriver(new DatabaseSync("shop.db"))))));`;

interface Folder extends Place {
  readonly cwd: string;
}

/** Runs `steps` in a folder of its own that holds only a database, with `runtime` first on the PATH. */
async function inEmptyFolder(runtime: string, steps: (folder: Folder) => Promise<void>): Promise<void> {
  const cwd = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
  try {
    const shop = new DatabaseSync(join(cwd, "shop.db"));
    shop.exec(readFileSync(join(ROOT, "docs/example/shop.sql"), "utf8"));
    shop.close();
    await steps({ cwd, env: { PATH: dirname(runtime) + delimiter + process.env.PATH, ...UNOPTIMISED } });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Writes the user's program, which gets its `DatabaseSync` by `firstImport`, and checks the rows that it prints. */
async function checkRows(folder: Folder, firstImport: string, command: Command): Promise<void> {
  writeFileSync(join(folder.cwd, "search.ts"), SEARCH);
  writeFileSync(join(folder.cwd, "main.ts"), `${firstImport}\n${MAIN}`);
  assert.deepEqual(JSON.parse(await outputOf([...command, "main.ts"], folder)), [
    { title: "100% Rye", genre: "food" },
    { title: "Sea Salt", genre: null },
  ]);
}

async function installWithNpm(folder: Folder, source: string): Promise<void> {
  await outputOf(["npm", "init", "-y"], folder);
  await outputOf(["npm", "pkg", "set", "type=module"], folder);
  await outputOf(["npm", "install", source], folder);
}

/** Node 20 has no SQLite of its own, so the command first names the driver to install. */
export function firstUseOnNode20(node: string, source: string): Promise<void> {
  return inEmptyFolder(node, async (folder) => {
    await installWithNpm(folder, source);
    assert.match((await run(NPX, folder)).output, /npm install better-sqlite3@12/);
    await outputOf(["npm", "install", "better-sqlite3@12.11.1", "tsx@4.23.16"], folder);
    await outputOf(NPX, folder);
    await checkRows(folder, `import DatabaseSync from "better-sqlite3";`, ["npx", "--no-install", "tsx"]);
    await outputOf([...compiler(TYPESCRIPT, "nodenext"), "--noEmit", "search.ts"], folder);
  });
}

export function firstUseOnNode24(node: string, source: string): Promise<void> {
  return inEmptyFolder(node, async (folder) => {
    await installWithNpm(folder, source);
    await outputOf(NPX, folder);
    await checkRows(folder, NODE_SQLITE, [node]);
    await outputOf([...compiler(TYPESCRIPT, "nodenext"), "--noEmit", "search.ts"], folder);
  });
}

export function firstUseOnBun(bun: string, source: string): Promise<void> {
  return inEmptyFolder(bun, async (folder) => {
    await outputOf([bun, "init", "-y"], folder);
    await outputOf([bun, "add", source], folder);
    await outputOf([bun, "run", "--bun", "dynamic-sql", ...GENERATE], folder);
    await checkRows(folder, NODE_SQLITE, [bun]);
    // This is the compiler, and these are the settings, that `bun init` chose.
    await outputOf([bun, "run", "tsc", "--noEmit"], folder);
  });
}

export function firstUseOnDeno(deno: string): Promise<void> {
  return inEmptyFolder(deno, async ({ cwd, env }) => {
    const { host, close } = await serveFiles(["mod.ts", "src", "scripts/dynamic-sql.js", "scripts/generate"]);
    // Deno would keep the files by their URL, and a later run may get the same port.
    const folder = { cwd, env: { ...env, DENO_DIR: join(cwd, ".cache") } };
    try {
      const imports = { "@dynamic-sql/core": `http://${host}/mod.ts` };
      writeFileSync(join(cwd, "deno.json"), JSON.stringify({ imports }));
      await outputOf([deno, "run", "-A", `http://${host}/scripts/dynamic-sql.js`, ...GENERATE], folder);
      await checkRows(folder, NODE_SQLITE, [deno, "run", "-A", "--check"]);
    } finally {
      close();
    }
  });
}
