/** Serves the search endpoint on loopback. Run it with `deno task example [port]`. */
import { openCatalogue } from "../demo/catalogue.ts";
import { handle } from "./search.ts";

const db = await openCatalogue();

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 8000),
  onListen: ({ port }) => console.log(`Try http://127.0.0.1:${port}/plants?light=sun&light=shade&sort=-price&size=3`),
}, (request) => handle(db, request));
