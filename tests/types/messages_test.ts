import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { assertEquals, assertLessOrEqual, assertStringIncludes } from "@std/assert";

const CALLEES = [
  "q.where",
  "q.whereWhenPresent",
  "q.having",
  "q.and",
  "q.or",
  "q.join(book).on",
  "and",
  "or",
  "not",
  "group",
  "caseWhen",
];

const PROGRAM = `
import { and, caseWhen, group, isEqualTo, not, or, select } from "${import.meta.resolve("../../mod.ts")}";
import { book } from "${import.meta.resolve("../support/bookshop.ts")}";
const q = select(book.id, book.title).from(book);
${CALLEES.map((callee) => `${callee}(book.pages, isEqualTo("1"));`).join("\n")}`;

/** What Deno's compiler prints for `program`. */
function complaintsAbout(program: string): string {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-")), file = join(folder, "wrong.ts");
  try {
    writeFileSync(file, program);
    return spawnSync(process.execPath, ["check", "--no-config", file], {
      encoding: "utf8",
      env: { ...process.env, NO_COLOR: "1" },
    }).stderr;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// Bun has no type checker.
if (process.versions.deno) {
  test("the compiler's message for a condition of the wrong type is short, and names both types", () => {
    const messages = [...complaintsAbout(PROGRAM).matchAll(/^TS(?:2769|2345) .*(?:\n {2}.*)*/gm)].map(([message]) =>
      message
    );
    assertEquals(messages.length, CALLEES.length);
    for (const message of messages) {
      assertLessOrEqual(message.length, 400, message);
      assertStringIncludes(message, "Type 'string' is not assignable to type 'number'");
    }
  });
}
