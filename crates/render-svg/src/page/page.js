"use strict";

/**
 * @param {string} selector
 * @returns {SVGElement[]}
 */
function all(selector) {
  return Array.from(document.querySelectorAll(selector));
}

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @param {string | undefined} list
 * @returns {string[]}
 */
function words(list) {
  return list ? list.split(" ") : [];
}

/**
 * @param {Element} element
 * @returns {string}
 */
function description(element) {
  return element.querySelector("title")?.textContent?.trim() ?? "";
}

/**
 * Pan and zoom, by pointer, wheel, buttons and keys.
 * @param {HTMLElement} viewer
 * @returns {void}
 */
function makeMovable(viewer) {
  const svg = /** @type {SVGSVGElement} */ (viewer.querySelector("svg"));
  const box = svg.viewBox.baseVal;
  const whole = { x: 0, y: 0, width: box.width, height: box.height };
  /** @type {(factor: number, x: number, y: number) => void} */
  const zoom = (factor, x, y) => {
    const width = Math.min(Math.max(box.width * factor, 60), whole.width * 2);
    const change = width / box.width;
    Object.assign(box, { x: x + (box.x - x) * change, y: y + (box.y - y) * change, width, height: box.height * change });
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    "+": () => zoom(0.8, box.x + box.width / 2, box.y + box.height / 2),
    "=": () => actions["+"](),
    "-": () => zoom(1.25, box.x + box.width / 2, box.y + box.height / 2),
    0: () => Object.assign(box, whole),
    ArrowLeft: () => (box.x -= box.width / 10),
    ArrowRight: () => (box.x += box.width / 10),
    ArrowUp: () => (box.y -= box.height / 10),
    ArrowDown: () => (box.y += box.height / 10),
  };
  viewer.addEventListener("keydown", (event) => {
    if (Object.hasOwn(actions, event.key) && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      actions[event.key]();
    }
  });
  for (const button of viewer.querySelectorAll("button")) {
    button.addEventListener("click", actions[button.dataset.key ?? "0"]);
  }
  svg.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey || document.activeElement === viewer) {
      event.preventDefault();
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      zoom(event.deltaY > 0 ? 1.15 : 1 / 1.15, at.x, at.y);
    }
  });
  svg.addEventListener("pointermove", (event) => {
    if (event.buttons === 1) {
      const scale = svg.getScreenCTM()?.a ?? 1;
      box.x -= event.movementX / scale;
      box.y -= event.movementY / scale;
    }
  });
}

const partition = byId("partition");
const statusLine = byId("status");
const cells = all("#partition .cell");
const nets = all("#partition .net");
const wires = new Map(nets.map((net) => [net.dataset.net, net]));

/** What stays lit when the pointer leaves. @type {{chosen: SVGElement[], text: string}} */
let pinned = { chosen: [], text: statusLine.value };

/**
 * Lights up the chosen cells and nets, with the nets of the cells and the cells of all those nets.
 * @param {{chosen: SVGElement[], text: string}} selection
 * @returns {void}
 */
function light({ chosen, text }) {
  const lit = new Set(chosen);
  const blocks = new Set(chosen.map((element) => element.dataset.block));
  for (const net of nets) {
    const ends = words(net.dataset.blocks);
    if (lit.has(net) || ends.some((block) => blocks.has(block))) {
      lit.add(net);
      ends.forEach((block) => lit.add(cells[Number(block)]));
    }
  }
  [...cells, ...nets].forEach((element) => element.classList.toggle("lit", lit.has(element)));
  partition.classList.toggle("dimmed", lit.size > 0);
  statusLine.value = text;
}

/**
 * @param {SVGElement[]} chosen
 * @param {string} text
 * @returns {void}
 */
function pin(chosen, text) {
  pinned = { chosen, text };
  light(pinned);
}

/**
 * Makes `handle` light up `element` while it is pointed at or focused, and pin it when clicked.
 * @param {SVGElement} handle
 * @param {SVGElement} element
 * @returns {void}
 */
function connect(handle, element) {
  const text = description(element);
  ["pointerenter", "focus"].forEach((type) => handle.addEventListener(type, () => light({ chosen: [element], text })));
  ["pointerleave", "blur"].forEach((type) => handle.addEventListener(type, () => light(pinned)));
  handle.addEventListener("click", () => (pinned.chosen[0] === element ? pin([], "") : pin([element], text)));
}

/**
 * Finds cells and nets by name. Exact matches hide partial ones.
 * @returns {void}
 */
function enableSearch() {
  const entries = (byId("names").textContent ?? "").split("\n").filter(Boolean).map((line) => {
    const key = line.slice(1, line.indexOf(" "));
    const element = line[0] === "c" ? cells[Number(key)] : wires.get(key);
    return { element, name: line.slice(key.length + 2), kind: line[0] === "c" ? "cell" : "net" };
  });
  byId("find").addEventListener("input", () => {
    const wanted = byId("find").value.trim().toLowerCase();
    const partial = wanted ? entries.filter(({ name }) => name.toLowerCase().includes(wanted)) : [];
    const exact = partial.filter(({ name }) => name.toLowerCase() === wanted);
    const found = exact.length > 0 ? exact : partial;
    const list = found.slice(0, 8).map(({ kind, name }) => `${kind} ${name}`).join(", ");
    pin(found.flatMap(({ element }) => element ?? []), wanted ? `${found.length} found${list && ": "}${list}` : "");
  });
}

/**
 * Replays the visits: later nodes fade, and the partition shows the net that was decided.
 * @returns {void}
 */
function enableSteps() {
  const slider = byId("step");
  const nodes = all("#tree .node");
  /** @type {(step: number) => void} */
  const show = (step) => {
    slider.value = String(step);
    const now = Number(slider.value);
    all("#tree [data-step]").forEach((part) => part.classList.toggle("future", Number(part.dataset.step) > now));
    nodes.forEach((node, index) => node.classList.toggle("current", index === now));
    const text = `${now + 1} of ${nodes.length}: ${description(nodes[now])}`;
    byId("step-text").value = text;
    slider.setAttribute("aria-valuetext", text);
    pin(words(nodes[now].dataset.nets).flatMap((net) => wires.get(net) ?? []), description(nodes[now]));
  };
  slider.max = slider.value = String(nodes.length - 1);
  // At first the whole tree shows, so that Next starts from its top.
  byId("forward").addEventListener("click", () => show((Number(slider.value) + 1) % nodes.length));
  byId("back").addEventListener("click", () => show(Number(slider.value) - 1));
  slider.addEventListener("input", () => show(Number(slider.value)));
  nodes.forEach((node, index) => node.addEventListener("click", () => show(index)));
}

for (const viewer of document.querySelectorAll("div.viewer")) {
  makeMovable(/** @type {HTMLElement} */ (viewer));
}
[...cells, ...nets].forEach((element) => connect(element, element));
for (const button of all("td button")) {
  const net = wires.get(button.dataset.wire);
  if (net) {
    button.style.borderColor = net.getAttribute("color") ?? "";
    connect(button, net);
  }
}
byId("cut-only").addEventListener("change", () => partition.classList.toggle("cut-only", byId("cut-only").checked));
document.addEventListener("keydown", (event) => event.key === "Escape" && pin([], ""));
enableSearch();
if (all("#tree .node").length > 0) {
  enableSteps();
}
