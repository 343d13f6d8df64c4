/** A project that depends on the built package and on the rivals. */
import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH, ROOT, run } from "./runtimes.ts";
import { inFolder } from "./scratch.ts";

/** Builds and packs the library, installs it in an empty project, and gives `work` that project's folder. */
export function asConsumer<T>(work: (folder: string) => Promise<T>): Promise<T> {
  return inFolder((folder) => {
    run(["npm", "pack", "--loglevel=error", "--pack-destination", folder], "pipe", ROOT);
    const tarball = join(folder, readdirSync(folder)[0]!);
    writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
    run(["npm", "install", "--loglevel=error", "--no-audit", "--no-fund", tarball], "pipe", folder);
    for (const name of ["kysely", "drizzle-orm", "knex"]) {
      symlinkSync(join(BENCH, "node_modules", name), join(folder, "node_modules", name), "junction");
    }
    return work(folder);
  });
}
