/** Chooses the files to test. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { ROOT } from "./command.ts";

/** Every file at or under `path`, but for installed packages. */
export function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).filter((name) => name !== "node_modules").sort().flatMap((name) =>
    filesUnder(join(path, name))
  );
}

/** The folders under tests/ that have a manifest, which lists the packages that their tests need. */
export function manifestFolders(): string[] {
  return filesUnder(join(ROOT, "tests")).filter((file) => basename(file) === "package.json").map(dirname);
}

/** The files of a run, as paths from the top folder. */
export interface Selection {
  /** Every test file, the longest first, so that none of those starts last and runs alone. */
  readonly tests: string[];
  /** The test files that assert types, and mean nothing unless they are type-checked. */
  readonly typed: string[];
  /** The test files that use a database driver. */
  readonly databases: string[];
  /** The source files, whose doc comments hold examples. */
  readonly sources: string[];
}

/** Sorts what lies under `paths`. It throws for a path with nothing to test, since a run of nothing would pass. */
export function selectFiles(paths: readonly string[]): Selection {
  const isTest = (file: string): boolean => file.endsWith("_test.ts");
  const isSource = (file: string): boolean => file === "mod.ts" || file.startsWith("src/");
  const files = [
    ...new Set(paths.flatMap((path) => {
      const all = existsSync(resolve(ROOT, path)) ? filesUnder(resolve(ROOT, path)) : [];
      const found = all.map((file) => relative(ROOT, file).replaceAll(sep, "/")).filter((f) =>
        isTest(f) || isSource(f)
      );
      if (!found.length) throw new Error(`Cannot find a test in "${path}": give a path under tests/ or src/`);
      return found;
    })),
  ];
  const size = (file: string): number => statSync(join(ROOT, file)).size;
  const tests = files.filter(isTest).sort((a, b) => size(b) - size(a));
  const typed = tests.filter((file) => file.startsWith("tests/types/") || file.endsWith("_types_test.ts"));
  const databases = tests.filter((file) => file.startsWith("tests/databases/") && !typed.includes(file));
  return { tests, typed, databases, sources: files.filter(isSource) };
}
