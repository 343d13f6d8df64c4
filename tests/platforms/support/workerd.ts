/** Real workerd, through miniflare. */
import { Miniflare } from "miniflare";

/** Starts a Worker whose binding `DB` is an empty D1 database. It can reach no network. */
export function startWorker(script = "export default {};") {
  return new Miniflare({
    modules: true,
    script,
    compatibilityDate: "2026-07-01",
    d1Databases: ["DB"],
    cf: false,
    outboundService: () => new Response("The tests reach no network", { status: 403 }),
  });
}
