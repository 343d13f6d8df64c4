/** Finds the client that the user has installed. */
import { createRequire } from "node:module";
import { resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import type { Connection, Product } from "./clients.ts";
import { Refusal } from "./messages.ts";

/**
 * Where to import a module from, if it is there. A package is looked for from the user's folder, since this one may be
 * linked from elsewhere, or kept apart by a package manager.
 */
function locate(module: string): string | undefined {
  if (/^bun\b/.test(module)) return process.versions.bun && module;
  if (module.startsWith("node:")) return process.getBuiltinModule?.(module) && module;
  try {
    return pathToFileURL(createRequire(resolve("package.json")).resolve(module)).href;
  } catch {
    return undefined;
  }
}

/** What a module exports. The exports of a CommonJS one are its default. */
async function load(name: string, specifier: string): Promise<object> {
  const exports = await import(specifier).catch((error) => {
    throw new Error(`Cannot load ${name}: ${error.message}`);
  });
  return { ...exports.default, ...exports };
}

/** Loads the first of a product's clients that is at hand, and gives the way to open a database with it. */
export async function findClient(product: Product): Promise<(address: string) => Connection | Promise<Connection>> {
  const { name, clients, recommended, fetched } = product;
  for (const client of clients) {
    const specifier = locate(client.module);
    const exports = specifier && await load(client.module, specifier);
    if (exports && (client.fits?.(exports) ?? true)) return (address) => client.open(exports, address);
  }
  if (process.versions.deno && fetched) {
    const exports = await load(`${fetched}, which is fetched from npm on first use`, fetched);
    return (address) => clients[0]!.open(exports, address);
  }
  const install = process.versions.bun ? "bun add" : "npm install";
  throw new Refusal(`Cannot find a driver for ${name} in this project: run "${install} ${recommended}"`);
}
