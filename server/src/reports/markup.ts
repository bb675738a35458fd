/** HTML and SVG from templates. Whatever is put into one stays text, unless it is itself `Markup`. */

export class Markup {
  constructor(readonly text: string) {}
}

export type Part = Markup | string | number | false | undefined | readonly Part[];

/** Controls, and the marks that would reorder the text around a name. */
const UNPRINTABLE = /(?![\t\n])\p{Cc}|[\u202A-\u202E\u2066-\u2069]/gu;

function textOf(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return "";
  if (typeof part === "object") return part.map(textOf).join("");
  return String(part)
    .replace(UNPRINTABLE, "\uFFFD")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The template's own line breaks and indentation are dropped. Attributes must be quoted. */
export function markup(template: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(template.map((piece, at) => piece.replace(/\n\s*/g, "") + textOf(parts[at])).join(""));
}

/** The first cell of each row is its heading. */
export function table(header: readonly Part[], rows: readonly Part[][], footer?: Part[]): Markup {
  const row = ([first, ...cells]: Part[]) =>
    markup`<tr><th scope="row">${first}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  return markup`
    <div class="scrolls"><table>
      <thead><tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
      <tbody>${rows.map(row)}</tbody>
      ${footer && markup`<tfoot>${row(footer)}</tfoot>`}
    </table></div>`;
}
