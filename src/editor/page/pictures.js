// Pictures of rules, which are fetched when they come into sight.

/** @import { Child } from "./dom.js" */
import { badge, el } from "./dom.js";
import { request, state } from "./server.js";

/** @type {Map<string, string>} by direction and statement */
const known = new Map();

/** @param {string} rule with `~` for right to left */
export function entryOf(rule) {
  return state.catalogue.get(rule.replace("~", ""));
}

/** Pictures are fetched one at a time, since an action would otherwise wait for a free connection. */
let line = Promise.resolve();

/** @param {HTMLImageElement} image */
function load(image) {
  line = line.then(async () => {
    const { rule = "", key = "" } = image.dataset;
    if (!image.isConnected || image.src) return;
    const text = known.has(key) ? "" : await request("picture", rule).catch(() => "");
    if (text) known.set(key, `data:image/svg+xml,${encodeURIComponent(text)}`);
    if (known.has(key)) image.src = known.get(key) ?? "";
  });
}

const inSight = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes) {
    if (isIntersecting || !target.isConnected) inSight.unobserve(target);
    if (isIntersecting) load(/** @type {HTMLImageElement} */ (target));
  }
});

/** @type {Map<string, HTMLImageElement>} An image is slow to set up, so each is used again. */
const images = new Map();

/**
 * @param {string} rule
 * @param {"list" | "popover"} where two may be shown at once
 */
export function picture(rule, where = "list") {
  const statement = entryOf(rule)?.statement ?? "";
  const key = `${rule} ${statement}`;
  const image = images.get(where + key) ?? el("img", { className: "picture", alt: statement, draggable: false });
  images.set(where + key, image);
  Object.assign(image.dataset, { rule, key });
  // Its room is set before it comes, so that no card moves from under the pointer.
  image.classList.toggle("tall", statement.length > 170 || /\bfor\b/.test(statement));
  inSight.unobserve(image);
  if (!image.src) inSight.observe(image);
  return image;
}

/**
 * The name of a rule or a strategy, which never stands without its mark if it is false.
 * @param {string} rule
 * @param {Child[]} badges
 */
export function title(rule, ...badges) {
  const entry = entryOf(rule);
  const mark = entry?.statement ? "✗ false" : `✗ uses the false ${entry?.false_rules.join(", ")}`;
  return el(
    "span",
    { className: "title" },
    el("code", {}, rule),
    !!entry?.false_rules.length && badge(mark, "false"),
    ...badges,
  );
}
