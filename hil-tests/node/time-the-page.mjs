// Usage: LINK, with the browser's path in CHROMIUM.
// Moves the example car's brake pedal on its live page, and prints how long each move takes to be drawn.
import { LAPTOP, launch, open } from "./browser.mjs";

const MOVES = 300;

/** Runs in the page. A frame's callbacks come before its drawing, so the time ends in a task after them. */
async function timeMove(percent) {
  const slider = document.getElementById("brake");
  const reading = document.querySelector('[data-value="pedals.brake"] b');
  const start = performance.now();
  slider.value = percent;
  slider.dispatchEvent(new Event("input"));
  while (parseFloat(reading.textContent) !== percent) {
    if (performance.now() - start > 5000) throw new Error(`the brake stays at ${reading.textContent}`);
    await new Promise(requestAnimationFrame);
  }
  await new Promise(resolve => setTimeout(resolve));
  return performance.now() - start;
}

const browser = await launch();
const page = await open(browser, process.argv[2], LAPTOP);
await page.getByText("Ready to start").waitFor();
const times = [];
for (let move = 0; move < MOVES; move++) {
  // The pauses differ, so that the moves fall at every phase of the page's requests.
  await page.waitForTimeout(100 + move % 50);
  times.push(await page.evaluate(timeMove, move % 2 ? 0 : 100));
}
await browser.close();
times.sort((a, b) => a - b);
const at = share => Math.round(times[Math.ceil(share * MOVES) - 1]);
console.log(`p50 ${at(0.5)} ms, p90 ${at(0.9)} ms, max ${at(1)} ms; ${times.filter(ms => ms > 100).length} of ${MOVES} over 100 ms`);
