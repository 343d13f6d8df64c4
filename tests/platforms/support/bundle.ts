import { join } from "node:path";
import { build } from "esbuild";
import { ROOT } from "../../../scripts/test/command.ts";

/** One of the programs in programs/, with the library, as the one module that a platform would be given. */
export async function bundle(program, external = []) {
  const entry = join(ROOT, "tests/platforms/programs", program);
  const alias = { "@dynamic-sql/core": join(ROOT, "mod.ts") };
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    write: false,
    external,
    alias,
  });
  return outputFiles[0].text;
}
