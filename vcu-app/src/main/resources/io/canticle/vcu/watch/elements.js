// Builds parts of the page. A text never becomes markup.

const byId = id => document.getElementById(id);
const pause = ms => new Promise(resolve => setTimeout(resolve, ms));
const inSeconds = time => `${time.toFixed(2)} s`;
const row = (cells, tag = "td") => element("tr", "", ...cells.map(cell => element(tag, "", cell)));

/** Children are nodes or texts. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Builds the holder's children anew only if the data has changed, so that its text can be selected. */
function fill(id, data, build = text => [text]) {
  const holder = byId(id);
  const json = JSON.stringify(data);
  if (holder.shownJson !== json) {
    holder.shownJson = json;
    holder.replaceChildren(...build(data));
  }
}

function inWords(value, number) {
  if (number === null || number === undefined) return "unknown";
  const digits = Math.abs(number) >= 1000 ? 0 : Math.abs(number) >= 10 ? 1 : 3;
  return value.labels[number] ?? `${+number.toFixed(digits)} ${value.unit}`.trim();
}

let messageTimer = 0;

function say(text, className) {
  Object.assign(byId("message"), { textContent: text, className, hidden: false });
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => byId("message").hidden = true, 6000);
}
