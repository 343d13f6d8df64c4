import { Parameters, type PlaceholderStyle } from "./parameters.ts";
import { Output, Writer } from "./writer.ts";

/** What a part would write and bind. */
export interface Preview {
  readonly text: string;
  readonly values: readonly unknown[];
}

const OWN_PLACEHOLDERS: PlaceholderStyle = {};

/** Gives what `write` would write at `w`, for a choice that depends on it. Nothing is bound to the statement. */
export function previewAt(w: Writer, write: (trial: Writer) => string): Preview {
  const parameters = new Parameters(w.dialect, OWN_PLACEHOLDERS, Infinity);
  const output = new Output(parameters, w.plan, "preview");
  const text = write(new Writer(w.dialect, w.settings, output, w.scope, w.depth));
  return { text, values: parameters.values };
}
