/** A user's text without what XML forbids, and without what would reorder the text around it. */
export function displayable(text: string): string {
  return String(text).toWellFormed().replace(/[\p{Cc}\p{Bidi_Control}\uFFFE\uFFFF]/gu, " ");
}

/** Text for an HTML element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return displayable(text).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** The text, cut to a length that fits beside others. */
export function clipped(text: string, length: number): string {
  const letters = [...displayable(text)];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
}
