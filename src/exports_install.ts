export { type D1Binding, d1Driver } from "./drivers/d1.ts";
export { libsqlDriver } from "./drivers/libsql.ts";
export type { LibsqlClient } from "./drivers/libsql_session.ts";
