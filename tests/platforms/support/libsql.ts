/** Gives the suite in tests/databases the client that this folder's manifest installs. */
export { createClient } from "@libsql/client";
