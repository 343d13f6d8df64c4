#!/usr/bin/env node
// The package's command. It is JavaScript so that every runtime can start it, from an install or from a URL.
import process from "node:process";

// Bun runs the sources, since its install from git builds nothing. Deno does too, but for those in node_modules.
const { bun, deno } = process.versions;
const runsSources = bun || deno && !import.meta.url.includes("/node_modules/");
const entry = runsSources ? "./generate/command.ts" : "../dist/command.js";

await import(entry);
