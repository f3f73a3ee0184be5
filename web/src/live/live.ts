// The live page. It asks for a frame whenever it has drawn the last, so it sets its own pace and the
// simulation never waits for it.
import type { Blobs, Live, MapListener, Numbers, Table } from "../data";
import { DisplayCards } from "../display";
import { actionButton, element, numberText, setAction } from "../dom";
import { MonitorTiles } from "../monitors";
import { tableCard } from "../report";
import { Connection, type Frame, type Listener, type Message } from "./connection";
import { ConsolePanel } from "./console";
import { ParameterPanel } from "./parameters";

const SUCCESS = "CommandExecutedSuccessfully";
const TREND_LENGTH = 120;
/** In cycles a second; 0 is as fast as it goes. */
const SPEEDS = [1, 2, 5, 10, 30, 100, 1000, 0];
const FIRST_SPEED = 30;

/** Errors come with their place and source line as `text`. */
function complaintOf({ content }: Message): string {
  if (typeof content === "string") return content;
  const { text, message } = content as { text?: string; message?: string };
  return text ?? message ?? "";
}

class LivePage implements Listener {
  private readonly connection = new Connection(this);
  private readonly play = actionButton("Play", "primary", () => void this.run(this.frame?.playing ? "pause" : "play"));
  private readonly speed = element("select");
  private readonly experiments = element("select");
  private readonly readout = element("output", "readout");
  private readonly transport = element("fieldset", "transport");
  private readonly problem = Object.assign(element("pre", "problem"), { role: "alert" });
  private readonly inspector = element("div", "inspector");
  private readonly tiles = new MonitorTiles();
  private readonly cards = element("div", "cards");
  private readonly tables = element("div", "cards");
  private readonly console = new ConsolePanel();
  private readonly parameters = new ParameterPanel({
    set: async ({ name }, value) => {
      const answer = await this.connection.ask({ type: "set", exp_id: this.id, name, value });
      return answer.type === SUCCESS ? "" : complaintOf(answer);
    },
    command: (name) => void this.run("command", { name }),
  });

  private displays: DisplayCards[] = [];
  private trends: Numbers[] = [];
  private frame?: Frame;
  private id?: string;
  /** Counted so that what was asked of an earlier run draws no complaint. */
  private starts = 0;
  private loading = Promise.resolve();

  constructor(private readonly live: Live) {
    const side = element("aside", "", this.inspector, this.parameters.element);
    const shown = element(
      "div",
      "shown",
      this.problem,
      this.tiles.element,
      this.cards,
      this.tables,
      this.console.element,
    );
    document.body.append(this.toolbar(), element("main", "live", shown, side));
  }

  opened(): void {
    this.load(this.live.experiment);
  }

  closed(): void {
    this.transport.disabled = true;
    this.problem.textContent = "The connection to gamut has closed. Start it again, then reload this page.";
  }

  told(message: Message): void {
    if (message.type === "ModelChanged") this.load(this.experiments.value || this.live.experiment);
    if (message.type === "SimulationError") this.problem.textContent = complaintOf(message);
  }

  async framed(frame: Frame, blobs: Blobs): Promise<void> {
    const { id } = this;
    this.showMonitors(frame);
    this.parameters.show(frame.parameters, frame.commands);
    this.console.add(frame.written, frame.skipped);
    this.showTables(frame);
    for (const gone of this.displays.splice(frame.displays.length)) gone.dispose();
    for (const [index, display] of frame.displays.entries()) {
      await (this.displays[index] ??= new DisplayCards(this.cards, this.mapListener(index))).show(display, blobs);
    }
    this.showState(frame);
    this.frame = frame;
    requestAnimationFrame(() => this.connection.tell({ type: "frame", exp_id: id }));
  }

