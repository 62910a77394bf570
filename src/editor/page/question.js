// What is asked on the canvas itself: which rule for two vertices, and a rule's values and legs.

/** @import { Canvas } from "./canvas.js" */
/** @import { Child } from "./dom.js" */
/** @import { Answer, Fork, Point, Site } from "./types.js" */
import { between, distance } from "./canvas.js";
import { button, byId, el, fill, prose, svg } from "./dom.js";
import { picture, title } from "./pictures.js";
import { briefly } from "./server.js";

/** @param {Canvas} canvas */
export function closePopover(canvas) {
  const popover = byId("popover");
  if (popover.hidden) return;
  if (popover.contains(document.activeElement)) canvas.element.focus();
  popover.hidden = true;
  fill(popover);
  canvas.layers.overlay.querySelectorAll(".leg").forEach((leg) => leg.remove());
  canvas.showMatch(null);
}

/**
 * Opens it beside some vertices, on the side that has the most room.
 * @param {Canvas} canvas
 * @param {string[]} names
 * @param {string} description
 * @param {Child[]} content
 */
export function openPopover(canvas, names, description, ...content) {
  const [EDGE, GAP] = [8, 100];
  closePopover(canvas);
  const [popover, { camera }] = [byId("popover"), canvas];
  fill(Object.assign(popover, { hidden: false, ariaLabel: description }), ...content);
  const places = names.flatMap((name) => canvas.vertex(name) ?? []).map(({ at }) => camera.onScreen(at));
  const [xs, ys] = [0, 1].map((axis) => (places.length ? places.map((at) => at[axis]) : [0]));
  const [left, right] = [Math.min(...xs) - GAP - popover.offsetWidth, Math.max(...xs) + GAP];
  const [last, isRight] = [
    camera.size.width - popover.offsetWidth - EDGE,
    camera.size.width - popover.offsetWidth - right > left,
  ];
  const x = Math.max(EDGE, Math.min(isRight ? right : left, last));
  // The scene moves aside as far as it can, if there is no room.
  const room = isRight
    ? [Math.min(0, 40 - Math.min(...xs)), 0]
    : [0, Math.max(0, camera.size.width - 40 - Math.max(...xs))];
  const shift = Math.max(room[0], Math.min(x - (isRight ? right : left), room[1]));
  if (shift) camera.pan(shift, 0);
  const y = (Math.min(...ys) + Math.max(...ys) - popover.offsetHeight) / 2;
  popover.style.left = `${x}px`;
  popover.style.top = `${Math.max(EDGE, Math.min(y, camera.size.height - popover.offsetHeight - EDGE))}px`;
  /** @type {HTMLElement | null} */ (popover.querySelector("input, button"))?.focus({ preventScroll: true });
  popover.querySelector("input")?.select();
}

/**
 * A tag on each leg, on the canvas and as a button, which says whose it is.
 * @param {Canvas} canvas
 * @param {Fork} fork
 * @param {number[]} shares for each leg, the place of its rest; clicks change it
 */
function legTags(canvas, { vertex, rests, legs }, shares) {
  return legs.map((to, leg) => {
    const wires = canvas
      .wiresAt(vertex)
      .filter(({ ends }) => ends.includes(to) && (to !== vertex || ends[0] === ends[1]));
    const wire = wires[legs.slice(0, leg).filter((other) => other === to).length % wires.length];
    const tag = svg(
      "g",
      { class: "leg" },
      svg("rect", { x: -11, y: -7, width: 22, height: 14, rx: 7 }),
      svg("text", { y: 3 }),
    );
    const control = button("", () => show((shares[leg] + 1) % rests.length));
    const show = (/** @type {number} */ share) => {
      shares[leg] = share;
      tag.lastElementChild?.replaceChildren(rests[share]);
      tag.classList.toggle("moved", share > 0);
      Object.assign(control, { textContent: `${to}: ${rests[share]}`, ariaPressed: String(share > 0) });
    };
    show(0);
    tag.addEventListener("click", () => control.click());
    if (wire) {
      const points = wire.ends[0] === vertex ? wire.points : wire.points.toReversed();
      const share = Math.min(0.5, 48 / distance(points[0], points[3]));
      /** @type {(curve: Point[]) => Point} */
      const along = (curve) =>
        curve.length > 1 ? along(curve.slice(1).map((next, at) => between(curve[at], next, share))) : curve[0];
      tag.setAttribute("transform", `translate(${along(points.slice(0, 4)).join(" ")})`);
      canvas.layers.overlay.append(tag);
    }
    return control;
  });
}

/**
 * @param {Canvas} canvas
 * @param {string} rule
 * @param {Site} site
 * @param {(answers: {values: string[], legs: number[][]}) => Promise<Answer<unknown>>} apply
 * @param {(guards: string[]) => Child} settle offers ways to settle open guards
 */
export function askFor(canvas, rule, site, apply, settle) {
  closePopover(canvas);
  const inputs = site.values.map(([name, value]) =>
    el("input", { name, value: String(value), spellcheck: false, autocomplete: "off" }),
  );
  const legs = site.forks.map((fork) => fork.legs.map(() => 0));
  const failure = el("p", { className: "note", role: "alert", hidden: true });
  const form = el(
    "form",
    {},
    title(rule),
    picture(rule, "popover"),
    ...inputs.map((input) => el("label", {}, `${input.name} =`, input)),
    ...site.forks.flatMap((fork, at) => [
      el("p", { className: "soft" }, `Click a leg of ${fork.vertex} to move it between ${fork.rests.join(" and ")}.`),
      el("div", { className: "buttons" }, ...legTags(canvas, fork, legs[at])),
    ]),
    failure,
    el(
      "div",
      { className: "buttons" },
      el("button", { className: "primary" }, "Apply"),
      button("Cancel", () => closePopover(canvas)),
    ),
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const answer = await apply({ values: inputs.map((input) => input.value.trim() || "0"), legs });
    fill(Object.assign(failure, { hidden: !answer.error }), prose(briefly(answer)), settle(answer.open ?? []));
  });
  openPopover(canvas, [...site.vertices, ...site.edges.flat()], `What ${rule} needs`, form);
  canvas.showMatch(site);
}
