/** HTML in which every value is escaped unless it is HTML itself. */

/** Text that is already HTML. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** What may stand in a template. `false` and `undefined` write nothing. */
export type Content = Html | string | number | false | undefined | readonly Content[];

function write(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(write).join("");
  if (content === false || content === undefined) return "";
  return `${content}`.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The tag of a template. It is not called `html`, whose white space the formatter would change. */
export function markup(strings: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(strings.reduce((text, piece, at) => text + write(contents[at - 1]) + piece));
}
