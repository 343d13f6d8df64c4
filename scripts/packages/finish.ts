/** The part of the build for the npm registry that is not dnt's, and so can be checked where JSR is out of reach. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { outputOf, ROOT } from "../test/command.ts";

const { name, version, description, keywords, license, sideEffects, engines } = manifest;

/** What dnt is to say of the package. */
export const REGISTRY_MANIFEST = { name, version, description, keywords, license, sideEffects, engines };

/** dnt exports an ES module under the condition `import` alone, which `require` cannot load. */
const ENTRIES = {
  type: "module",
  main: "./esm/mod.js",
  types: "./esm/mod.d.ts",
  exports: {
    ".": { types: "./esm/mod.d.ts", default: "./esm/mod.js" },
    // By this path a user's own declarations can name the types that mod.ts does not export.
    "./internal/*.js": { types: "./esm/src/*.d.ts" },
    "./package.json": "./package.json",
  },
  bin: { "dynamic-sql": "esm/command.js" },
};

/** Completes the package that dnt has written to `folder`, with its modules and declarations in esm/. */
export async function finishPackage(folder: string): Promise<void> {
  for (const file of ["LICENSE", "README.md"]) copyFileSync(join(ROOT, file), join(folder, file));
  // As in the package that `npm pack` makes, the module is one file, which is quick to import.
  await outputOf(["npm", "run", "build:module", "--", `--outfile=${join(folder, ENTRIES.main)}`]);
  const command = [`--outfile=${join(folder, ENTRIES.bin["dynamic-sql"])}`, "--banner:js=#!/usr/bin/env node"];
  await outputOf(["npm", "run", "build:command", "--", ...command]);
  const path = join(folder, "package.json");
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...ENTRIES }, null, 2) + "\n");
}
