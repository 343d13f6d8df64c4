/** Builds the package to publish, in npm/, with dnt. It must reach JSR. Run it with `deno task build:npm`. */
// deno-lint-ignore no-import-prefix
import { build, emptyDir } from "jsr:@deno/dnt@0.43.2";
import manifest from "../package.json" with { type: "json" };
import { outputOf, ROOT } from "./test/command.ts";

const { name, version, description, keywords, license, sideEffects, engines } = manifest;

Deno.chdir(ROOT);
await emptyDir("npm");
await build({
  entryPoints: ["./mod.ts"],
  outDir: "npm",
  package: { name, version, description, keywords, license, sideEffects, engines },
  shims: {},
  // A CommonJS build would be a second copy in any program that both imports and requires the package.
  scriptModule: false,
  // The tests need drivers and servers, and `deno task test` runs them.
  test: false,
  compilerOptions: {
    target: "ES2022",
    lib: ["ESNext", "DOM"],
    noUncheckedIndexedAccess: true,
    // Rows are inferred through members that are marked internal.
    stripInternal: false,
  },
  async postBuild(): Promise<void> {
    for (const file of ["LICENSE", "README.md"]) await Deno.copyFile(file, `npm/${file}`);
    // As in the package that `npm pack` makes: one file for a quick import, and a path by which a user's own
    // declarations can name the types that mod.ts does not export.
    await outputOf(["npm", "run", "build:module", "--", "--outfile=npm/esm/mod.js"]);
    const built = JSON.parse(await Deno.readTextFile("npm/package.json"));
    built.exports["./internal/*.js"] = { types: "./esm/src/*.d.ts" };
    await Deno.writeTextFile("npm/package.json", JSON.stringify(built, null, 2) + "\n");
  },
});
