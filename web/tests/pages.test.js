// The report and the live page, in Chromium. It is found on PATH, or named by $CHROMIUM.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { FOLDER, GAMUT, modelFile, ROOT, startServer } from "./support.js";

const TOWN = join(ROOT, "examples/town/town.gaml");
const PATIENCE = 90_000;

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync),
  args: ["--disable-background-networking", "--disable-quic", "--enable-unsafe-swiftshader"],
});
after(() => browser.close());

/** `finish` checks that the page had no error, and fetched nothing but itself. */
async function open(address, width = 1100) {
  const page = await browser.newPage({ viewport: { width, height: 760 } });
  const faults = [];
  const sockets = [];
  page.setDefaultTimeout(PATIENCE);
  page.on("request", (request) => request.url() !== address.href && faults.push(request.url()));
  page.on("websocket", (socket) => sockets.push(new URL(socket.url()).host));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(address.href);
  const finish = async () => {
    await page.close();
    assert.deepEqual(faults, []);
    assert.deepEqual(sockets, address.host ? [address.host] : []);
  };
  return { page, finish };
}

function report(name, model, ...args) {
  execFileSync(GAMUT, ["run", model, "--out", join(FOLDER, name), "--seed", "1", ...args], { stdio: "pipe" });
  return pathToFileURL(join(FOLDER, name, "report.html"));
}

async function shows(locator, pattern) {
  for (const end = Date.now() + PATIENCE; Date.now() < end && !pattern.test(await locator.textContent());) {
    await sleep(50);
  }
  assert.match(await locator.textContent(), pattern);
}

/** Where a canvas has about that colour, in the units of the page. */
function spotsOf(canvas, color) {
  return canvas.evaluate((element, wanted) => {
    const { data, width } = element.getContext("2d").getImageData(0, 0, element.width, element.height);
    const spots = [];
    for (let at = 0; at < data.length; at += 4) {
      if (wanted.every((value, channel) => Math.abs(data[at + channel] - value) < 24)) {
        spots.push({ x: (at / 4) % width, y: Math.floor(at / 4 / width) });
      }
    }
    return spots;
  }, color);
}

const button = (page, name) => page.getByRole("button", { name, exact: true });
const picture = (canvas) => canvas.evaluate((element) => element.toDataURL());

test("the town's report replays its map, monitors and chart", async () => {
  const { page, finish } = await open(report("town", TOWN, "--steps", "110", "--set", "population=150"));
  const rows = readFileSync(join(FOLDER, "town/monitors.csv"), "utf8").trim().split("\n").slice(1);
  const outdoors = rows.map((row) => Number(row.split(",")[2]));
  const busiest = outdoors.indexOf(Math.max(...outdoors));
  const monitor = page.locator(".monitor", { hasText: "Outdoors" }).locator(".value");
  const map = page.getByRole("img", { name: "Map: town_map" });
  assert.ok(outdoors[busiest] > 0);
  await shows(page.locator(".readout"), /^Cycle 110 of 110$/);

  await page.getByRole("slider").fill("0");
  await shows(page.locator(".readout"), /^Cycle 0 of/);
  const first = { map: await picture(map), cursor: await page.locator(".cursor hr").boundingBox() };
  assert.equal(await monitor.textContent(), "0");

  await page.getByRole("slider").fill(String(busiest));
  await shows(page.locator(".readout"), new RegExp(`^Cycle ${busiest} of`));
  assert.equal(await monitor.textContent(), String(outdoors[busiest]));
  assert.notEqual(await picture(map), first.map);
  assert.ok((await page.locator(".cursor hr").boundingBox()).x > first.cursor.x + 20);
  await finish();
});

test("the live town steps, takes a parameter, restarts and shows an agent", async (t) => {
  const { address } = await startServer(t, ["serve", TOWN, "--port", "0", "--seed", "1"], { GAMUT_TOKEN: "secret" });
  const { page, finish } = await open(address);
  const readout = page.locator(".readout");
  await shows(readout, /^Cycle 0$/);
  await button(page, "Step").click();
  await shows(readout, /^Cycle 1$/);

  await page.getByLabel("First cases", { exact: true }).fill("17");
  await page.keyboard.press("Enter");
  await button(page, "Restart").click();
  await shows(readout, /^Cycle 0$/);
  await shows(page.locator(".monitor", { hasText: "Ill" }).locator(".value"), /^17$/);
  await shows(button(page, "Ill 17"), /17/);

  const map = page.getByRole("img", { name: "Map: town_map" });
  await button(page, "2D").click();
  await page.locator("button[aria-pressed=true]", { hasText: "2D" }).waitFor();
  const steelBlue = await spotsOf(map, [70, 130, 180]);
  await map.click({ position: steelBlue[steelBlue.length >> 1] });
  await shows(page.locator(".inspector h3"), /^person\d+$/);
  await shows(page.locator(".inspector tr", { hasText: "health" }), /susceptible/);

  await button(page, "Play").click();
  await shows(readout, /^Cycle ([3-9]|\d\d+)$/);
  await button(page, "Pause").click();
  await button(page, "Play").waitFor();
  await finish();
});

