"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const trace = JSON.parse(byId("trace").textContent);
const last = trace.steps.length - 1;
const threads = trace.steps[0].stacks.map((stack) => stack.thread);
const colourOf = (thread) => (threads.includes(thread) ? `var(--thread${threads.indexOf(thread)})` : "var(--faint)");
let position = 0;

// A turn is a stretch of steps in which one thread runs. All but the first begin with a switch.
const turns = [];
trace.steps.forEach((step, start) => {
  const thread = step.stacks.find((stack) => stack.state === "running")?.thread;
  if (thread !== undefined && thread !== turns.at(-1)?.thread) turns.push({ thread, start });
});
const switches = turns.slice(1).map((turn) => turn.start);

// All text from the trace enters the page here or through textContent.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function cellNode(cell) {
  const node = element("div", "cell", element("span", "name", cell.name), element("span", "value", cell.value));
  if (cell.role) node.firstChild.after(element("span", "role", cell.role));
  node.title = `${cell.name} = ${cell.raw || cell.value}`;
  for (const mark of ["changed", "read", "handle", "idle"]) node.classList.toggle(mark, Boolean(cell[mark]));
  if (cell.handle) node.dataset.handle = cell.handle;
  return node;
}

function slotNode(slot) {
  const node = cellNode(slot);
  node.classList.add(slot.kind);
  node.dataset.address = slot.address;
  node.title += `, ${slot.size} bytes at 0x${BigInt(slot.address).toString(16)}`;
  return node;
}

