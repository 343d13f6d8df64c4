/** A temporary project that imports the library by its name and has the drivers, as a reader's would. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { ROOT } from "./markdown.ts";

const IMPORTS = { "@dynamic-sql/core": join(ROOT, "mod.ts"), shown: join(ROOT, "tests/docs/shown.ts") };

export function makeWorkspace() {
  const root = mkdtempSync(join(tmpdir(), "dynamic-sql-docs-"));
  const write = (name, json) => writeFileSync(join(root, name), JSON.stringify(json));
  const imports = (to) => Object.fromEntries(Object.entries(IMPORTS).map(([name, path]) => [name, to(path)]));
  const drivers = join(ROOT, "tests/databases");

  symlinkSync(join(drivers, "node_modules"), join(root, "node_modules"), "junction");
  cpSync(join(drivers, "package.json"), join(root, "package.json"));
  if (process.versions.bun) write("tsconfig.json", { compilerOptions: { paths: imports((path) => [path]) } });
  else {
    const { compilerOptions } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));
    write("deno.json", { imports: imports(pathToFileURL), nodeModulesDir: "manual", lock: false, compilerOptions });
  }

  return {
    /** Writes a program into a folder of its own, beside the manual's example files, and gives the folder. */
    add(name, source) {
      const folder = join(root, name.replace(/\W+/g, "-"));
      mkdirSync(folder, { recursive: true });
      // A page in docs/ finds them by the first path, and the README by the second.
      for (const path of ["example", "docs/example"]) {
        cpSync(join(ROOT, "docs/example"), join(folder, path), { recursive: true });
      }
      writeFileSync(join(folder, "main.ts"), source);
      return folder;
    },

    /** Runs this runtime's own executable, and throws what it printed if it fails. */
    run(args, cwd = root, env = {}) {
      const options = { cwd, env: { ...process.env, NO_COLOR: "1", ...env }, encoding: "utf8", timeout: 200_000 };
      const { status, stdout, stderr, error } = spawnSync(process.execPath, args, options);
      if (status !== 0) throw new Error(`${stdout}${stderr}`, { cause: error });
    },

    remove: () => rmSync(root, { recursive: true }),
  };
}