  private toolbar(): HTMLElement {
    for (const speed of SPEEDS) {
      this.speed.add(new Option(speed ? `${speed} / s` : "Full speed", String(speed), false, speed === FIRST_SPEED));
    }
    Object.assign(this.speed, { ariaLabel: "Speed", title: "Cycles a second", onchange: () => this.sendSpeed() });
    Object.assign(this.experiments, { ariaLabel: "Experiment", hidden: true });
    this.experiments.onchange = () => this.load(this.experiments.value);
    const step = actionButton("Step", "", () => void this.run("step"));
    const restart = actionButton("Restart", "", () => {
      this.clear();
      void this.run("reload");
    });
    this.transport.append(this.play, step, restart, this.speed);
    this.transport.disabled = true;
    const title = element("div", "title", element("h1", "", this.live.title), this.experiments);
    return element("header", "toolbar", title, this.transport, this.readout);
  }

  /** Loads follow one another, so that each can stop the experiment that the last one began. */
  private load(experiment: string): void {
    this.loading = this.loading.then(async () => {
      this.transport.disabled = true;
      if (this.id !== undefined) await this.connection.ask({ type: "stop", exp_id: this.id });
      this.id = undefined;
      const answer = await this.connection.ask({ type: "load", model: this.live.model, experiment, view: true });
      if (answer.type !== SUCCESS) {
        this.problem.textContent = complaintOf(answer);
        return;
      }
      this.clear();
      for (const gone of this.displays.splice(0)) gone.dispose();
      this.id = answer.content as string;
      this.sendSpeed();
      this.connection.tell({ type: "frame", exp_id: this.id });
      this.transport.disabled = false;
    });
  }

  private clear(): void {
    this.starts++;
    this.problem.textContent = "";
    this.trends = [];
    this.console.clear();
  }

  private async run(type: string, more: object = {}): Promise<void> {
    const { starts } = this;
    const answer = await this.connection.ask({ type, exp_id: this.id, ...more });
    if (answer.type !== SUCCESS && starts === this.starts) this.problem.textContent = complaintOf(answer);
  }

  private sendSpeed(): void {
    void this.run("speed", { cycles_per_second: Number(this.speed.value) });
  }

  private mapListener(display: number): MapListener {
    return {
      picked: (layer, agent) => void this.run("inspect", { frame: this.frame?.number, display, layer, agent }),
      happened: (name, [x, y]) => void this.run("event", { display, name, x, y }),
    };
  }

  private showState({ cycle, playing, experiment, experiments }: Frame): void {
    setAction(this.play, playing ? "Pause" : "Play");
    this.readout.replaceChildren("Cycle ", element("b", "", numberText(cycle)));
    if (experiments.join("\n") !== this.frame?.experiments.join("\n")) {
      this.experiments.replaceChildren(
        ...experiments.map((name) => new Option(name, name, false, name === experiment)),
      );
      this.experiments.hidden = experiments.length < 2;
    }
  }

  private showMonitors({ monitors, cycle }: Frame): void {
    this.tiles.show(
      monitors.map((monitor, index) => {
        const trend = (this.trends[index] ??= []);
        if (cycle !== this.frame?.cycle || !trend.length) trend.push(monitor.number ?? null);
        if (trend.length > TREND_LENGTH) trend.shift();
        return { monitor, trend, now: trend.length - 1 };
      }),
    );
  }

  private showTables({ inspected, tables }: Frame): void {
    const replace = (parent: HTMLElement, shown: Table[]): void => {
      const scrolled = [...parent.querySelectorAll(".scroller")].map((scroller) => scroller.scrollTop);
      parent.replaceChildren(...shown.map(tableCard));
      parent.querySelectorAll(".scroller").forEach((scroller, index) => (scroller.scrollTop = scrolled[index] ?? 0));
    };
    replace(this.tables, tables);
    replace(this.inspector, inspected ? [inspected] : []);
    const close = Object.assign(element("button", "close", "×"), { ariaLabel: "Close" });
    // The button is made anew with each frame, so a whole click may never land on it.
    close.onpointerdown = close.onclick = () => void this.run("inspect");
    this.inspector.querySelector("header")?.append(close);
  }
}

export function showLive(live: Live): void {
  new LivePage(live);
}
