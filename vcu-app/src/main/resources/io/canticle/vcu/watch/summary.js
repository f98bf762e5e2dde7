// The car at a glance: the drive's state, what the car says is wrong, and each motor's torque.

const OFF = 0;
const DRIVE = 3;

function headline(live, injected) {
  const has = kind => live.conditions.some(condition => condition.kind === kind);
  const states = car.states.map(name => live.now[indexOf(name)]);
  const withFault = has("fault") || injected.length ? ", with a fault" : "";
  if (has("blocks")) return "Driving is blocked";
  if (!states.length) return "This board has no drive";
  if (states.includes(DRIVE)) return `In drive${withFault}`;
  const pressAwaited = car.waits.every(name => wordsOf(name, live).startsWith("a press"));
  // Out of off, a drive waits for a press only once it has high voltage.
  const starting = pressAwaited && car.waits.length ? "High voltage is on" : "Starting";
  if (states.some(state => state > OFF)) return `${starting}${withFault}`;
  if (injected.length) return "A fault is injected";
  const ready = !has("pending") && !states.includes(null) && pressAwaited;
  return ready ? `Ready to start${withFault}` : "Not ready yet";
}

function showSummary(live) {
  fill("states", car.states.map(name => [name, wordsOf(name, live)]), states => states.map(([name, words]) =>
    element("div", "", element("span", "hint", name), element("b", words === "drive" ? "good" : "", words))));
  const injected = car.switches.filter((_, i) => live.switches[i]);
  const isFault = condition => ["blocks", "fault"].includes(condition.kind);
  const blocked = live.conditions.some(condition => condition.kind === "blocks");
  byId("summary").classList.toggle("blocked", blocked);
  fill("headline", headline(live, injected));
  const waits = car.waits.map(name => wordsOf(name, live)).filter(words => !["nothing", "unknown"].includes(words));
  fill("conditions", [
    ...live.conditions.filter(isFault).map(condition => ["bad", condition.text]),
    ...injected.length ? [["bad", `Injected: ${injected.join("; ")}`]] : [],
    ...(blocked ? [] : waits).map(words => ["", `The drive waits for ${words}`]),
    ...live.conditions.filter(condition => !isFault(condition)).map(condition => ["wait", condition.text]),
  ], lines => lines.map(([className, text]) => element("li", className, text)));
  if (live.events) {
    fill("explained", live.explained ? `At ${inSeconds(live.explained.time)}, ${live.explained.text}` : "");
  }
}

/** Returns the function that shows a motor's three percentages in a new row of the table. */
function addMotorRow(name, fullNm) {
  const [given, limit] = [element("i", ""), element("u", "")];
  const cells = row([name, element("div", "gauge", given, limit), "", "", "", ""]);
  cells.dataset.motor = name;
  byId("motors").append(cells);
  return numbers => {
    const texts = numbers.map(number => number === null ? "?" : `${Math.round(number)} %`);
    const nm = fullNm && numbers[1] !== null ? `${Math.round(numbers[1] * fullNm / 100)} Nm` : "";
    [texts[0], texts[1], nm, texts[2]].forEach((text, i) => cells.children[2 + i].textContent = text);
    given.className = numbers[1] < 0 ? "braking" : "";
    given.style.width = `${Math.abs(numbers[1])}%`;
    limit.style.left = `${Math.abs(numbers[2])}%`;
  };
}

let showMotors = () => {};

function beginMotors() {
  const { motors } = car;
  byId("motor-card").hidden = !motors.length;
  byId("motors").replaceChildren(row(["Motor", "", "Asked", "Given", "", "Gate allows"], "th"));
  const rows = motors.map(motor => addMotorRow(motor.name, motor.fullTorqueNm));
  // The gate weighs motors by their torque if that is known of all, and else equally.
  const allNm = motors.every(motor => motor.fullTorqueNm) ? motors.reduce((sum, one) => sum + one.fullTorqueNm, 0) : 0;
  const weights = motors.map(motor => allNm ? motor.fullTorqueNm / allNm : 1 / motors.length);
  const together = motors.length > 1 ? addMotorRow("together", allNm) : null;
  byId("motor-hint").hidden = !together;
  showMotors = live => {
    const all = motors.map(motor => [motor.asked, motor.given, motor.allowed].map(index => live.now[index]));
    all.forEach((numbers, i) => rows[i](numbers));
    together?.([0, 1, 2].map(column => all.some(numbers => numbers[column] === null) ? null
      : all.reduce((sum, numbers, i) => sum + weights[i] * numbers[column], 0)));
  };
}
