// The page's entry: it shows a report or a live simulation, whichever its data holds.
import type { PageData } from "./data";
import { showLive } from "./live/live";
import { showReport } from "./report";

const data = JSON.parse(document.getElementById("data")?.textContent ?? "") as PageData;
if ("live" in data) showLive(data.live);
else showReport(data.report, data.replay);
