/** Serves the search page and its JSON endpoint on loopback. Run it with `deno task example [port]`. */
import { openCatalogue } from "../demo/catalogue.ts";
import { handle } from "./search.ts";
import { recordStatement } from "./statements.ts";

const db = await openCatalogue({ onQuery: recordStatement });

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 8000),
  onListen({ port }) {
    console.log(`Open http://127.0.0.1:${port}/`);
    console.log(`JSON http://127.0.0.1:${port}/plants?light=sun&light=shade&sort=-price&size=3`);
  },
}, (request) => handle(db, request));
