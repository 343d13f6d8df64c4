/** The `generate` task, and what Deno's own tools make of its output. All of it needs Deno. */
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { assert, assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { generateTables } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { RUNTIME } from "../support/targets.ts";
import { createAwkward } from "./awkward.ts";
import { inFolder, LIBRARY } from "./support.ts";

const CONFIG = fileURLToPath(new URL("deno.json", LIBRARY));
const GOLDEN = new URL("./golden_tables.ts", import.meta.url);
const { onEachDatabase } = databaseSuite();
const addressed = (target) => RUNTIME === "deno" && target.place !== "pglite";
const onServer = (target) => addressed(target) && target.place !== "sqlite";

function deno(cwd, args, variables) {
  const { INIT_CWD: _cwd, DATABASE_URL: _url, ...inherited } = process.env;
  const env = { ...inherited, NO_COLOR: "1", ...variables };
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, env }, (error, out, err) => resolve({ code: error?.code ?? 0, out, err }));
  });
}

/** Runs the task as a user standing in `folder` would. */
function task(folder, args, variables) {
  return deno(folder, [
    "task",
    "--quiet",
    "-c",
    CONFIG,
    "generate",
    ...args,
  ], variables);
}

function snapshot(folder) {
  return fs.readdirSync(folder).sort().map((name) => [name, fs.readFileSync(join(folder, name), "latin1")]);
}

/** Checks that each `[arguments, words]` fails with those words, shows no password, and changes no file. */
async function assertRefusals(folder, cases) {
  fs.writeFileSync(join(folder, "kept.ts"), "kept");
  const before = snapshot(folder);
  for (const [args, words] of cases) {
    const { code, out, err } = await task(folder, args.includes("--out") ? args : ["--out", "kept.ts", ...args]);
    assertStringIncludes(err, words);
    assertEquals([code, out], [2, ""], err);
    assertFalse(/hush|\n\s+at /i.test(err), err);
  }
  assertEquals(snapshot(folder), before);
}

/** A test in a folder that holds `app.db`, with one table. Its body is also given a way to change that database. */
function withSqliteFile(title, body) {
  if (RUNTIME !== "deno") return;
  test(title, { timeout: 120_000 }, () =>
    inFolder(async (folder) => {
      const { DatabaseSync } = await import("node:sqlite");
      const change = (text, name = "app.db") => {
        const handle = new DatabaseSync(join(folder, name));
        handle.exec(text);
        handle.close();
      };
      change("create table pet (id integer primary key)");
      await body(folder, change);
    }));
}

/** A loopback port that was free a moment ago. */
async function closedPort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

onEachDatabase(
  "the generate task prints what generateTables gives, in any locale",
  async (context) => {
    await createAwkward(context);
    const { db, address, pick } = context;
    const turkish = { LANG: "tr_TR.UTF-8", LC_ALL: "tr_TR.UTF-8" };
    const schema = pick({ postgres: "public", mysql: address.split("/").at(-1), sqlite: "main" });
    await inFolder(async (folder) => {
      assertEquals(await task(folder, [address], turkish), { code: 0, out: await generateTables(db), err: "" });
      const { out } = await task(folder, ["--schema", schema, "--import-from=./lib.ts"], { DATABASE_URL: address });
      assertEquals(out, await generateTables(db, { schemas: [schema], importFrom: "./lib.ts" }));
    });
  },
  addressed,
);

// Checking takes seconds, and PostgreSQL's awkward schema holds all that the others' do.
onEachDatabase(
  "generated source passes deno check, lint, and fmt with any options",
  async (context) => {
    await createAwkward(context);
    const source = await generateTables(context.db, { importFrom: LIBRARY });
    await inFolder(async (folder) => {
      fs.writeFileSync(join(folder, "tables.ts"), source);
      // Every column is nullable, so no key may get in the way of an empty record.
      const use = `import type { InsertOf } from "${LIBRARY}";\nimport type { awkward } from "./tables.ts";\n`;
      fs.writeFileSync(join(folder, "use.ts"), `${use}export const record: InsertOf<typeof awkward> = {};\n`);
      const format = ["fmt", "--check", "tables.ts"];
      const styles = [format, [
        ...format,
        "--line-width=120",
        "--single-quote",
        "--no-semicolons",
        "--use-tabs",
      ]];
      for (const args of [["check", "--no-config", "use.ts", GOLDEN.href], ["lint", "tables.ts"], ...styles]) {
        const { code, err } = await deno(folder, args);
        assertEquals(code, 0, err);
      }
    });
  },
  (target) => addressed(target) && target.place === "postgres",
);

withSqliteFile(
  "generated source is laid out as deno fmt would, were it allowed to",
  async (folder) => {
    const golden = fs.readFileSync(GOLDEN, "utf8").replaceAll("\r\n", "\n");
    const sources = [golden, (await task(folder, ["app.db"])).out];
    for (const source of sources) {
      assertStringIncludes(source, "// deno-fmt-ignore-file\n");
      fs.writeFileSync(
        join(folder, "tables.ts"),
        source.replace("// deno-fmt-ignore-file\n", ""),
      );
      const { code, err } = await deno(folder, ["fmt", "--check", "tables.ts"]);
      assertEquals(code, 0, err);
    }
  },
);

