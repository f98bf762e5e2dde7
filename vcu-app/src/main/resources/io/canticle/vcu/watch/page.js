// Asks the watcher for news, and hands it to the parts of the page.

const LIVE_EVERY_MS = 25;
const TABLES_EVERY_MS = 500;
/** With no answer for this long, what the page shows is stale. */
const ANSWER_WITHIN_MS = 1000;
const STATUS = {
  live: ["live", "good"],
  still: ["no ticks", "bad"],
  ended: ["ended", "wait"],
  killed: ["killed or crashed", "bad"],
  none: ["waiting for a car", "wait"],
  refused: ["wrong token", "wait"],
  unreachable: ["no connection", "bad"],
};

const headers = { Authorization: `Bearer ${new URLSearchParams(location.search).get("token") ?? ""}` };
const plots = new Plots(byId("plots"), showMoment);

let car = null;
let changes = -1;
let lastTime = 0;
let lastValues = [];
let mayChange = false;

const indexOf = name => car.values.findIndex(value => value.name === name);
const wordsOf = (name, live) => inWords(car.values[indexOf(name)], live.now[indexOf(name)]);
const plotted = () => plots.values.map(value => value.name);

async function get(path) {
  const reply = await fetch(path, { headers, signal: AbortSignal.timeout(3000) });
  if (!reply.ok) throw Object.assign(new Error(await reply.text()), { status: reply.status });
  return reply.json();
}

/** Says why if it is refused, and resolves to the answer or to null. */
async function post(path, fields) {
  try {
    const body = new URLSearchParams({ run: car.run, ...fields });
    const reply = await fetch(path, { method: "POST", headers, body, signal: AbortSignal.timeout(10_000) });
    const text = await reply.text();
    if (reply.ok) return text;
    say(`Refused: ${text}`, "wait");
  } catch {
    say("The watcher did not answer.", "bad");
  }
  return null;
}

function showStatus(key) {
  fill("status", STATUS[key][0]);
  byId("status").className = `tag ${STATUS[key][1]}`;
  byId("main").classList.toggle("stale", key !== "live");
  byId("title").hidden = key !== "live" && !byId("main").hidden;
  byId("as-of").hidden = !byId("title").hidden;
  if (key !== "live") {
    fill("as-of", `As it was at ${inSeconds(lastTime)}`);
    fill("headline", "Not live");
  }
  // A short gap in the news leaves the controls alone, since a finger may be on one.
  const usable = mayChange && ["live", "still", "unreachable"].includes(key);
  document.querySelectorAll("fieldset").forEach(controls => controls.disabled = !usable);
  if (!usable) releasePedals();
}

/** The time is that of the plots' readings, or null while they are live. */
function showMoment(time) {
  fill("moment",
    time === null ? "Click or tap a plot to read a past moment." : `Paused. Readings at ${inSeconds(time)}`);
  fill("pause", time === null ? "Pause" : "Back to live");
  byId("plot-card").classList.toggle("paused", time !== null);
}

/** The browser keeps each car's choice of plots, unless it is set to keep nothing. */
function keptPlots(choice) {
  try {
    if (choice) localStorage.setItem(car.title, JSON.stringify(choice));
    return JSON.parse(localStorage.getItem(car.title)) ?? {};
  } catch {
    return {};
  }
}

function plot(names) {
  const known = names.filter(name => indexOf(name) >= 0).slice(0, Plots.MOST);
  plots.choose(known.map(name => car.values[indexOf(name)]));
  plots.setSpan(+byId("span").value);
  const group = (label, members) =>
    Object.assign(element("optgroup", "", ...members.map(name => new Option(name, name))), { label });
  byId("add").replaceChildren(new Option("Values", ""), group("Remove", known),
    group("Add", car.values.map(value => value.name).filter(name => !known.includes(name))));
}

function begin(described) {
  const before = car?.title === described.title ? plotted() : null;
  car = described;
  changes = -1;
  lastValues = [];
  document.title = byId("title").textContent = car.title;
  byId("main").hidden = false;
  byId("simulated").hidden = !car.simulated;
  byId("plot-card").hidden = !car.values.length;
  beginControls();
  beginMotors();
  const kept = keptPlots();
  byId("span").value = kept.span ?? byId("span").value;
  plots.clear();
  plot(before ?? kept.names ?? (car.shown.length ? car.shown : car.values.slice(0, 4).map(value => value.name)));
}

