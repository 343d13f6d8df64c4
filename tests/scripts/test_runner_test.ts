import { assert, assertEquals, assertFalse, assertStringIncludes, assertThrows } from "@std/assert";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { run } from "../../scripts/test/command.ts";
import { countsOf } from "../../scripts/test/counts.ts";
import { selectFiles } from "../../scripts/test/files.ts";
import { pool } from "../../scripts/test/pool.ts";

const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
after(() => rmSync(folder, { recursive: true }));

/** Counts a real run of `source` by the runtime that this test is on. */
async function countRun(source) {
  writeFileSync(join(folder, "sample_test.ts"), `import { test } from "node:test";\n${source}`);
  const runner = process.versions.bun ? "bun" : "deno", flags = runner === "deno" ? ["-A", "--no-check"] : [];
  return countsOf(runner, await run([process.execPath, "test", ...flags, "./sample_test.ts"], { cwd: folder }));
}

test("countsOf reads the runner's own summary", { timeout: 120_000 }, async () => {
  const counts = await countRun(`
    test("a", () => console.log("ok | 9 passed | 0 failed\\n 9 pass\\n 0 fail"));
    test("b", () => {});
    test("c", () => { throw new Error("no"); });
    test("d", { skip: true }, () => {});`);
  assertEquals(counts, { passed: 2, failed: 1, skipped: 1 });
});

test("countsOf fails a file that does not load, or that exits before the summary", { timeout: 120_000 }, async () => {
  assertEquals((await countRun(`import "./missing.ts";`)).failed, 1);
  assertEquals((await countRun(`test("a", () => process.kill(process.pid, "SIGKILL"));`)).failed, 1);
});

test("countsOf fails a run with no count, or with an error beside a clean count", () => {
  assertEquals(countsOf("bun", { ok: true, output: "" }), { passed: 0, failed: 1, skipped: 0 });
  assertEquals(countsOf("bun", { ok: false, output: " 3 pass\n 0 fail\n" }), { passed: 3, failed: 1, skipped: 0 });
});

test("countsOf fails the tests that Node cancelled", () => {
  const output = "ℹ tests 7\nℹ pass 3\nℹ fail 1\nℹ cancelled 2\nℹ skipped 1\n";
  assertEquals(countsOf("node", { ok: false, output }), { passed: 3, failed: 3, skipped: 1 });
});

test("run reports a program that cannot start", async () => {
  const { ok, output } = await run([join(folder, "missing")]);
  assertFalse(ok);
  assertStringIncludes(output, "Cannot start");
});

test("selectFiles takes each file once, and refuses a path with nothing to test", () => {
  const own = "tests/scripts/test_runner_test.ts";
  assertEquals(selectFiles([own, `./${own}`, "mod.ts"]), {
    tests: [own],
    typed: [],
    databases: [],
    sources: ["mod.ts"],
  });
  assert(selectFiles(["tests"]).tests.every((file) => !file.includes("node_modules")));
  assertThrows(() => selectFiles([own, "tests/missing"]), Error, "tests/missing");
  assertThrows(() => selectFiles(["LICENSE"]), Error, "LICENSE");
});

test("pool runs no more tasks at once than its size, and goes on after a failure", async () => {
  const inTurn = pool(2);
  let running = 0, most = 0;
  const results = await Promise.allSettled([0, 1, 2, 3, 4].map((n) =>
    inTurn(async () => {
      most = Math.max(most, ++running);
      await Promise.resolve();
      running--;
      if (n < 2) throw new Error("no");
      return n;
    })
  ));
  assertEquals(most, 2);
  assertEquals(results.map((result) => result.value), [undefined, undefined, 2, 3, 4]);
});
