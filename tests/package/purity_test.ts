import { assert, assertEquals, assertThrows } from "@std/assert";
import { readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { ROOT } from "../../scripts/test/command.ts";
import { filesUnder } from "../../scripts/test/files.ts";

/** Each folder may import from itself and those before it. */
const LAYERS = [
  "core",
  "schema",
  "strategies",
  "conditions",
  "criteria",
  "expressions",
  "statements",
  "dialects",
  "drivers",
  "sessions",
  "rows",
  "running",
  "batch",
  "search",
  "generation",
];

const COMMENTS_AND_STRINGS = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const RUNTIME_GLOBALS =
  /(?<![\w$.])(?:(?:Deno|Bun|process|Buffer|globalThis|console)\s*(?:\??\.|\[)|typeof (?:Deno|Bun|process|Buffer)\b|(?:require|import|fetch)\(|import\.meta)/g;

const globalsIn = (text) => text.replace(COMMENTS_AND_STRINGS, '""').match(RUNTIME_GLOBALS) ?? [];
const importsIn = (text) =>
  [...text.matchAll(/^(?:import |(?:import|export) [^;"`=]*? from )"(.*)";$/gm)].map((m) => m[1]);

function checkAcyclic(graph) {
  const cleared = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) {
      throw new Error(`Import cycle: ${[...trail.slice(trail.indexOf(file)), file].join(" > ")}`);
    }
    if (!cleared.has(file)) graph.get(file).forEach((next) => visit(next, [...trail, file]));
    cleared.add(file);
  }
  for (const file of graph.keys()) visit(file, []);
}

const files = [join(ROOT, "mod.ts"), ...filesUnder(join(ROOT, "src"))].map((file) => relative(ROOT, file));
const texts = new Map(files.map((file) => [file, readFileSync(join(ROOT, file), "utf8")]));
const graph = new Map(files.map((file) => [file, importsIn(texts.get(file)).map((path) => join(dirname(file), path))]));

/** What `find` gives for each file, with the file's name. */
const offences = (find) => files.flatMap((file) => find(file).map((found) => `${file}: ${found}`));

test("src imports only its own files, by relative path", () => {
  const foreign = (file) =>
    importsIn(texts.get(file)).filter((p) => p[0] !== "." || !texts.has(join(dirname(file), p)));
  assertEquals(offences(foreign), []);
});

test("src has no import cycle, not even of types", () => checkAcyclic(graph));

test("src imports only from the layers beneath", () => {
  const layerOf = (file) => file === "mod.ts" ? Infinity : LAYERS.indexOf(file.split(sep)[1]);
  assertEquals(files.filter((file) => layerOf(file) < 0), []);
  assertEquals(offences((file) => graph.get(file).filter((used) => layerOf(used) > layerOf(file))), []);
});

test("src has no file that mod.ts does not reach", () => {
  const reached = new Set(["mod.ts"]);
  for (const file of reached) graph.get(file)?.forEach((next) => reached.add(next));
  assertEquals(files.filter((file) => !reached.has(file)), []);
});

test("src touches no runtime's globals", () => {
  assertEquals(offences((file) => globalsIn(texts.get(file))), []);
});

test("package.json has no dependency, and agrees with deno.json", () => {
  const [npm, jsr] = ["package.json", "deno.json"].map((file) => JSON.parse(readFileSync(join(ROOT, file), "utf8")));
  assertEquals(Object.keys(npm).filter((key) => /dependencies/i.test(key)), []);
  assertEquals([npm.name, npm.version, npm.license], [jsr.name, jsr.version, jsr.license]);
});

test("the purity checks find what they look for", () => {
  assertEquals(globalsIn(`Deno.env; typeof Bun; process?.env; await import("x"); // Bun.sql\n"process.env"`).length, 4);
  assertEquals(importsIn(`import {\n  a,\n} from "node:a";\nimport "b";\nexport type { C } from "./c.ts";`), [
    "node:a",
    "b",
    "./c.ts",
  ]);
  assertThrows(() => checkAcyclic(new Map([["a", ["b"]], ["b", ["c"]], ["c", ["b"]]])), Error, "b > c > b");
  assert(graph.get("mod.ts").length > 0);
});
