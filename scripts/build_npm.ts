/** Builds the package to publish, in npm/, with dnt. It must reach JSR. Run it with `deno task build:npm`. */
// deno-lint-ignore no-import-prefix
import { build, emptyDir } from "jsr:@deno/dnt@0.43.2";
import { join } from "node:path";
import { finishPackage, REGISTRY_MANIFEST } from "./packages/finish.ts";
import { ROOT } from "./test/command.ts";

Deno.chdir(ROOT);
await emptyDir("npm");
await build({
  entryPoints: ["./mod.ts"],
  outDir: "npm",
  package: REGISTRY_MANIFEST,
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
  postBuild: () => finishPackage(join(ROOT, "npm")),
});
