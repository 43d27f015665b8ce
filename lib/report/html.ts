/** Markup in which every string is escaped unless it is already `Html`, so users' text can only be text. */
import { printable } from "../common/text.ts";

export class Html {
  constructor(readonly markup: string) {}
}

/** `false`, null and undefined leave nothing, so that `condition && html`…`` works. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "number") return String(content);
  if (typeof content === "string") return printable(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return content ? content.map(markupOf).join("") : "";
}

/**
 * A line break in the template, with the indentation after it, becomes one space, or nothing before a tag.
 *
 * @example
 * html`<td>${"<script>"}</td>`.markup; // "<td>&#60;script&#62;</td>"
 */
export function html(template: TemplateStringsArray, ...values: Content[]): Html {
  const parts = template.map((part, at) => part.replace(/\n\s*(<?)/g, (_, tag) => tag || " ") + markupOf(values[at]));
  return new Html(parts.join(""));
}
