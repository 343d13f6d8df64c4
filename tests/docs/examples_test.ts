import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { assertThrows } from "@std/assert";
import { database, generateTables } from "../../mod.ts";
import { PLACES, VARIABLES } from "../databases/support/places.ts";
import { TARGETS } from "../databases/support/targets.ts";
import { PAGES } from "./markdown.ts";
import { programsOf } from "./programs.ts";
import { makeWorkspace } from "./workspace.ts";

const BUN = !!process.versions.bun, RUN = BUN ? ["run", "main.ts"] : ["run", "-A", "main.ts"], timeout = 240_000;

const workspace = makeWorkspace();
after(workspace.remove);

const programs = PAGES.flatMap(({ path, text }) =>
  programsOf(text).map(({ name, source }) => ({ title: name === "page" ? path : `${path} (${name})`, source }))
);

/** Adds a program to the workspace. One that opens shop.db gets it, and its generated tables, as in the README. */
async function setUp({ title, source }) {
  const folder = workspace.add(title, source), file = join(folder, "shop.db");
  if (!source.includes('"shop.db"')) return folder;
  rmSync(file, { force: true });
  const { handle, driver, close } = await TARGETS.find(({ place }) => place === "sqlite").open(file);
  handle.exec(readFileSync(join(folder, "example/shop.sql"), "utf8"));
  writeFileSync(join(folder, "tables.ts"), await generateTables(database(driver)));
  close();
  return folder;
}

/** Bun runs the examples that import from it, and Deno all the others. */
const programsFor = (bun) => programs.filter(({ source }) => /from "bun\b/.test(source) === bun);

for (const { title, source } of programsFor(BUN)) {
  const servers = Object.entries(VARIABLES).filter(([, variable]) => source.includes(`process.env.${variable}`));
  const unset = servers.find(([, variable]) => !process.env[variable]), reason = unset && `${unset[1]} is not set`;

  test(`${title} does what it shows`, { skip: !process.env.CI && reason || false, timeout }, async () => {
    if (reason) throw new Error(`Cannot reach the server in CI: ${reason}`);
    const places = [], env = { PG_URL: "", MYSQL_URL: "" };
    try {
      for (const [server, variable] of servers) {
        places.push(await PLACES[server]());
        env[variable] = await places.at(-1).empty();
      }
      workspace.run(RUN, await setUp({ title, source }), env);
    } finally {
      for (const place of places) await place.drop();
    }
  });
}

const check = (folders) => workspace.run(["check", "-q", ...folders.map((folder) => join(folder, "main.ts"))]);

if (!BUN) {
  test("the examples type-check", { timeout }, async () => {
    // Bun's declarations change global types, so its examples are checked apart.
    for (const group of [programsFor(false), programsFor(true)]) {
      if (group.length) check(await Promise.all(group.map(setUp)));
    }
  });

  test("an example fails when the page shows something else", { timeout }, () => {
    const start = '```ts\nimport { sql } from "@dynamic-sql/core";\n';
    const add = (rest) => workspace.add("wrong", programsOf(start + rest)[0].source);
    for (
      const rest of [
        "1 + 1; // => 3\n```",
        "const list = [1, 2];\n// => [\n//   1,\n// ]\n```",
        "1 + 1; // throws Error\n```",
        "sql.raw(1); // throws InvalidValueError\n```",
        "sql.raw(1); // throws InvalidSqlError: Something else…\n```",
        "sql`select 1`;\n```\n```sql\n-- jdbcStrategy\nselect 2\n```",
        "sql`select ${1}`;\n```\n```sql\n-- jdbcStrategy\nselect ?\n-- values: [2]\n```",
        '"a";\n```\n```text\nb\n```',
      ]
    ) assertThrows(() => workspace.run(RUN, add(rest)), Error, "AssertionError");
    assertThrows(() => check([add("[1]; // type: string[]\n```")]), Error, "does not satisfy");
  });
}

test("a page cannot hold an example that nothing checks", () => {
  assertThrows(() => programsOf("```js\n1;\n```"), Error, "Nothing checks");
  assertThrows(() => programsOf("```ts ignore\n1;\n```"), Error, "Nothing checks");
  assertThrows(() => programsOf("```sql\nselect 1\n```"), Error, "Nothing checks");
  assertThrows(() => programsOf("```ts\nf(() => {\n  g(); // => 1\n});\n```"), Error, "inside a statement");
});
