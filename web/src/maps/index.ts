// The maps' bundle. It is apart from the page's so that a report of charts need not carry three.js.
import { MapCanvas } from "./canvas";

globalThis.createMapView = (name, listener) => new MapCanvas(name, listener);
