// Goes through every step of the page, and tells html_test.go what a reader would see.
(() => {
  const report = { steps: [], problems: [], scrolls: false, smallestType: Infinity, leastContrast: Infinity };
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, repeat: true, bubbles: true }));

  // pointsAt reports whether an arrow's tip lies at the lower edge of a node.
  const pointsAt = (arrow, node) => {
    const path = arrow.querySelector("path"), origin = one("#arrows").getBoundingClientRect();
    const barb = path.getPointAtLength(path.getTotalLength()), edge = node.getBoundingClientRect();
    const x = barb.x + origin.x, y = barb.y + origin.y;
    return Math.abs(y - edge.bottom) < 16 && edge.left - 16 < x && x < edge.right;
  };

  // shows reports whether a node's middle is on the screen, with nothing over it.
  const shows = (node) => {
    const r = node.getBoundingClientRect();
    return node.contains(document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2));
  };

  // Luminance and contrast are as WCAG 2 defines them.
  const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3).map((c) => c / 255)
    .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4))
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0);
  const ground = (node) => {
    const colour = getComputedStyle(node).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? ground(node.parentElement) : colour;
  };
  const measure = (node) => {
    if (![...node.childNodes].some((child) => child.data?.trim()) || !node.checkVisibility()) return;
    const style = getComputedStyle(node), pair = [style.color, ground(node)].map((c) => luminance(c) + 0.05);
    report.smallestType = Math.min(report.smallestType, parseFloat(style.fontSize));
    report.leastContrast = Math.min(report.leastContrast, Math.max(...pair) / Math.min(...pair));
  };

  press("Home");
  for (let step = 0; step <= one("#slider").max; step++, press("PageDown")) {
    const problem = (text) => report.problems.push(`step ${step}: ${text}`);
    const pointer = one("#arrows .pointer"), changed = all("#registers .changed");
    report.steps.push({
      instruction: one("#instruction").textContent,
      chain: one("#chain").textContent,
      landing: shows(one("#landing")) ? one("#landing").textContent : "",
      badgeLine: Number(one("#source .badge")?.parentNode.dataset.line ?? 0),
      running: one(".stack.running").dataset.thread,
      pointer: pointer !== null && pointsAt(pointer, all(".stack.running > :not(.popped)").at(-1)),
      read: all(".cell.read").filter((cell) => ground(cell) === ground(one("#legend .read"))).length,
      handles: all("#arrows .handle").filter((arrow) =>
        pointsAt(arrow, one(`.stack[data-thread="${arrow.dataset.thread}"] .resumption`))).length,
    });
    if (changed.length > 0 && !changed.some(shows)) problem("no changed register shows");
    if (!all(".stack h2").every(shows) && innerHeight > 600) problem("a stack does not show");
    for (const node of all("html, header, #stacks, #registers, #words, .cell")) {
      if (node.scrollWidth > node.clientWidth + 1) problem(`${node.id || node.className || node.tagName} is too wide`);
    }
    for (const node of all("button, #slider")) {
      const r = node.getBoundingClientRect();
      if (!shows(node) || Math.min(r.width, r.height) < 44) problem(`${node.id} is hard to hit`);
    }
    report.scrolls ||= all("html, main, #stacks, #words, #registers").some((node) => node.scrollHeight > node.clientHeight + 1);
    if (step % 7 === 0) all("body *").forEach(measure); // it is slow
  }
  report.groundLuminance = luminance(ground(document.body));
  return report;
})()
