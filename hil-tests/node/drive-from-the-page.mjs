// Usage: LINK FOLDER. Drives the example car from its live page, and leaves screenshots in the folder.
import assert from "node:assert/strict";
import { LAPTOP, PHONE, launch, open } from "./browser.mjs";
import { photograph, reading, reds, see, start, stop, text, until, watchControls } from "./live-page.mjs";

const [link, folder] = process.argv.slice(2);
const browser = await launch();
const page = await open(browser, link, LAPTOP);
const phone = await open(browser, link, PHONE, "dark");
await Promise.all([page, phone].map(watchControls));
const inject = (name, on) => page.getByLabel(name).setChecked(on);
const map = page.getByLabel("pedals.torque_map");

async function setMap(numbers) {
  await map.fill(numbers);
  await page.keyboard.press("Enter");
}

async function pressUntil(where, words) {
  await until(page, async () => (await text(page, where)).includes(words), () => page.locator("#start").click());
}

async function torqueAtHalfPedal(least) {
  await until(page, async () => await reading(page, "pedals.brake") < 1);
  await page.locator("#accelerator").fill("50");
  await until(page, async () => await reading(page, "inverter.torque") >= least);
  return Math.round(await reading(page, "inverter.torque"));
}

await see(page, "#headline", "Ready to start");
await pressUntil("#explained", "ignored a press, because the brake was not down");

// Faults that need no drive to show.
for (const [name, fault] of [
  ["bus datalogger is shorted", "datalogger: bus-off"],
  ["accelerator sensor 2 is cut", "accelerator sensor 2 is out of range"],
]) {
  await inject(name, true);
  await see(page, "#conditions .bad", fault);
  assert.equal(await text(page, "#headline") === "Driving is blocked", !name.includes("datalogger"));
  await inject(name, false);
}
await inject("bms has an error", true);
await see(page, "#conditions .bad", "Injected: bms has an error");
await page.locator("#brake").fill("50");
await pressUntil("#faults", "bms: stays in standby");
await inject("bms has an error", false);

await start(page);
console.log("torque at half pedal:", await torqueAtHalfPedal(37));
await see(page, '[data-motor="inverter"]', /(3[78] %){3}/);
await setMap("0, 80, 100");
await see(page, "#message", "only while the drive is off");
await page.locator("#brake").fill("50");
await see(page, "#conditions .bad", "brake and accelerator together");
await page.locator("#release").click();
await inject("inverter is silent", true);
await see(page, "#states b", /^off$/);
await inject("charger is plugged in", true);
await see(page, "#conditions .bad", "charger: connected");
assert.match(await text(page, "#explained"), /^At [\d.]+ s, drive: left the state drive, because inverter: silent$/);
await photograph(page, `${folder}/blocked.png`);
await photograph(phone, `${folder}/blocked-phone.png`);
await inject("charger is plugged in", false);
await inject("inverter is silent", false);

assert.equal(await map.inputValue(), "0, 80, 100", "the refused map was wiped");
await map.press("Enter");
await see(page, "#message", "is now");
await see(page, "#headline", /^Ready to start$/);
await start(page);
console.log("torque with the new map:", await torqueAtHalfPedal(75));
assert.deepEqual(await reds(page), []);
await see(page, "#buses", /Hz/);
await see(page, "#wire", "torque");
console.log("frames:", (await page.locator("#buses").innerText()).replace(/\s+/g, " "));
await photograph(phone, `${folder}/phone-dark.png`);
await phone.close();
await stop(page);
await see(page, "#explained", "because the shutdown circuit is open");

const guest = await open(browser, link.split("?")[0], LAPTOP, "dark");
await guest.locator("#view-only").waitFor();
assert.equal(await guest.locator("main :is(input, form button, #driver button):enabled").count(), 0);
await photograph(guest, `${folder}/view-only.png`);

assert.equal(await page.locator("#main img").count(), 0, "a name became markup");
assert.deepEqual(page.problems, []);
await browser.close();
