import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { serveFiles } from "../../scripts/packages/raw_host.ts";
import { outputOf, run } from "../../scripts/test/command.ts";

const program = (origin, id) =>
  `import { DatabaseSync } from "node:sqlite";
  import { database, integer, isEqualTo, select, sql, sqliteDriver, table } from "${origin}/mod.ts";

  const db = database(sqliteDriver(new DatabaseSync(":memory:")));
  await db.execute(sql\`create table pet as select 1 as id union select 2\`);
  const pet = table("pet", { id: integer() });
  const rows: { id: number }[] = await db.selectMany(select(pet.id).from(pet).where(pet.id, isEqualTo(${id})));
  console.log(JSON.stringify(rows));`;

if (process.versions.deno) {
  test("mod.ts imports by URL with no configuration and no other permission", { timeout: 300_000 }, async () => {
    const { host, close } = await serveFiles(["mod.ts", "src"]), cwd = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
    const place = { cwd, env: { DENO_DIR: join(cwd, "cache") } };
    const deno = (...args) => [process.execPath, args[0], `--allow-import=${host}`, ...args.slice(1)];
    try {
      writeFileSync(join(cwd, "right.ts"), program(`http://${host}`, "2"));
      writeFileSync(join(cwd, "wrong.ts"), program(`http://${host}`, '"2"'));
      assertEquals(await outputOf(deno("run", "--check=all", "right.ts"), place), '[{"id":2}]');

      const { ok, output } = await run(deno("check", "wrong.ts"), place);
      assertFalse(ok);
      assertStringIncludes(output, "TS2769");
    } finally {
      close();
      rmSync(cwd, { recursive: true });
    }
  });
}
