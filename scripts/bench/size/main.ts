/** Bundles each library, minified and gzipped. With `--files`, it also says what each of our files adds. */
import { deepStrictEqual, match, ok } from "node:assert";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";
import { heading, judge, note, printTable, whole } from "../support/report.ts";
import { BENCH } from "../support/runtimes.ts";
import { inFolder } from "../support/scratch.ts";
import { PROGRAMS, WITH_SEARCH, WITHOUT_SEARCH } from "./programs.ts";

interface Bundle {
  code: string;
  gzipped: number;
  /** The minified bytes that each source file adds, largest first. */
  files: [path: string, bytes: number][];
}

/** The drivers that Knex and Drizzle can load. They are no part of a builder's size. */
const DRIVERS = "better-sqlite3 mariadb mysql mysql2 oracledb pg pg-native pg-query-stream sqlite3 tedious".split(" ");

async function bundle(contents: string, format: "esm" | "cjs" = "esm"): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: BENCH },
    absWorkingDir: BENCH,
    bundle: true,
    minify: true,
    format,
    platform: "node",
    external: DRIVERS,
    metafile: true,
    write: false,
  });
  const code = outputFiles[0]!.text;
  const files = Object.entries(Object.values(metafile.outputs)[0]!.inputs)
    .map(([path, { bytesInOutput }]): [string, number] => [path.replace("../../", ""), bytesInOutput])
    .filter(([, bytes]) => bytes)
    .sort((a, b) => b[1] - a[1]);
  return { code, gzipped: gzipSync(code, { level: 9 }).length, files };
}

/** Runs the minified program, as CommonJS since Knex needs `require`. */
function checkRenders(program: string): Promise<void> {
  return inFolder(async (folder) => {
    const path = join(folder, "select.cjs");
    writeFileSync(path, (await bundle(program, "cjs")).code);
    match(createRequire(import.meta.url)(path).find(7).sql, /^select .*"name" from "person" where .*"id" = \$1$/);
  });
}

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(2)} kB`;
const sizes = ({ code, gzipped }: Bundle): string => `${kilobytes(gzipped)} (${Math.round(code.length / 1000)})`;
const filesIn = ({ files }: Bundle, folders: RegExp): string[] =>
  files.map(([path]) => path).filter((path) => folders.test(path));

const selects: Bundle[] = [], wholes: Bundle[] = [];
for (const program of Object.values(PROGRAMS)) {
  await checkRenders(program.select);
  selects.push(await bundle(program.select));
  wholes.push(await bundle(program.whole));
}
const paging = await bundle(WITHOUT_SEARCH), searching = await bundle(WITH_SEARCH);
await stop();

const select = selects[0]!, module = wholes[0]!;
deepStrictEqual(filesIn(select, /^src\/(drivers|sessions|rows|running|batch|search|generation)\//), []);
deepStrictEqual(filesIn(paging, /^src\/search\//), []);
ok(filesIn(searching, /^src\/search\//).length);

heading("Bundle size");
printTable([
  ["Gzipped (minified kB)", ...Object.keys(PROGRAMS)],
  ["One select", ...selects.map(sizes)],
  ["A select paged through pg", sizes(paging)],
  ["The same as a search form", sizes(searching)],
  ["Whole module", ...wholes.map(sizes)],
]);
note("The one select holds no code that runs statements, and the paged select none of the search form's.");
judge("One select is under 15 kB", select.gzipped < 15_000);

if (process.argv.includes("--files")) {
  const inSelect = new Map(select.files);
  printTable([
    ["Minified bytes", "Whole module", "One select"],
    ...module.files.map(([path, bytes]) => [path, whole(bytes), whole(inSelect.get(path) ?? 0)]),
  ]);
}
