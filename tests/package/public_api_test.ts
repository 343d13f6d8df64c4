import { assertEquals, assertThrows } from "@std/assert";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import * as library from "../../mod.ts";
import { currentApi, describeApi, SNAPSHOT } from "../../scripts/packages/public_api.ts";

const snapshot = readFileSync(SNAPSHOT, "utf8");
const ADVICE = "The public API changed. If that is meant, run `deno task api:update` and commit the result.";

// The compiler's answer is the same on every runtime.
if (process.versions.deno) {
  test("the public names and their types are those of the snapshot", { timeout: 300_000 }, async () => {
    const [now, before] = [await currentApi(), snapshot].map((text) => text.split("\n\n"));
    const missing = (from, other) => from.filter((declaration) => !other.includes(declaration)).join("\n").split("\n");
    assertEquals(missing(now, before), missing(before, now), ADVICE);
    assertEquals(now, before, ADVICE);
  });
}

test("the names that exist at run time are those of the snapshot", () => {
  const section = snapshot.slice(snapshot.indexOf("// Exported values"), snapshot.indexOf("// Exported types"));
  const names = new Set([...section.matchAll(/^(?:abstract )?(?:class|function|const) (\w+)/gm)].map((m) => m[1]));
  assertEquals(Object.keys(library).sort(), [...names].sort(), ADVICE);
});

test("describeApi follows public members, and leaves internal ones out", () => {
  const files = {
    "mod.d.ts": `export { make, type Options } from "./a.ts";\n`,
    "a.d.ts": `import type { Base as Root, Hidden } from "./b.ts";
export declare class Made extends Root {
    #private;
    constructor(hidden: Hidden);
    readonly _state: {
        hidden: Hidden;
    };
    get size(): number;
}
export interface Options {
}
export declare function make(): Made;
export declare function make(unused: Options): Made;
export declare function unused(): void;
`,
    "b.d.ts": "export declare class Base {\n    _write(): void;\n}\nexport type Hidden = 1;\nexport {};\n",
  };
  assertEquals(describeApi("mod.d.ts", (file) => files[file]).split("\n\n"), [
    "// Exported values",
    "function make(): Made;\nfunction make(unused: Options): Made;",
    "// Exported types",
    "interface Options {\n}",
    "// Reached through those",
    "class Base {\n}",
    "class Made extends Root {\n    get size(): number;\n}\n",
  ]);
  assertThrows(() => describeApi("mod.d.ts", () => `export * from "./a.ts";\n`), Error, "Cannot read");
});
