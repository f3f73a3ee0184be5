// The experiment's parameters as controls, and its commands as buttons.
import { card, element } from "../dom";
import type { Parameter } from "./connection";

type Field = HTMLInputElement | HTMLSelectElement;

export interface Actions {
  /** Gives what is wrong with the value, or "" if it was taken. */
  set(parameter: Parameter, value: string): Promise<string>;
  command(name: string): void;
}

function input(type: string, more: object = {}): HTMLInputElement {
  return Object.assign(element("input"), { type }, more);
}

function fieldsFor({ type, among, min, max, step }: Parameter): Field[] {
  if (among.length) return [element("select", "", ...among.map((choice) => new Option(choice, choice)))];
  if (type === "bool") return [input("checkbox")];
  if (type === "rgb") return [input("color")];
  if (type !== "int" && type !== "float") return [input("text", { spellcheck: false })];
  const limits = { min: min ?? "", max: max ?? "" };
  const field = input("number", { ...limits, step: type === "int" ? 1 : "any" });
  if (min === undefined || max === undefined || max <= min) return [field];
  const fine = type === "int" ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100));
  const slider = input("range", { ...limits, step: step ?? fine, oninput: () => (field.value = slider.value) });
  return [field, slider];
}

function isCheckbox(field: Field): field is HTMLInputElement {
  return field.type === "checkbox";
}

class Control {
  readonly element: HTMLElement;
  private readonly fields: Field[];
  private shown?: string;

  constructor(parameter: Parameter, actions: Actions) {
    const complaint = element("p", "complaint");
    this.fields = fieldsFor(parameter);
    const [first, ...rest] = this.fields;
    const label = element("label", "", element("span", "", parameter.label), first);
    this.element = element("div", "parameter", label, ...rest, complaint);
    for (const slider of rest) slider.ariaLabel = `${parameter.label} slider`;
    for (const field of this.fields) {
      field.disabled = parameter.readOnly;
      field.onchange = async () => {
        complaint.textContent = await actions.set(parameter, isCheckbox(field) ? String(field.checked) : field.value);
        if (!complaint.textContent) this.shown = undefined;
      };
    }
  }

  /** Leaves alone what is being typed, unless the value itself has changed. */
  show(value: string): void {
    if (value === this.shown) return;
    this.shown = value;
    for (const field of this.fields) {
      if (isCheckbox(field)) field.checked = value === "true";
      else field.value = value;
    }
  }
}

export class ParameterPanel {
  private readonly list = element("div", "controls");
  readonly element = Object.assign(card("parameters", "Parameters", this.list), { hidden: true });
  private controls: Control[] = [];
  private key = "";

  constructor(private readonly actions: Actions) {}

  show(parameters: Parameter[], commands: string[]): void {
    const key = JSON.stringify([parameters.map((parameter) => ({ ...parameter, value: "" })), commands]);
    if (key !== this.key) this.rebuild(parameters, commands);
    this.key = key;
    parameters.forEach((parameter, index) => this.controls[index].show(parameter.value));
  }

  private rebuild(parameters: Parameter[], commands: string[]): void {
    this.controls = parameters.map((parameter) => new Control(parameter, this.actions));
    this.list.replaceChildren();
    for (const category of new Set(parameters.map((parameter) => parameter.category))) {
      if (category) this.list.append(element("h4", "", category));
      const members = this.controls.filter((_, index) => parameters[index].category === category);
      this.list.append(...members.map((control) => control.element));
    }
    for (const name of commands) {
      this.list.append(Object.assign(element("button", "action", name), { onclick: () => this.actions.command(name) }));
    }
    this.element.hidden = !this.list.hasChildNodes();
  }
}
