// A display on the page: a card for its map and one for each of its charts.
import { ChartCard } from "./charts/card";
import { type Blobs, type Chart, type Display, type MapListener, type MapView, readJson } from "./data";
import { card, element, ownedName } from "./dom";

export class DisplayCards {
  private readonly group = element("div", "display");
  private readonly charts: { card: ChartCard; shown?: string }[] = [];
  private map?: MapView;

  constructor(
    parent: HTMLElement,
    private readonly listener?: MapListener,
  ) {
    parent.append(this.group);
  }

  /** In a replay, `final` is the display's last state, which has the whole of each history. */
  async show(display: Display, blobs: Blobs, final?: Display): Promise<void> {
    if (display.scene) await this.mapView(ownedName(display.name, display.owner)).show(display.scene, blobs);
    for (const [index, state] of display.charts.entries()) {
      const slot = (this.charts[index] ??= { card: new ChartCard() });
      if (!slot.card.element.isConnected) this.group.append(slot.card.element);
      const whole = typeof state === "string" ? state : final?.charts[index];
      if (typeof whole !== "string") continue;
      if (slot.shown !== whole) slot.card.show(await readJson<Chart>(blobs, whole), display.owner);
      slot.shown = whole;
      slot.card.pointAt(typeof state === "string" ? undefined : state);
    }
    for (const gone of this.charts.splice(display.charts.length)) gone.card.dispose();
  }

  dispose(): void {
    for (const chart of this.charts) chart.card.dispose();
    this.map?.dispose();
    this.group.remove();
  }

  private mapView(name: string): MapView {
    if (!this.map) {
      this.map = createMapView(name, this.listener);
      const made = card("map", name, this.map.element);
      made.firstElementChild?.append(this.map.tools);
      this.group.prepend(made);
    }
    return this.map;
  }
}
