import type { Declaration } from "./catalog.ts";

/** Each maker, and the names of the types that it reads without loss, on any of the databases. */
const TYPE_NAMES: Readonly<Record<string, RegExp>> = {
  boolean: /^bool(ean)?$/,
  bigint: /^(bigint(eger)?|int8)$/,
  integer: /^((tiny|small|medium)?int(eger|2|4)?|year)$/,
  real: /^(real|float[48]?|double)$/,
  decimal: /^(decimal|numeric)$/,
  text: /^((tiny|medium|long|ci|n)?text|(n|bp)?(var)?char(acter|2)?|clob|name|uuid|enum|set|time|inet[46])$/,
  date: /^date$/,
  timestamp: /^(datetime|timestamp(tz)?)$/,
  json: /^jsonb?$/,
  blob: /^((tiny|medium|long)?blob|(var)?binary|bytea)$/,
};

/**
 * What a type's name may come with that does not change its maker, such as a size or MariaDB's `COMPRESSED` comment.
 */
const TRIMMINGS = /\(.*\)|\/\*.*|unsigned|zerofill|precision|varying|native|with.*zone|\s/gs;

/** The maker for a type. It is `column` unless the whole name is known. */
export function makerOf(type: string): string {
  const name = type.toLowerCase().replace(/^(tinyint|bit)\(1\)$/, "bool").replace(TRIMMINGS, "");
  return Object.keys(TYPE_NAMES).find((maker) => TYPE_NAMES[maker]!.test(name)) ?? "column";
}

/** The declaration of a type that needs nothing but its maker. An unknown one is named in a note. */
export function plainDeclaration(type: string): Declaration {
  const maker = makerOf(type);
  return { maker, note: maker === "column" && type ? `(${type})` : undefined };
}

/** The names by which a type goes: as it is written, without its size, and without a word such as `unsigned` too. */
export function namesOfType(type: string): string[] {
  const unsized = type.replace(/\s*\(.*\)/s, "");
  return [type, unsized, unsized.replace(/\s*(unsigned|zerofill|\/\*.*)\s*/gis, "")];
}

/** The makers that take nothing but a name. */
export function plainMakers(): string[] {
  return [...Object.keys(TYPE_NAMES), "uuid", "column"];
}
