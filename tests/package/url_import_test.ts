import { assertEquals, assertFalse, assertStringIncludes } from "@std/assert";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { outputOf, ROOT, run } from "../../scripts/test/command.ts";
import { filesUnder } from "../../scripts/test/files.ts";

const program = (origin, id) =>
  `import { DatabaseSync } from "node:sqlite";
  import { database, integer, isEqualTo, select, sql, sqliteDriver, table } from "${origin}/mod.ts";

  const db = database(sqliteDriver(new DatabaseSync(":memory:")));
  await db.execute(sql\`create table pet as select 1 as id union select 2\`);
  const pet = table("pet", { id: integer() });
  const rows: { id: number }[] = await db.selectMany(select(pet.id).from(pet).where(pet.id, isEqualTo(${id})));
  console.log(JSON.stringify(rows));`;

/** Serves mod.ts and src/ as plain text, as a host of raw files does, and nothing else of the project. */
async function serveSource() {
  const files = [join(ROOT, "mod.ts"), ...filesUnder(join(ROOT, "src"))];
  const texts = new Map(files.map((file) => [`/${relative(ROOT, file)}`, readFileSync(file)]));
  const server = createServer(({ url }, response) => {
    response.writeHead(texts.has(url) ? 200 : 404, { "content-type": "text/plain" }).end(texts.get(url));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

if (process.versions.deno) {
  test("mod.ts imports by URL with no configuration and no other permission", { timeout: 300_000 }, async () => {
    const server = await serveSource(), cwd = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
    const host = `127.0.0.1:${server.address().port}`, place = { cwd, env: { DENO_DIR: join(cwd, "cache") } };
    const deno = (...args) => [process.execPath, args[0], `--allow-import=${host}`, ...args.slice(1)];
    try {
      writeFileSync(join(cwd, "right.ts"), program(`http://${host}`, "2"));
      writeFileSync(join(cwd, "wrong.ts"), program(`http://${host}`, '"2"'));
      assertEquals(await outputOf(deno("run", "--check=all", "right.ts"), place), '[{"id":2}]');

      const { ok, output } = await run(deno("check", "wrong.ts"), place);
      assertFalse(ok);
      assertStringIncludes(output, "TS2769");
    } finally {
      server.close();
      rmSync(cwd, { recursive: true });
    }
  });
}
