// What the model writes.
import { card, element, numberText } from "../dom";

const MOST_LINES = 500;

export class ConsolePanel {
  private readonly lines = Object.assign(element("div", "lines"), { role: "log" });
  readonly element = Object.assign(card("console", "Console", this.lines), { hidden: true });

  add(written: string[], skipped: number): void {
    if (!written.length) return;
    const { lines } = this;
    const isAtEnd = lines.scrollTop + lines.clientHeight >= lines.scrollHeight - 8;
    this.element.hidden = false;
    if (skipped) lines.append(element("div", "note", `… ${numberText(skipped)} more lines`));
    lines.append(...written.map((line) => element("div", "", line)));
    while (lines.childElementCount > MOST_LINES) lines.firstElementChild?.remove();
    if (isAtEnd) lines.scrollTop = lines.scrollHeight;
  }

  clear(): void {
    this.lines.replaceChildren();
    this.element.hidden = true;
  }
}
