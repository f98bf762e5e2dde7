// Usage: LINK FOLDER PID. Looks at the past of the example car on a phone, and then kills the car, whose PID that is.
import assert from "node:assert/strict";
import { LAPTOP, PHONE, launch, open } from "./browser.mjs";
import { photograph, reading, see, text, until } from "./live-page.mjs";

const [link, folder, pid] = process.argv.slice(2);
const browser = await launch();

for (const wrong of [link.split("?")[0], `${link}0`, new URL("/live", link).href]) {
  const stranger = await open(browser, wrong, PHONE);
  assert.match(await text(stranger, "body"), /^this needs the token/);
  await stranger.close();
}

const page = await open(browser, link, PHONE);
const plotted = () => page.locator("[data-value]").evaluateAll(all => all.map(entry => entry.dataset.value));
const drawn = () => page.evaluate(() => plots.charts[0].plot.scales.x).then(({ min, max }) => [min, max]);
await see(page, "#status", /^live$/);
await see(page, "#modules", /pedals[\d.]+ [nµm]s[\d.]+ [nµm]?s[\d,]+ byte/);
await page.waitForFunction(() => plots.live.times.length > 200);
assert.equal(await page.evaluate(async () => {
  showTables({ ...await get("tables"), modules: [["fan", "1 µs", "2 µs", "24 bytes"]] });
  return modules.lastChild.className;
}), "wait", "garbage is no fault, but must stand out");

// A tap holds the moment, and nothing but the way back lets it go.
await page.locator(".u-over").last().tap({ position: { x: 20, y: 40 } });
await see(page, "#moment", /Paused\. Readings at [\d.]+ s/);
const moment = await text(page, "#moment");
const { y } = await page.locator("#pause").boundingBox();
assert.ok(y > 0 && y < PHONE.height, "the way back is out of sight");
await page.screenshot({ path: `${folder}/paused.png` });
await page.locator("#span").selectOption("60");
const [min, max] = await drawn();
assert.equal(Math.round(max - min), 60);
await page.locator("#add").selectOption("pedals.status");
await until(page, async () => await reading(page, "pedals.status") >= 0);
await page.setViewportSize({ width: 320, height: PHONE.height });
await page.waitForFunction(() => document.documentElement.scrollWidth <= innerWidth
  && plots.charts.every(chart => chart.plot.width < innerWidth));
assert.equal(await text(page, "#moment"), moment);
await page.getByRole("button", { name: "Back to live" }).tap();
await see(page, "#moment", "tap a plot");
await page.setViewportSize(LAPTOP);

// As many plots as there can be, with those in % first.
const others = await page.evaluate(() =>
  car.values.toSorted((a, b) => (b.unit === "%") - (a.unit === "%")).map(value => value.name));
for (const name of others) {
  const now = await plotted();
  if (now.includes(name)) continue;
  await page.locator("#add").selectOption(name);
  if (now.length === 16) {
    await see(page, "#message", "Remove one first");
    assert.deepEqual(await plotted(), now);
    break;
  }
}
for (const legend of await page.locator(".legend").all()) {
  const colours = await legend.locator("i").evaluateAll(all => all.map(swatch => swatch.style.background));
  assert.equal(new Set(colours).size, colours.length, "two lines of a chart share a colour");
}
const chosen = await plotted();
assert.equal(chosen.length, 16);
await page.reload();
await see(page, "#status", /^live$/);
assert.deepEqual(await plotted(), chosen);
assert.equal(await page.locator("#span").inputValue(), "60");

// A list that is opened after the last news has that news, and none from when it was last open.
await page.context().setOffline(true);
await see(page, "#status", "no connection");
await page.getByText("All values").click();
await see(page, "#values", "drive.state");
await page.context().setOffline(false);
await see(page, "#status", /^live$/);

// A change that carries the token is made.
await page.getByText("Inject a fault").click();
await page.getByLabel("bms is silent").check();
await see(page, "#conditions", "Injected: bms is silent");

// No line is drawn across a time of which there is no news.
process.kill(+pid, "SIGSTOP");
await see(page, "#status", "no ticks");
await page.waitForTimeout(1500);
process.kill(+pid, "SIGCONT");
// Ticks from just before the stall may be heard of only after it, so the stall is found by its length.
const pointsInStalls = await page.waitForFunction(() => {
  const [times, numbers] = plots.charts[0].plot.data;
  const rows = [...times.keys()].filter(row => numbers[row] !== null);
  const afterStalls = rows.filter((row, i) => times[row] - times[rows[i - 1]] > 1);
  return afterStalls.length > 0 && afterStalls.map(row => numbers[row - 1]);
}).then(found => found.jsonValue());
assert.deepEqual(pointsInStalls.filter(number => number !== null), [], "a line crosses the stall");

process.kill(+pid, "SIGKILL");
await see(page, "#status", "killed");
await see(page, "#as-of:visible", /As it was at [\d.]+ s/);
assert.deepEqual(await page.locator("section").evaluateAll(all =>
  all.filter(section => getComputedStyle(section).opacity === "1").map(section => section.textContent)), []);
assert.equal(await page.locator("fieldset:enabled").count(), 0);
await photograph(page, `${folder}/killed.png`);
await browser.close();