test("the live page shows what is written and what goes wrong, and follows the file", async (t) => {
  const model = (code) =>
    modelFile(
      "edited.gaml",
      `model edited\nglobal {\n  ${code}\n}\nexperiment main { output { monitor n value: n; } }`,
    );
  const path = model('int n <- 1; reflex { write "<i>hello</i>"; n <- n div 0; }');
  const { page, finish } = await open((await startServer(t, ["serve", path, "--port", "0"])).address, 390);
  await button(page, "Step").click();
  await shows(page.getByRole("log"), /^<i>hello<\/i>$/);
  await shows(page.locator(".problem"), /edited.gaml:3:\d+: error: .*zero[^]*n div 0/);
  model("int n <- nothing;");
  await shows(page.locator(".problem"), /unknown name 'nothing'/);
  model("int n <- 42;");
  await shows(page.locator(".monitor .value"), /^42$/);
  await shows(page.locator(".problem"), /^$/);
  await finish();
});

test("a click on a grid finds its cell, and runs the display's event", async (t) => {
  const path = modelFile(
    "board.gaml",
    `model board
    grid cell width: 3 height: 2 { rgb color <- int(self) = 5 ? #red : #blue; }
    experiment main { output { display board { grid cell; event #mouse_down { write cell(#user_location); } } } }`,
  );
  const { page, finish } = await open((await startServer(t, ["serve", path, "--port", "0"])).address);
  await shows(page.locator(".readout"), /^Cycle 0$/);
  const map = page.getByRole("img", { name: "Map: board" });
  const [red, blue] = [await spotsOf(map, [255, 0, 0]), await spotsOf(map, [0, 0, 255])];
  assert.equal(Math.round(blue.length / red.length), 5);
  await map.click({ position: { x: red[0].x + 9, y: red[0].y + 9 } });
  await shows(page.locator(".inspector h3"), /^cell5$/);
  await shows(page.getByRole("log"), /^cell\W?5/);
  await finish();
});

test("every type of chart is drawn, within the width of a phone", async () => {
  const { page, finish } = await open(report("charts", join(ROOT, "examples/chart_types.gaml"), "--steps", "9"), 390);
  await shows(page.locator(".readout"), /^Cycle 9 of 9$/);
  const charts = await page.locator(".chart").all();
  const [blue, orange, navy] = [
    [47, 111, 208],
    [224, 88, 60],
    [20, 56, 124],
  ];
  const expected = [orange, orange, blue, orange, orange, blue, navy, blue];
  assert.equal(charts.length, expected.length);
  for (const [index, color] of expected.entries()) {
    // ECharts may draw a chart on several canvases.
    const layers = await charts[index].locator("canvas").all();
    const spots = await Promise.all(layers.map((layer) => spotsOf(layer, color)));
    assert.ok(spots.flat().length > 10, `chart ${index}`);
  }
  assert.equal(await page.locator("html").evaluate((root) => root.scrollWidth), 390);
  await finish();
});

test("names from a model stay text", async () => {
  const name = "</script><img src=x onerror=alert(1)>";
  const path = modelFile(
    "names.gaml",
    `model names experiment main { output { monitor "${name}" value: "${name}";
      display d { chart "${name}" type: pie { data "${name}" value: 1; } } } }`,
  );
  const { page, finish } = await open(report("names", path, "--steps", "1"));
  await shows(page.locator(".readout"), /^Cycle 1/);
  const { width, height } = await page.locator(".chart canvas").boundingBox();
  await page.locator(".chart canvas").hover({ position: { x: width / 2 + 20, y: height / 2 } });
  await page.locator(".plot").getByText(name).waitFor();
  assert.equal(await page.getByText(name, { exact: true }).count(), 5);
  assert.equal(await page.locator("img").count(), 0);
  await finish();
});
