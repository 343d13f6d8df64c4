/** Whether `value` is a string that UTF-8 can hold. Drivers would silently replace half of a surrogate pair. */
export function isText(value: unknown): value is string {
  return typeof value === "string" && (value as string & { isWellFormed(): boolean }).isWellFormed();
}