// stackNode draws a stack that grows down. Saved registers share one box.
function stackNode(stack) {
  const node = element("div", "stack", element("h2", "", stack.thread, element("small", "", stack.state)));
  node.classList.toggle("running", stack.state === "running");
  node.style.setProperty("--thread", colourOf(stack.thread));
  node.dataset.thread = stack.thread;
  for (const slot of stack.slots.map((i) => trace.slots[i])) {
    if (slot.kind !== "saved") {
      node.append(slotNode(slot));
      continue;
    }
    if (!node.lastChild.matches(".set")) node.append(element("div", "set", element("div", "title", "saved registers")));
    node.lastChild.append(slotNode(slot));
  }
  node.lastChild.classList.add("newest");
  for (const i of stack.popped ?? []) {
    node.append(slotNode({ ...trace.slots[i], name: `popped: ${trace.slots[i].name}` }));
    node.lastChild.classList.add("popped");
  }
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS(byId("arrows").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
const narrow = matchMedia("(max-width: 50rem)"); // as in page.css

// box is where a node lies, as the arrows see it.
function box(node) {
  const origin = byId("arrows").getBoundingClientRect(), r = node.getBoundingClientRect();
  return new DOMRect(r.x - origin.x, r.y - origin.y, r.width, r.height);
}

// inView reports whether the middle of a node's lower edge is in the part of its pane that shows.
function inView(node) {
  const r = box(node), pane = box(node.closest("#panes > *")), x = r.x + r.width / 2;
  return pane.top < r.bottom - rem() / 2 && r.bottom < pane.bottom + 2 && pane.left < x && x < pane.right;
}

// route leads from a cell up to the point x, y, through the gap under the stacks.
function route(cell, x, y) {
  const from = box(cell), centre = from.x + from.width / 2, floor = box(byId("stacks")).bottom - 1.4 * rem();
  if (cell.closest("#words")) {
    const middle = (from.top + Math.max(y, (y + 2 * floor) / 3)) / 2;
    return `M${centre},${from.top} C${centre},${middle} ${x},${middle} ${x},${y + rem() / 2} V${y}`;
  }
  if (cell.closest("#registers")) {
    const level = from.y + from.height / 2, row = [...cell.parentNode.children].indexOf(cell);
    const gutter = from.right + (0.6 + (row % 8) * 0.25) * rem();
    const lane = Math.max(y + rem(), Math.min(level, floor + (row % 8) * 0.15 * rem()));
    return `M${from.right},${level} H${gutter} V${lane} Q${x},${lane} ${x},${y + rem() / 2} V${y}`;
  }
  const below = Math.max(from.bottom, y) + 3 * rem();
  return `M${centre},${from.bottom} C${centre},${below} ${x},${below} ${x},${y}`;
}

// drawArrows points at the running thread's newest slot from the left, and at
// each resumption address from below, from the handles that lead to it.
function drawArrows() {
  const head = (narrow.matches ? 0.3 : 0.4) * rem();
  const arrows = [];

  for (const newest of all(".running .newest").filter(inView)) {
    const { left, bottom } = box(newest);
    const x = left - 0.2 * rem(), y = bottom - 2, length = (narrow.matches ? 0.65 : 2) * rem();
    arrows.push(shape("g", { class: "pointer" },
      shape("path", { d: `M${x - length},${y} H${x} m${-head},${-head} l${head},${head} l${-head},${head}` }),
      shape("text", { x: x - 2.1 * rem(), y: y - 0.45 * rem() }, "SP")));
  }

  for (const target of all(".stack .resumption:not(.popped)")) {
    const thread = target.closest(".stack").dataset.thread;
    const holders = all(`[data-handle="${target.dataset.address}"]`);
    for (const cell of holders) cell.style.setProperty("--target", colourOf(thread));
    if (!inView(target)) continue;
    // A saved register is a mere copy, and its colour is enough. So it is for any register
    // on a narrow page, where the arrow would cross text. The others arrive in the order
    // in which they stand, so that their arrows do not cross.
    const plain = narrow.matches ? ".saved, #registers *" : ".saved";
    const sources = holders.filter((cell) => !cell.matches(plain) && inView(cell)).sort((a, b) => box(a).x - box(b).x);
    sources.forEach((cell, i) => {
      const to = box(target);
      const d = route(cell, to.x + to.width * (i + 1) / (sources.length + 1), to.bottom + 3) +
        ` m${-head},${head} l${head},${-head} l${head},${head}`;
      const arrow = shape("g", { class: "handle", "data-thread": thread }, shape("path", { d }));
      arrow.style.color = colourOf(thread);
      arrows.push(arrow);
    });
  }
  byId("arrows").replaceChildren(...arrows);
}

// markLines marks the step's line of source, and that of the badge at which it lands.
function markLines(step) {
  const source = byId("source"), current = source.children[step.line - 1], landed = source.children[step.badgeLine - 1];
  source.querySelector(".current")?.classList.remove("current");
  source.querySelector(".badge")?.remove();
  current?.classList.add("current");
  landed?.append(element("span", "badge", "badge"));
  const node = landed ?? current;
  if (node) source.scrollTop = node.offsetTop - Math.max(0, source.clientHeight - node.offsetHeight) / 2;
}

// reveal scrolls to what the step has touched. Where not all has room, the last wins.
function reveal() {
  const pointer = (cell) => cell.firstChild.textContent === trace.stackPointer;
  const registers = all("#registers .changed").sort((a, b) => pointer(b) - pointer(a));
  byId("stacks").scrollTop = byId("stacks").scrollHeight;
  for (const node of [...all(".running .newest"), ...all(".cell.read, :is(#stacks, #words) .changed"), ...registers]) {
    node.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

const stepInAddress = () => parseInt(location.hash.slice(1), 10) || 0;
let addressTimer;

// writeAddress makes the address name the step, and adds nothing to the history. Browsers
// refuse a flood of changes, so it waits out a held key or a drag, and tries until it succeeds.
function writeAddress(wait) {
  clearTimeout(addressTimer);
  try {
    if (!wait) history.replaceState(null, "", `#${position}`);
  } catch {
    // Safari and Firefox refuse with an error, and Chromium in silence.
  }
  if (location.hash !== `#${position}`) addressTimer = setTimeout(writeAddress, 250);
}

function show(wanted, moreToCome) {
  position = Math.max(0, Math.min(last, wanted));
  const step = trace.steps[position];
  byId("thread").textContent = step.thread;
  byId("thread").style.setProperty("--thread", colourOf(step.thread));
  byId("instruction").textContent = step.text || "before the first instruction";
  byId("chain").textContent = (step.chain ?? []).join(" › ");
  byId("landing").textContent = step.landing;
  byId("landing").hidden = !step.landing;
  byId("count").textContent = `step ${position} of ${last}`;
  byId("slider").value = position;
  byId("outcome").hidden = position !== last;
  for (const [id, move] of Object.entries(buttons)) byId(id).setAttribute("aria-disabled", move() === position);
  byId("stacks").replaceChildren(...step.stacks.map(stackNode));
  for (const group of ["registers", "words"]) {
    byId(group).replaceChildren(...step[group].map((i) => cellNode(trace.cells[i])));
  }
  markLines(step);
  reveal();
  drawArrows();
  writeAddress(moreToCome);
}

// lineEnd finds the nearest step, in a direction, after which the line or the thread changes.
function lineEnd(direction) {
  const ends = (i) => ["line", "thread"].some((key) => trace.steps[i][key] !== trace.steps[i + 1][key]);
  let i = position + direction;
  while (i > 0 && i < last && !ends(i)) i += direction;
  return i;
}

const buttons = {
  previous: () => switches.findLast((i) => i < position) ?? position,
  back: () => Math.max(position - 1, 0),
  forward: () => Math.min(position + 1, last),
  next: () => switches.find((i) => i > position) ?? position,
};

const keys = new Map(Object.entries({
  arrowright: buttons.forward,
  arrowleft: buttons.back,
  pagedown: buttons.forward, // what a presenter's remote sends
  pageup: buttons.back,
  arrowdown: () => lineEnd(1),
  arrowup: () => lineEnd(-1),
  n: buttons.next,
  p: buttons.previous,
  home: () => 0,
  end: () => last,
}));

function showLegend(shown) {
  byId("legend").hidden = !shown;
  byId("explain").setAttribute("aria-expanded", shown);
}

addEventListener("keydown", (event) => {
  const move = keys.get(event.key.toLowerCase());
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(move(), event.repeat);
});
addEventListener("hashchange", () => show(stepInAddress()));
addEventListener("resize", () => show(position, true));
for (const [id, move] of Object.entries(buttons)) byId(id).onclick = () => show(move());
byId("slider").oninput = (event) => show(event.target.valueAsNumber, true);
byId("slider").onchange = () => writeAddress();
byId("explain").onclick = () => {
  showLegend(byId("legend").hidden);
  show(position);
};
for (const id of ["stacks", "words", "registers"]) byId(id).onscroll = drawArrows;

trace.source.forEach((text, i) => {
  const [, code, comment] = text.match(/^(.*?)(\/\/.*)?$/s);
  const line = element("div", "", element("span", "", code, element("span", "comment", comment ?? "")));
  line.dataset.line = i + 1;
  byId("source").append(line);
});
for (const { thread, start } of turns) {
  const turn = element("div", start > 0 ? "switch" : "");
  turn.style.setProperty("--thread", colourOf(thread));
  turn.style.left = `${100 * start / Math.max(last, 1)}%`;
  byId("turns").append(turn);
}
byId("slider").max = last;
byId("count").dataset.longest = `step ${last} of ${last}`;
byId("outcome").textContent = trace.outcome;
byId("outcome").classList.toggle("stopped", trace.stopped);
showLegend(!narrow.matches && innerHeight > 30 * rem());
show(stepInAddress());
