/** The script of a page that keeps its data in PGlite. */
import { PGlite } from "/pglite/index.js";
import { database, pgliteDriver } from "../../../mod.ts";
import { usePets } from "./pets.ts";

export const result = await usePets(database(pgliteDriver(await PGlite.create())));
