/** The package's command, on each runtime and through each client that a user may have installed. */
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { generateTables } from "../../../mod.ts";
import { outputOf, ROOT, run } from "../../../scripts/test/command.ts";
import { unless } from "../../platforms/support/needs.ts";
import { PLACES, VARIABLES } from "../support/places.ts";
import { databaseSuite } from "../support/suite.ts";
import { RUNTIME } from "../support/targets.ts";
import { inFolder } from "./support.ts";

const { onEveryDriver } = databaseSuite();
const onSqliteFile = (title, body) => onEveryDriver(title, body, ({ place }) => place === "sqlite");

const LAUNCHER = "scripts/dynamic-sql.js";

/** Node cannot run the sources, so it gets a copy of the package with the command built. */
async function builtForNode() {
  const folder = fs.mkdtempSync(join(tmpdir(), "dynamic-sql-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  for (const file of [LAUNCHER, "package.json"]) fs.cpSync(join(ROOT, file), join(folder, file));
  await outputOf(["npm", "run", "build:command", "--", `--outfile=${join(folder, "dist/command.js")}`]);
  // This is the machine's own Node, which may be older than the one that runs the tests.
  return ["node", join(folder, LAUNCHER)];
}

const FROM_SOURCES = { deno: ["run", "-A", "--no-config"], bun: ["--no-install"] };
const COMMAND = RUNTIME === "node"
  ? await builtForNode()
  : [process.execPath, ...FROM_SOURCES[RUNTIME], join(ROOT, LAUNCHER)];

/** Node 20 has no SQLite of its own. */
const FOR_SQLITE = RUNTIME === "node" ? ["@libsql"] : [];

/** Runs `work` in a project that has installed these packages. It is given a way to run `generate`, and the folder. */
function inProject(packages, work) {
  return inFolder((cwd) => {
    fs.mkdirSync(join(cwd, "node_modules"));
    for (const name of packages) {
      const installed = join(ROOT, "tests", name === "@libsql" ? "platforms" : "databases", "node_modules", name);
      fs.symlinkSync(installed, join(cwd, "node_modules", name), "junction");
    }
    // npm sets INIT_CWD to where a script was asked for, but the script's paths start from its project.
    const env = { INIT_CWD: tmpdir(), DATABASE_URL: "" };
    return work((...args) => run([...COMMAND, "generate", ...args], { cwd, env }), cwd);
  });
}

async function assertRefusal(outcome, words) {
  const { ok, output } = await outcome;
  assertStringIncludes(output, words);
  assertFalse(ok || /hush|\n\s+at /.test(output), output);
}

// Deno fetches a client, and Bun has its own.
const NEEDS_NO_PACKAGE = RUNTIME !== "node";

for (const [place, clients] of [["postgres", ["pg", "postgres"]], ["mysql", ["mysql2"]]]) {
  const options = unless(!process.env[VARIABLES[place]] && `${VARIABLES[place]} is not set`);
  for (const packages of [...clients.map((name) => [name]), ...NEEDS_NO_PACKAGE ? [[]] : []]) {
    test(`the command reaches ${place} with ${packages[0] ?? "no package"} installed`, options, async () => {
      const scratch = await PLACES[place](), address = await scratch.empty();
      const stranger = Object.assign(new URL(address), { username: "dynamic_sql_nobody", password: "hush" });
      await inProject(packages, async (generate) => {
        await assertRefusal(generate(address.replace("dynamic_sql_", "dynamic_sql_missing_")), "does not exist");
        await assertRefusal(generate(stranger.href), "access was denied");
        await assertRefusal(generate(address), "no tables");
        await createPet(place, address);
        const asRails = address.replace(/^mysql:/, "mysql2:") + (place === "mysql" ? "?encoding=utf8mb4&pool=5" : "");
        assertStringIncludes((await generate(asRails)).stdout, "  id: bigint().primaryKey(),\n");
      }).finally(scratch.drop);
    });
  }
}

async function createPet(place, address) {
  const client = place === "mysql"
    ? await (await import("mysql2/promise")).createConnection(address)
    : new (await import("pg")).Client(address);
  if (place === "postgres") await client.connect();
  await client.query("create table pet (id bigint primary key)").finally(() => client.end());
}

if (!NEEDS_NO_PACKAGE) {
  test("the command names the driver to install", () =>
    inProject([], async (generate) => {
      await assertRefusal(generate("postgres://me:hush@127.0.0.1/shop"), '"npm install pg"');
      await assertRefusal(generate("mysql://me:hush@127.0.0.1/shop"), '"npm install mysql2"');
      await assertRefusal(generate("libsql://127.0.0.1?authToken=hush"), '"npm install @libsql/client"');
    }));
}

onEveryDriver("the command reads a libSQL server", async ({ db, run, address }) => {
  await run("create table pet (id integer primary key)");
  await inProject(["@libsql"], async (generate) => {
    assertEquals((await generate(`${address.replace("http:", "libsql:")}?tls=0`)).stdout, await generateTables(db));
  });
}, ({ place }) => place === "sqld");

onSqliteFile("--check takes a file as an editor or a shell saves it", async ({ db, run, address }) => {
  await run(`create table "größe" (id integer primary key)`);
  const source = await generateTables(db);
  await inProject(FOR_SQLITE, async (generate, folder) => {
    const path = join(folder, "tables.ts");
    const check = (bytes) => (fs.writeFileSync(path, bytes), generate(address, "--out", "tables.ts", "--check"));
    assertStringIncludes((await check(`\ufeff${source.replaceAll("\n", "\r\n").trimEnd()}`)).output, "is up to date");
    await assertRefusal(check(source.replace("integer()", "text()")), "is out of date");
    await assertRefusal(check(new Uint8Array(Buffer.from(`\ufeff${source}`, "utf16le"))), "UTF-16");
    await generate(address, "--out", "tables.ts");
    assertEquals(fs.readFileSync(path, "utf8"), source);
  });
});

onSqliteFile("the command takes --types, --tables and --exclude", async ({ db, run, address }) => {
  await run(
    "create table post (id bigint, price numeric(10,2), sent_at datetime)",
    "create table tag (id bigint)",
    "create table log (id bigint)",
  );
  const types = { bigint: "integer", "numeric(10,2)": "real", "post.sent_at": "text" };
  const expected = await generateTables(db, { types, tables: ["post", "tag"] });
  assertStringIncludes(expected, 'sentAt: text("sent_at")');
  await inProject(FOR_SQLITE, async (generate) => {
    const flags = ["--types", "bigint=integer,numeric(10,2)=real", "--type=post.sent_at=text"];
    assertEquals((await generate(address, ...flags, "--tables", "post, tag")).output, expected);
    assertEquals((await generate(address, ...flags, "--exclude", "log")).output, expected);
    await assertRefusal(generate(address, "--tables", "posts"), "posts");
    await assertRefusal(generate(address, "--types", "bigint"), "as in bigint=integer");
    await assertRefusal(generate(address, "--types", "bigint=integer,bigint=text"), "two makers");
  });
});

onSqliteFile("with no rows to sample, a column keeps the form that --out has", async ({ run, address }) => {
  await run("create table post (sent_at datetime)", "insert into post values (1709287200000)");
  await inProject(FOR_SQLITE, async (generate, folder) => {
    const path = join(folder, "tables.ts");
    await generate(address, "--out", "tables.ts");
    const source = fs.readFileSync(path, "utf8");
    assertStringIncludes(source, 'storedAs("epochMilliseconds")');
    await run("delete from post");
    fs.writeFileSync(path, source.replaceAll("\n", "\r\n"));
    assertStringIncludes((await generate(address, "--out", "tables.ts", "--check")).output, "is up to date");
  });
});

test("the command asks for its subcommand, and repeats no argument", () =>
  assertRefusal(run([...COMMAND, "postgres://me:hush@127.0.0.1/shop"]), '"generate" first'));
