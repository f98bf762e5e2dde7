// Usage: LINK FOLDER EXAMPLE. Works the controls that this example car has, and leaves screenshots in the folder.
import assert from "node:assert/strict";
import { LAPTOP, PHONE, launch, open } from "./browser.mjs";
import { photograph, reds, see, start, stop, text, until, watchControls } from "./live-page.mjs";

const [link, folder, example] = process.argv.slice(2);
const BUTTONS = {
  "cascadia": ["Start", "Stop"],
  "one-motor": ["High voltage", "Start", "Stop"],
  "four-motors": ["Start", "Stop", "<b>rain</b>".repeat(8), "endurance", "race"],
};
const browser = await launch();
const page = await open(browser, link, example === "one-motor" ? PHONE : LAPTOP);

async function setInput(name, typed, shown) {
  await page.getByLabel(name, { exact: true }).fill(typed);
  await page.keyboard.press("Enter");
  await page.locator("#values tr").filter({ hasText: name }).filter({ hasText: shown }).waitFor();
}

await see(page, "#headline", /^Ready to start$/);
assert.deepEqual(await page.locator("#conditions li").count(), 1, await text(page, "#conditions"));
assert.deepEqual(await reds(page), []);
assert.deepEqual(await page.locator("#driver .bar button:visible").allTextContents(), BUTTONS[example]);
assert.equal(await page.locator("#shutdown").isVisible(), example !== "cascadia", "only beside a stop");

if (example !== "cascadia") {
  await watchControls(page);
  if (example === "one-motor") {
    await setInput("wires.coolant", "65", /6[45](\.\d)? C/);
  } else {
    await page.getByRole("button", { name: "endurance" }).click();
    await see(page, "#modes [aria-pressed=true]", "endurance");
    await setInput("cockpit.steering", "20", "20");
  }
  // No step of a healthy start is red.
  await page.evaluate(() => window.redIsWrong = true);
  await page.evaluate(() => new MutationObserver(() => {
    const red = document.querySelector("#summary .bad, #summary.blocked");
    if (red && redIsWrong) complain(`red: ${summary.textContent}`);
  }).observe(summary, { subtree: true, childList: true, attributes: true }));
  // The first press must be seen to have worked, though the drive may wait for the same again.
  await page.locator("#brake").fill("50");
  await until(page, async () => await text(page, "#states b") !== "off",
    () => page.locator(example === "one-motor" ? "#high-voltage" : "#start").click({ delay: 200 }));
  await see(page, "#conditions", "a press of the start button");
  assert.equal(await text(page, "#headline"), "High voltage is on");
  await start(page);
  await until(page, async () => !(await text(page, "#conditions")).includes("waits"));
  await page.waitForFunction(() => /pedals\.brake0 %/.test(values.textContent));
  await page.locator("#accelerator").fill("60");
  await see(page, "#motors tr:last-child", /[3-9]\d %[1-9]\d* Nm[3-9]\d %/);
  assert.equal(await page.locator("[data-motor]").count(), example === "one-motor" ? 1 : 5);
  await photograph(page, `${folder}/${example}.png`);
  assert.ok(await page.locator("#driver").evaluate(card => card.scrollWidth <= card.clientWidth), "a name sticks out");
  await stop(page);
  await see(page, "#explained", "left the state drive, because the stop was pressed");
  await see(page, "#faults", "None.");

  await page.evaluate(() => redIsWrong = false);
  await start(page);
  await until(page, async () => await text(page, "#states b") === "off", () => page.locator("#shutdown").click());
  await see(page, "#explained", "left the state drive, because the shutdown circuit is open");
}
assert.deepEqual(page.problems, []);
await browser.close();
