/** Gives Node the names that Deno finds in deno.json, and the better-sqlite3 that was built in this folder. */
import { registerHooks } from "node:module";

const FILES = { "@std/assert": "../../../tests/support/assert.ts", "@dynamic-sql/core": "../../../mod.ts" };

registerHooks({
  resolve(specifier, context, next) {
    if (specifier === "better-sqlite3") return next(specifier, { ...context, parentURL: import.meta.url });
    return next(Object.hasOwn(FILES, specifier) ? import.meta.resolve(FILES[specifier]) : specifier, context);
  },
});
