/** Does nothing: for an error that is reported another way. */
export function ignore(): void {}
