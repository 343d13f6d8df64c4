/** The bookshop, in memory. Every page of the manual starts from these rows. */
import { readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { database, sqliteDriver } from "@dynamic-sql/core";

export const sqlite = new DatabaseSync(":memory:");
sqlite.exec(readFileSync(new URL("shop.sql", import.meta.url), "utf8"));

export const db = database(sqliteDriver(sqlite));