const timed = lines => lines.map(line =>
  element("li", line.fault ? "bad" : "", element("span", "", inSeconds(line.time)), element("span", "", line.text)));

function showLive(live) {
  lastTime = live.time;
  lastValues = live.now;
  mayChange = live.mayChange;
  byId("view-only").hidden = mayChange;
  showSummary(live);
  showMotors(live);
  showControls(live);
  showStatus(live.status);
  if (live.events) {
    changes = live.changes;
    plots.faultTimes = live.faultTimes;
    fill("events", live.events, timed);
    fill("faults", live.faults, faults => faults.length ? timed(faults) : [element("span", "hint", "None.")]);
  }
  showValues();
  plots.append(live.columns, live.rows, car.quietAfter);
}

function showValues() {
  if (byId("values").closest("details").open) {
    fill("values", car.values.map((value, i) => [value.name, inWords(value, lastValues[i])]),
      rows => rows.map(cells => row(cells)));
  }
}

function frameLine(frame) {
  const signal = ([name, value]) => element("span", "", element("span", "", name), ` ${value}`);
  return element("div", frame.stopped ? "frame stopped" : "frame",
    element("code", "", frame.id), element("span", "", frame.name), element("span", "", frame.rate),
    frame.signals.length ? element("div", "signals", ...frame.signals.map(signal)) : element("code", "", frame.data));
}

function showTables(tables) {
  const headed = rows => rows.map((cells, i) => row(cells, i === 0 ? "th" : "td"));
  fill("buses", tables.buses, buses => buses.flatMap(bus =>
    [element("h3", "", `${bus.name} `, element("span", "hint", bus.about)), ...bus.frames.map(frameLine)]));
  fill("wire", tables.wire, headed);
  fill("modules", tables.modules, modules => !modules.length ? [] : [
    row(["Module", "Mean a tick", "Longest call", "Garbage"], "th"),
    ...modules.map(cells => Object.assign(row(cells), { className: parseInt(cells[3]) ? "wait" : "" })),
  ]);
  byId("unmeasured").hidden = tables.modules.length > 0;
  fill("notes", tables.notes, notes => notes.map(note => element("li", "", note)));
  fill("toml", tables.toml);
}

async function followLive() {
  for (;; await pause(LIVE_EVERY_MS)) {
    const overdue = setTimeout(() => showStatus("unreachable"), ANSWER_WITHIN_MS);
    try {
      if (!car) begin(await get("car"));
      const asked = plots.values;
      const query = new URLSearchParams({ run: car.run, row: plots.row, changes, values: plotted().map(indexOf) });
      const live = await get(`live?${query}`);
      if (live.run !== car.run) begin(await get("car"));
      else if (asked === plots.values) showLive(live);
      clearTimeout(overdue);
    } catch (error) {
      clearTimeout(overdue);
      showStatus({ 503: "none", 403: "refused" }[error.status] ?? "unreachable");
      if (error.status === 403) say(error.message, "wait");
      await pause(500);
    }
  }
}

async function followTables() {
  for (;; await pause(TABLES_EVERY_MS)) {
    // The other loop reports a failure.
    if (car) await get("tables").then(showTables, () => {});
  }
}

const keepPlots = () => keptPlots({ names: plotted(), span: byId("span").value });

byId("add").onchange = ({ target }) => {
  const others = plotted().filter(name => name !== target.value);
  if (others.length === Plots.MOST) {
    say(`${Plots.MOST} values are plotted, which is the most. Remove one first.`, "wait");
    target.value = "";
  } else {
    plot(others.length < plotted().length ? others : [...others, target.value]);
    keepPlots();
  }
};
byId("span").onchange = () => { plots.setSpan(+byId("span").value); keepPlots(); };
byId("values").closest("details").ontoggle = showValues;
byId("pause").onclick = () => plots.setPaused(!plots.held);
matchMedia("(prefers-color-scheme: dark)").onchange = () => car && plot(plotted());
addEventListener("resize", () => car && plots.draw());

followLive();
followTables();
