// Opens a page in the Chromium that CHROMIUM names.
import { chromium } from "playwright-core";

export const LAPTOP = { width: 1360, height: 860 };
export const PHONE = { width: 375, height: 760 };

export async function launch() {
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
}

/** `problems` collects the page's errors, and every request that it makes of another origin. */
export async function open(browser, url, viewport, colorScheme = "light") {
  const page = await (await browser.newContext({ viewport, colorScheme, hasTouch: viewport === PHONE })).newPage();
  page.setDefaultTimeout(120_000);
  page.problems = [];
  page.on("pageerror", error => page.problems.push(String(error)));
  page.on("console", line => /Content Security Policy/.test(line.text()) && page.problems.push(line.text()));
  page.on("request", request => new URL(request.url()).origin === new URL(url).origin || page.problems.push(request.url()));
  await page.goto(url);
  return page;
}

/** The texts that reach past either side of the window, or of the drawing that they are in. */
export function clipped(page) {
  return page.evaluate(() => [...document.querySelectorAll("td, th, li, p, button, label, b, svg text")].filter(node => {
    const box = node.getBoundingClientRect();
    const room = node.closest("svg")?.getBoundingClientRect() ?? { left: 0, right: innerWidth };
    return box.width > 0 && (box.left < room.left - 1 || box.right > room.right + 1);
  }).map(node => node.textContent));
}
