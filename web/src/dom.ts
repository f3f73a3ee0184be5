// Building the page. Strings always become text, never markup.

type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function svgPath(className: string, viewBox: string, outline: string): SVGSVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const picture = document.createElementNS(namespace, "svg");
  const path = document.createElementNS(namespace, "path");
  picture.setAttribute("class", className);
  picture.setAttribute("viewBox", viewBox);
  picture.setAttribute("preserveAspectRatio", "none");
  picture.setAttribute("aria-hidden", "true");
  path.setAttribute("d", outline);
  picture.append(path);
  return picture;
}

const ICONS = {
  Play: "M4 2.5v11l9.5-5.5z",
  Pause: "M3.5 2.5h3v11h-3zM9.5 2.5h3v11h-3z",
  Step: "M2.5 2.5v11l8-5.5zM11 2.5h2.5v11H11z",
  Restart: "M13.5 2.5v11l-8-5.5zM2.5 2.5H5v11H2.5z",
};

export function setAction(button: HTMLButtonElement, action: keyof typeof ICONS): void {
  if (button.ariaLabel === action) return;
  button.ariaLabel = action;
  button.replaceChildren(svgPath("icon", "0 0 16 16", ICONS[action]), element("span", "", action));
}

export function actionButton(action: keyof typeof ICONS, className: string, act: () => void): HTMLButtonElement {
  const button = element("button", `action ${className}`);
  setAction(button, action);
  button.onclick = act;
  return button;
}

export function card(kind: string, title: string, ...children: Child[]): HTMLElement {
  return element("section", `card ${kind}`, element("header", "", element("h3", "", title)), ...children);
}

export function ownedName(name: string, owner?: string): string {
  return [name, owner].filter(Boolean).join(" · ");
}

/** Whole numbers in full, others to `digits` significant digits. */
export function numberText(value: number, digits = 5): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e13)) return Number(value.toPrecision(digits)).toExponential();
  if (size >= 10 ** (digits - 1)) return Math.round(value).toLocaleString("en-US");
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}
