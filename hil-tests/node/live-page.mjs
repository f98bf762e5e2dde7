// What the tests of the live page share.
import assert from "node:assert/strict";
import { clipped } from "./browser.mjs";

export const see = (page, where, text) => page.locator(where).filter({ hasText: text }).first().waitFor();
export const text = (page, where) => page.locator(where).textContent();
export const reading = async (page, name) => parseFloat(await text(page, `[data-value="${name}"] b`));

/** Tries until the check holds, since a busy machine can delay anything. */
export async function until(page, check, attempt = async () => {}) {
  for (let tries = 0; !await check(); tries++) {
    assert.ok(tries < 1200, `${check} never held; ${await text(page, "#summary")}; ${await text(page, "#events")}`);
    await attempt();
    await page.waitForTimeout(100);
  }
}

/** Does what the page says that the drive waits for. */
export async function start(page) {
  await page.locator("#accelerator").fill("0");
  await page.locator("#brake").fill("50");
  await until(page, async () => await text(page, "#states b") === "drive", async () => {
    const button = (await text(page, "#conditions")).match(/press of the (start|high-voltage) button/)?.[1];
    if (button) await page.locator(`#${button}`).click({ delay: 200 });
  });
  await page.locator("#brake").fill("0");
}

export async function stop(page) {
  await until(page, async () => await text(page, "#states b") === "off", () => page.locator("#stop").click());
}

/** The texts of the summary that are red. */
export const reds = page => page.locator("#summary .bad, #summary.blocked #headline").allTextContents();

/** Opens all that can be, and from then on counts it as a problem if any control moves or changes its size. */
export async function watchControls(page) {
  await page.locator("#moment").filter({ hasText: /./ }).waitFor();
  await page.exposeFunction("complain", problem => page.problems.push(problem));
  await page.evaluate(() => {
    document.querySelectorAll("details").forEach(details => details.open = true);
  });
  await page.locator("#values td").first().waitFor();
  await page.evaluate(() => {
    const first = new Map();
    setInterval(() => {
      for (const control of document.querySelectorAll("button, input, select, summary")) {
        const { x, y, width, height } = control.getBoundingClientRect();
        // The plots' bar rightly sticks to the top of a window that is scrolled.
        const place = [x, control.closest("#plot-bar") ? 0 : y + scrollY, width, height].map(Math.round).join();
        if (width && (first.get(control) ?? place) !== place) {
          complain(`${control.outerHTML.slice(0, 60)} moved from ${first.get(control)} to ${place}`);
        }
        first.set(control, width ? place : undefined);
      }
    }, 50);
  });
}

export async function photograph(page, file) {
  await page.screenshot({ path: file, fullPage: true });
  assert.deepEqual([...await clipped(page), ...page.problems], [], file);
}
