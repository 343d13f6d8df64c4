import { assertEquals, assertThrows } from "@std/assert";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { LimitExceededError } from "../../mod.ts";
import { ROOT } from "../../scripts/test/command.ts";
import { films, whereOf } from "./films.ts";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const days = (count) => times(count, (at) => `${1900 + at}-01-01`);

/** Asserts that the form of size `most` is read, and that the next larger one is refused. */
function checkLimit(most, what, formOf) {
  films.parse(formOf(most));
  assertThrows(() => films.parse(formOf(most + 1)), LimitExceededError, what);
}

test("a form has at most 100 conditions, of which each word and each whole day is one", () => {
  const conditions = (count) => times(count, () => ({ length: [1, 2, 3] }));
  checkLimit(100, "100 conditions", (count) => ({ anyOf: conditions(count) }));
  checkLimit(100, "100 conditions", (count) => ({ q: "a b c", actors: { age: 1 }, allOf: conditions(count - 4) }));
  checkLimit(100, "100 conditions", (count) => ({ updated: days(count) }));
  const instants = ["2024-01-01T10:00", "2024-01-01T11:00"];
  checkLimit(100, "100 conditions", (count) => ({ updated: [...days(count - 1), ...instants] }));
  checkLimit(100, "100 conditions", (count) => ({ updated: [...instants, ...days(count - 1)] }));
  assertEquals(whereOf({ anyOf: times(500, () => ({ length: "" })) }), ["", []]);
});

test("a form has at most 1,000 list items in all", () => {
  checkLimit(
    1000,
    "list items",
    (count) => ({ length: times(600, Number), title: { notIn: times(count - 600, String) } }),
  );
});

test("a form has at most 5 levels of groups and relations", () => {
  checkLimit(5, "5 levels", (levels) => "not.".repeat(levels) + "length=1");
  checkLimit(5, "5 levels", (levels) => "anyOf.0.".repeat(levels - 2) + "actors.none.awards.none.year.in[0]=1");
  const endless = {};
  endless.not = endless;
  assertThrows(() => films.parse(endless), LimitExceededError, "5 levels");
});

test("a field has at most 16 words, and a value at most 1,000 characters", () => {
  checkLimit(16, "16 words in q", (count) => ({ q: "a ".repeat(count) }));
  checkLimit(1000, "1000 characters in title", (count) => ({ title: "🌿".repeat(count) }));
  checkLimit(1000, "1000 characters in sort", (count) => ({ sort: "title".padEnd(count, ",") }));
});

test("a form has at most 100,000 characters, even in names that are ignored", () => {
  checkLimit(100_000, "100000 characters", (count) => "go=".padEnd(count, "a"));
  checkLimit(100_000, "100000 characters", (count) => ({ go: "a".repeat(count - 2) }));
});

test("a large position allocates nothing", () => {
  assertEquals(whereOf("anyOf.999999999.length[4294967294]=5"), ["length = ?", [5]]);
  assertThrows(() => films.parse({ length: new Array(2 ** 32 - 1) }), LimitExceededError);
});

// Bun has no such limit on its heap.
if (process.versions.deno) {
  test("ten megabytes of input are refused under a heap of 128 MB", () => {
    const flags = ["--v8-flags=--max-old-space-size=128", `--import-map=${join(ROOT, "scripts/test/import_map.json")}`];
    const output = execFileSync(process.execPath, [
      "run",
      "--allow-env",
      ...flags,
      join(ROOT, "tests/search/huge_inputs.ts"),
    ]);
    assertEquals(JSON.parse(`${output}`), times(10, () => "LimitExceededError"));
  });
}
