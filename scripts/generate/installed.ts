/** Finds the client that the user has installed. */
import { createRequire } from "node:module";
import { resolve } from "node:path";
import process from "node:process";
import type { Connection, Product } from "./clients.ts";
import { Refusal } from "./messages.ts";

/** What a module exports, with a CommonJS one's whole export as `default`. */
type Exports = Record<string, unknown>;

/**
 * Loads a module, if it is there. A package is looked for from the user's folder, since this one may be linked from
 * elsewhere, or kept apart by a package manager.
 */
function loadInstalled(module: string): Exports | undefined {
  const require = createRequire(resolve("package.json"));
  try {
    require.resolve(module);
  } catch {
    return undefined;
  }
  try {
    const exports = require(module);
    return { default: exports, ...exports };
  } catch (error) {
    throw new Error(`Cannot load ${module}: ${(error as Error).message}`);
  }
}

function fetchPackage(specifier: string): Promise<Exports> {
  return import(specifier).catch((error) => {
    throw new Error(`Cannot load ${specifier}, which is fetched from npm on first use: ${error.message}`);
  });
}

/** Loads the first of a product's clients that is at hand, and gives the way to open a database with it. */
export async function findClient(product: Product): Promise<(address: string) => Connection | Promise<Connection>> {
  const { name, clients, recommended, fetched } = product;
  for (const client of clients) {
    // To the other runtimes, `bun` is the package that installs it.
    if (client.module.startsWith("bun") && !process.versions.bun) continue;
    const exports = loadInstalled(client.module);
    if (exports && (client.fits?.(exports) ?? true)) return (address) => client.open(exports, address);
  }
  if (process.versions.deno && fetched) {
    const exports = await fetchPackage(fetched);
    return (address) => clients[0]!.open(exports, address);
  }
  const install = process.versions.bun ? "bun add" : "npm install";
  throw new Refusal(`Cannot find a driver for ${name} in this project: run "${install} ${recommended}"`);
}
