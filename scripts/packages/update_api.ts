/** Accepts the public names and their types as they are now. Run it with `deno task api:update`, and read the diff. */
import { currentApi, SNAPSHOT } from "./public_api.ts";

await Deno.writeTextFile(SNAPSHOT, await currentApi());
console.log(`Wrote ${SNAPSHOT}`);
