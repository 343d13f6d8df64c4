/** What must hold in a project that has installed the package. Each check throws if it does not. */
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Command, outputOf, ROOT } from "../test/command.ts";

/** The oldest compiler that can read the declarations, and the one that writes them. */
export const OLDEST_TYPESCRIPT = "5.4.5", TYPESCRIPT = "7.1.2";

/** The compiler's options for each way to resolve modules. */
const RESOLUTIONS = {
  nodenext: ["--module", "nodenext"],
  bundler: ["--module", "esnext", "--moduleResolution", "bundler"],
} as const;

/** The package is all that was installed. */
export function checkAlone(project: string): void {
  const visible = (path: string): string[] => readdirSync(join(project, path)).filter((name) => name[0] !== ".");
  assert.deepEqual(visible("node_modules"), ["@dynamic-sql"]);
  assert.deepEqual(visible("node_modules/@dynamic-sql"), ["core"]);
  assert(!visible("node_modules/@dynamic-sql/core").includes("node_modules"));
}

/** `command`, which runs query.mjs, gets its rows from a real database. */
export async function checkQuery(project: string, command: Command): Promise<void> {
  assert.deepEqual(JSON.parse(await outputOf(command, { cwd: project })), {
    rows: [{ id: 1, name: "Rex", tame: true }],
    refusal: "NonRenderingWhereClauseError",
  });
}

/** `command` starts the package's command. */
export async function checkCommand(project: string, command: Command): Promise<void> {
  assert.match(await outputOf([...command, "generate", "--help"], { cwd: project }), /^Writes the tables/);
}

/** CommonJS gets the same module, and not a second copy. */
export async function checkRequire(project: string, node: string): Promise<void> {
  const same =
    "import('@dynamic-sql/core').then((lib) => console.log(lib.select === require('@dynamic-sql/core').select))";
  assert.equal(await outputOf([node, "--input-type=commonjs", "--eval", same], { cwd: project }), "true");
}

/** publint and "Are the types wrong?" find nothing in a tarball. It is ESM only, as it is meant to be. */
export async function checkManifest(tarball: string): Promise<void> {
  await outputOf(["npx", "--yes", "publint@0.3.25", "run", "--strict", tarball]);
  await outputOf(["npx", "--yes", "@arethetypeswrong/cli@0.18.5", "--profile", "esm-only", tarball]);
}

/** A strict compiler of this version, which resolves modules in this way. */
export function compiler(version: string, resolution: keyof typeof RESOLUTIONS): Command {
  return [
    ...["npx", "--yes", `--package=typescript@${version}`, "tsc"] as const,
    ...RESOLUTIONS[resolution],
    ...["--target", "es2022", "--allowImportingTsExtensions", "--verbatimModuleSyntax"],
    ...["--strict", "--exactOptionalPropertyTypes", "--noUncheckedIndexedAccess", "--noImplicitOverride"],
  ];
}

/** A user's library compiles with `declaration: true`, and a program gets exact types from what that wrote. */
export async function checkTypes(
  project: string,
  version: string,
  resolution: keyof typeof RESOLUTIONS,
): Promise<void> {
  const tsc = compiler(version, resolution);
  const out = `types-${version}-${resolution}`;
  await outputOf([...tsc, "--declaration", "--emitDeclarationOnly", "--outDir", out, "program.ts"], { cwd: project });
  // The compiler writes `any`, with no error, for a type that it gives up on. A generator's own `any` is not one.
  const written = readFileSync(join(project, out, "library.d.ts"), "utf8").replaceAll(", void, any>", ">");
  assert.deepEqual(written.split("\n").filter((line) => /\bany\b/.test(line)), []);
  copyFileSync(join(project, "program.ts"), join(project, out, "again.ts"));
  await outputOf([...tsc, "--noEmit", join(out, "again.ts")], { cwd: project });
}

/**
 * The package is one file, which Node imports several times faster than a hundred. A bundler must still be able to drop
 * as much of it as of the source, which it cannot if a module-level value lacks its purity mark.
 */
export async function checkTreeShaking(project: string): Promise<void> {
  const bundle = (...options: string[]): Promise<string> =>
    outputOf(["npx", "--yes", "esbuild@0.28.2", "one_select.mjs", "--bundle", "--minify", "--format=esm", ...options], {
      cwd: project,
    });
  const packed = gzipSync(await bundle()).length;
  const source = gzipSync(await bundle(`--alias:@dynamic-sql/core=${join(ROOT, "mod.ts")}`)).length;
  assert(packed <= source * 1.02, `One select takes ${packed} bytes from the package, but ${source} from the source`);
}
