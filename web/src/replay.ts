// The replay of a run: a slider over its kept moments, which drives monitors, maps and charts.
import type { Blobs, Moment, Replay } from "./data";
import { DisplayCards } from "./display";
import { actionButton, element, numberText, setAction } from "./dom";
import { MonitorTiles } from "./monitors";

const MILLISECONDS_A_MOMENT = 80;
const MOST_CACHED_BLOBS = 256;

function inflater(stored: Replay["blobs"]): Blobs {
  const cache = new Map<string, Promise<ArrayBuffer>>();
  return (name) => {
    let bytes = cache.get(name);
    if (!bytes) {
      const deflated = new Blob([Uint8Array.from(atob(stored[name]), (character) => character.charCodeAt(0))]);
      bytes = new Response(deflated.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
      if (cache.size >= MOST_CACHED_BLOBS) cache.clear();
      cache.set(name, bytes);
    }
    return bytes;
  };
}

/** The last moment that is not after `cycle`, or else the first. */
function indexAt(track: Moment[], cycle: number): number {
  const later = track.findIndex((moment) => moment.cycle > cycle);
  return later < 0 ? track.length - 1 : Math.max(later - 1, 0);
}

/** Moves as fast as the moments can be drawn, and always ends at the one last asked for. */
function timeline(cycles: number[], show: (cycle: number) => Promise<unknown>): HTMLElement {
  const last = cycles[cycles.length - 1];
  const slider = element("input");
  const readout = element("output", "readout");
  const play = actionButton("Play", "primary", () => void togglePlay());
  let playing = false;
  let drawing = Promise.resolve();

  function follow(): Promise<void> {
    drawing = drawing.then(async () => {
      const cycle = cycles[slider.valueAsNumber];
      if (readout.dataset.cycle === String(cycle)) return;
      await show(cycle);
      readout.dataset.cycle = String(cycle);
      slider.ariaValueText = `Cycle ${cycle}`;
      readout.replaceChildren("Cycle ", element("b", "", numberText(cycle)), ` of ${numberText(last)}`);
    });
    return drawing;
  }

  async function togglePlay(): Promise<void> {
    playing = !playing;
    if (!playing) return;
    setAction(play, "Pause");
    let next = slider.value === slider.max ? 0 : slider.valueAsNumber + 1;
    for (; playing && next < cycles.length; next = slider.valueAsNumber + 1) {
      slider.valueAsNumber = next;
      await Promise.all([follow(), new Promise((resolve) => setTimeout(resolve, MILLISECONDS_A_MOMENT))]);
    }
    playing = false;
    setAction(play, "Play");
  }

  Object.assign(slider, { type: "range", min: 0, max: cycles.length - 1, ariaLabel: "Time", oninput: follow });
  slider.value = slider.max;
  void follow();
  const bar = element("div", "timeline", play, slider, readout);
  bar.hidden = cycles.length < 2;
  return bar;
}

export function replayElements(replay: Replay): HTMLElement[] {
  const blobs = inflater(replay.blobs);
  const tiles = new MonitorTiles();
  const cards = element("div", "cards");
  const tracks = replay.tracks.map(({ owner, moments }) =>
    moments.map(({ cycle, display, monitors }) => ({
      cycle,
      display: display && { ...display, owner },
      monitors: monitors?.map((monitor) => ({ ...monitor, owner })),
    })),
  );
  const monitorTracks = tracks.filter((track) => track[0].monitors);
  const displays = tracks
    .filter((track) => track[0].display)
    .map((track) => ({ track, view: new DisplayCards(cards) }));

  function show(cycle: number): Promise<unknown> {
    tiles.show(
      monitorTracks.flatMap((track) => {
        const now = indexAt(track, cycle);
        return (track[now].monitors ?? []).map((monitor, index) => ({
          monitor,
          trend: track.map((moment) => moment.monitors?.[index]?.number ?? null),
          now,
        }));
      }),
    );
    return Promise.all(
      displays.map(async ({ track, view }) => {
        const display = track[indexAt(track, cycle)].display;
        if (display) await view.show(display, blobs, track[track.length - 1].display);
      }),
    );
  }

  const cycles = [...new Set(tracks.flat().map((moment) => moment.cycle))].sort((a, b) => a - b);
  return [timeline(cycles, show), tiles.element, cards];
}
