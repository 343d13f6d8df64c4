/** Each maker, and the names of the types that it reads without loss, on any of the databases. */
const TYPE_NAMES: Readonly<Record<string, RegExp>> = {
  boolean: /^bool(ean)?$/,
  bigint: /^(bigint(eger)?|int8)$/,
  integer: /^((tiny|small|medium)?int(eger|2|4)?|year)$/,
  real: /^(real|float[48]?|double)$/,
  decimal: /^(decimal|numeric)$/,
  text: /^((tiny|medium|long|ci|n)?text|(n|bp)?(var)?char(acter|2)?|clob|name|uuid|enum|set)$/,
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

/** Whether generated source may import `name`. */
export function isImport(name: string): boolean {
  return Object.hasOwn(TYPE_NAMES, name) || name === "column" || name === "table";
}
