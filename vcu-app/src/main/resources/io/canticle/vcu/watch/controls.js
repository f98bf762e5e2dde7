// What the user can change: the driver's controls, other inputs, injected faults and settings.

/** The car releases the pedals unless it hears of them again. */
const PEDALS_EVERY_MS = 400;
/** Each button's bit in a request, and its shortest press. A stop may have to wait for the battery's relays. */
const BUTTONS = { "start": [1, 150], "high-voltage": [2, 150], "stop": [4, 400], "shutdown": [8, 400] };

let heldButtons = 0;

function beginControls() {
  const { panel } = car;
  byId("driver").hidden = !panel.pedals && !panel.start;
  byId("pedals").hidden = byId("release").hidden = !panel.pedals;
  byId("buttons").hidden = !panel.start;
  byId("high-voltage").hidden = !panel.highVoltage;
  byId("shutdown").hidden = !panel.stop;
  byId("stop-hint").hidden = panel.stop || !panel.start;
  byId("modes").hidden = !panel.mode;
  byId("modes").replaceChildren(...(car.values[indexOf(panel.mode)]?.labels ?? []).map((name, index) =>
    Object.assign(element("button", "", name), { onclick: () => post("mode", { index }) })));
  for (const [id, names, build] of [
    ["switches", car.switches, faultSwitch], ["inputs", panel.inputs, inputForm],
    ["settings", car.settings, settingForm],
  ]) {
    byId(id).replaceChildren(...names.map(build));
    byId(id).closest("section").hidden = !names.length;
  }
  releasePedals();
}

function showControls(live) {
  [...byId("modes").children].forEach((button, i) => button.ariaPressed = live.now[indexOf(car.panel.mode)] === i);
  byId("switches").querySelectorAll("input").forEach((box, i) => {
    if (!box.awaited) box.checked = live.switches[i];
  });
  byId("settings").querySelectorAll("input").forEach((input, i) => {
    if (!input.edited && input.value !== live.settings[i]) input.value = live.settings[i];
  });
  byId("inputs").querySelectorAll("input").forEach(input => input.placeholder = wordsOf(input.ariaLabel, live));
}

function faultSwitch(name, index) {
  const box = Object.assign(element("input", ""), { type: "checkbox", awaited: 0 });
  box.onchange = async () => {
    box.awaited++;
    await post("fault", { index, on: +box.checked });
    await pause(100);
    box.awaited--;
  };
  return element("label", "", box, name);
}

/** `send` resolves to null if the text is refused, which then stays to be corrected. Escape gives it up. */
function textForm(name, unit, about, send) {
  const input = Object.assign(element("input", ""), { type: "text", ariaLabel: name, autocomplete: "off" });
  const form = element("form", "", name,
    element("div", "bar", input, unit, element("button", "", "Set")), element("p", "hint", about));
  const mark = (edited, refused) => Object.assign(input, { edited, ariaInvalid: refused });
  input.oninput = () => mark(true, false);
  input.onkeydown = event => { if (event.key === "Escape") mark(false, false); };
  form.onsubmit = async event => {
    event.preventDefault();
    const refused = await send(input.value.trim()) === null;
    mark(refused, refused);
  };
  return form;
}

function settingForm({ name, unit, about }) {
  return textForm(name, unit, about, async value => {
    const answer = await post("set", { name, value });
    if (answer) say(answer, "good");
    return answer;
  });
}

function inputForm(name, index) {
  const { unit, labels } = car.values[indexOf(name)] ?? { unit: "", labels: [] };
  return textForm(name, unit, labels.join(", "), text => {
    const value = text === "" ? NaN : labels.includes(text) ? labels.indexOf(text) : +text;
    if (text === "" || Number.isFinite(value)) return post("input", { index, value });
    say(`Refused: ${name} takes a number`, "wait");
    return null;
  });
}

// One request at a time, so that an older position never overtakes a newer one.
let lastRequest = Promise.resolve();
let nextRequest = null;

/** Resolves once the car has heard of the controls as they are now. */
function sendPedals() {
  showPedals();
  return nextRequest ??= lastRequest = lastRequest.then(async () => {
    nextRequest = null;
    const fields = { accelerator: byId("accelerator").value, brake: byId("brake").value, button: heldButtons };
    if (!await post("drive", fields)) releasePedals();
  });
}

function showPedals() {
  for (const pedal of [byId("accelerator"), byId("brake")]) pedal.nextElementSibling.value = `${pedal.value} %`;
}

function releasePedals() {
  byId("accelerator").value = byId("brake").value = heldButtons = 0;
  showPedals();
}

for (const [id, [bit, shortestMs]] of Object.entries(BUTTONS)) {
  let shortestPress = Promise.resolve();
  const press = () => {
    if (!(heldButtons & bit) && !byId(id).matches(":disabled")) {
      heldButtons |= bit;
      shortestPress = sendPedals().then(() => pause(shortestMs));
    }
  };
  const letGo = async () => {
    await shortestPress;
    if (heldButtons & bit) {
      heldButtons &= ~bit;
      await sendPedals();
    }
  };
  Object.assign(byId(id), {
    onpointerdown: press,
    onkeydown: event => { if (event.key === " " || event.key === "Enter") press(); },
    onpointerup: letGo, onpointerleave: letGo, onpointercancel: letGo, onkeyup: letGo, onblur: letGo,
  });
}
byId("accelerator").oninput = byId("brake").oninput = sendPedals;
byId("release").onclick = () => { releasePedals(); sendPedals(); };
setInterval(() => {
  if (heldButtons || +byId("accelerator").value || +byId("brake").value) sendPedals();
}, PEDALS_EVERY_MS);