withSqliteFile(
  "the generate task writes --out, and --check says whether it is current",
  async (folder, change) => {
    const path = join(folder, "src", "tables.ts");
    const read = () => fs.readFileSync(path, "utf8");
    const run = async (...more) => (await task(folder, ["app.db", "--out", "src/tables.ts", ...more])).code;
    const stored = fs.readFileSync(join(folder, "app.db"));
    assertEquals([await run("--check"), fs.existsSync(path)], [1, false]);
    assertEquals([await run(), await run("--check")], [0, 0]);
    assertStringIncludes(read(), 'export const pet = table("pet", {');
    assertEquals(fs.readFileSync(join(folder, "app.db")), stored);

    const crlf = read().replaceAll("\n", "\r\n");
    fs.writeFileSync(path, crlf);
    assertEquals([await run("--check"), await run(), read()], [0, 0, crlf]);

    change("alter table pet add name text");
    assertEquals([await run("--check"), read()], [1, crlf]);
    assertEquals([await run(), await run("--check")], [0, 0]);
    assertStringIncludes(read(), "  name: text().nullable(),\n");
    assertEquals(fs.readdirSync(join(folder, "src")), ["tables.ts"]);
  },
);

withSqliteFile(
  "the generate task takes SQLite URLs, and writes through a link",
  async (folder) => {
    const real = join(folder, "real.ts");
    const link = join(folder, "link.ts");
    const { out } = await task(folder, ["app.db"]);
    fs.writeFileSync(real, "old", { mode: 0o600 });
    fs.symlinkSync(real, link);
    await task(folder, ["sqlite:app.db", "--out", "link.ts"]);
    assertEquals([fs.readFileSync(real, "utf8"), fs.statSync(real).mode & 0o777], [out, 0o600]);
    assert(fs.lstatSync(link).isSymbolicLink());
    assertEquals((await task(folder, [pathToFileURL(join(folder, "app.db")).href])).out, out);
  },
);

withSqliteFile(
  "the generate task has --help, and explains a wrong command line",
  async (folder) => {
    const { code, out } = await task(folder, ["--help"]);
    assertEquals(code, 0);
    for (const option of ["--out", "--check", "--schema", "--import-from"]) {
      assertStringIncludes(out, option);
    }
    assertStringIncludes((await task(folder, ["app.db", "--check"])).err, "--check without --out");
    await assertRefusals(folder, [
      [[], "without a database"],
      [["app.db", "hush"], "more than one database"],
      [["app.db", "--password=hush"], "option --password"],
      [["app.db", "-phush"], "option -p"],
      [["app.db", "--out"], "--out without a value"],
      [["app.db", "--out", "--check", "kept.ts"], "--out without a value"],
      [["app.db", "--out", "kept.ts", "--out", "other.ts"], "--out twice"],
      [["app.db", "--out", "postgres://me:hush@127.0.0.1/db"], "to a URL"],
      [["app.db", "--schema", "postgres://me:hush@127.0.0.1/db"], "URL as a schema"],
    ]);
  },
);

withSqliteFile(
  "the generate task explains a wrong file, and changes none",
  async (folder, change) => {
    change("vacuum", "empty.db");
    fs.writeFileSync(join(folder, "schema.sql"), "create table pet (id integer);\n".repeat(9));
    await assertRefusals(folder, [
      [["missing.db"], 'missing.db": it does not exist'],
      [["missing.db", "--check"], "does not exist"],
      [["schema.sql"], "not a database"],
      [["."], "not a file"],
      [["empty.db"], "no tables"],
      [["app.db", "--schema", "other"], '"other" has no tables'],
      [["app.db", "--out", "./app.db"], "the database itself"],
      [["app.db", "--out", "."], "not a file"],
      [["app.db", "--out", "kept.ts/tables.ts"], "Cannot write"],
    ]);
  },
);

withSqliteFile(
  "the generate task shows no password, wherever a mistyped URL holds it",
  async (folder) => {
    const host = `127.0.0.1:${await closedPort()}`;
    await assertRefusals(folder, [
      ...["postgres", "mysql"].flatMap((scheme) => [
        [[`${scheme}://me:hush@${host}/db`], "connection was refused"],
        [[`${scheme}://me:hush%40h%75sh@${host}/db?password=hush`], "connection was refused"],
        [[`${scheme}://me:hush@127.0.0.1:port/db`], "not valid"],
      ]),
      [[`mysql://me:hush%zz@${host}/db`], "not valid"],
      ...["/", "?", "#"].map((mark) => [[`postgres://${host}${mark}hush@${host}/db`], "percent-encode"]),
      [[`mysql://${host}/db?password=x&hush`], "percent-encode"],
      [[`mysql://${host}/db;password=hush`], "start parameters with ?"],
      [[`jdbc:postgresql://${host}/db?password=hush`], "must start with postgres://"],
      [[`postgres:/me:hush@${host}/db`], "does not exist"],
      [["host=127.0.0.1 password=hush"], "does not exist"],
      // The driver's own message is all there is here, and it repeats the file's name.
      [[`postgres://me:h%75sh@${host}/db?sslcert=hush`], "***"],
    ]);
  },
);

onEachDatabase(
  "the generate task explains a missing database, an empty one and a refused login",
  ({ address }) => {
    const stranger = Object.assign(new URL(address), { username: "dynamic_sql_nobody", password: "hush" });
    return inFolder((folder) =>
      assertRefusals(folder, [
        [[address], "no tables"],
        [[address.replace("dynamic_sql_", "dynamic_sql_missing_")], "database does not exist"],
        [[stranger.href], "access was denied"],
      ])
    );
  },
  onServer,
);
