export { type D1Binding, d1Driver } from "./drivers/d1.ts";
export { type LibsqlClient, libsqlDriver } from "./drivers/libsql.ts";
