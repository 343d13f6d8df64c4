import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** One of the programs in programs/, with the library, as the one module that a platform would be given. */
export async function bundle(program, external = []) {
  const entry = fileURLToPath(new URL(`../programs/${program}`, import.meta.url));
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: "esm", write: false, external });
  return outputFiles[0].text;
}
