// Sends actions one at a time, and hands each new view on.

/** @import { Action, Answer, Entry, View } from "./types.js" */
import { byId, toast } from "./dom.js";

/** Work that takes longer than this many milliseconds shows its progress. */
const PATIENCE = 300;
/** Idle work waits this long, which lets an animation end. */
const QUIET = 350;

export const state = {
  view: /** @type {View} */ (/** @type {unknown} */ (null)),
  /** @type {Map<string, Entry>} */
  catalogue: new Map(),
};

export const hooks = {
  /** @type {(view: View, cause: Action) => void} */
  onView: () => {},
  /** Sends what has been typed and is still waiting. */
  flush: () => {},
};

/** @type {Promise<unknown>} */
let queue = Promise.resolve();
/** @type {{ticket: string, isIdle: boolean} | null} */
let running = null;
/** The actions that are waiting or running, apart from idle work. */
let waiting = 0;

/**
 * @param {string} path
 * @param {string} [body]
 */
export async function request(path, body) {
  // A small request outlives a tab that is being closed.
  const keepalive = path === "act" && (body ?? "").length < 15_000;
  const response = await fetch(path, body === undefined ? {} : { method: "POST", body, keepalive });
  if (!response.ok) throw new RangeError(await response.text());
  return response.text();
}

export function stop() {
  if (running) request("stop", running.ticket).catch(() => {});
}

/** @param {string | null} message */
export function alarm(message) {
  Object.assign(byId("alarm"), { hidden: !message, textContent: message });
}

/** Gives the way to end it. */
function showProgress() {
  let isOver = false;
  const timer = setInterval(async () => {
    const progress = await request("progress").catch(() => "");
    if (isOver) return;
    byId("progress").textContent = progress || "Working…";
    byId("busy").hidden = false;
  }, PATIENCE);
  return () => {
    isOver = true;
    clearInterval(timer);
    byId("busy").hidden = true;
  };
}

/**
 * @template T
 * @param {Action} action
 * @param {boolean} isIdle
 * @returns {Promise<Answer<T>>}
 */
async function exchange(action, isIdle) {
  running = { ticket: crypto.randomUUID(), isIdle };
  const hideProgress = isIdle ? () => {} : showProgress();
  /** @type {Answer<T>} */
  let answer;
  try {
    answer = JSON.parse(
      await request("act", JSON.stringify({ ...action, revision: state.view?.revision, ticket: running.ticket })),
    );
  } catch (error) {
    if (!(error instanceof RangeError))
      alarm("zxp has stopped, so changes made here no longer count. The work until then is kept: run zxp edit again.");
    return { error: error instanceof RangeError ? error.message : "zxp does not answer." };
  } finally {
    running = null;
    hideProgress();
  }
  if (answer.view) {
    state.view = answer.view;
    if (answer.view.catalogue) state.catalogue = new Map(answer.view.catalogue.map((entry) => [entry.name, entry]));
    hooks.onView(answer.view, action);
  }
  if (answer.stopped && !isIdle) toast("Stopped. The work is as it was.");
  answer.notices?.forEach((notice) => toast(notice));
  return answer;
}

/**
 * Leaves an error to the caller.
 * @template T
 * @param {Action} action
 * @param {() => boolean} isWanted asked when its turn comes
 * @returns {Promise<Answer<T>>}
 */
export function send(action, isWanted = () => true) {
  hooks.flush();
  if (running?.isIdle) stop();
  waiting += 1;
  document.body.ariaBusy = "true";
  const answer = queue.then(() => (isWanted() ? exchange(action, false) : {}));
  queue = answer.catch(reportError).finally(() => {
    waiting -= 1;
    document.body.ariaBusy = String(waiting > 0);
  });
  return /** @type {Promise<Answer<T>>} */ (answer);
}

/**
 * Tells the user of an error.
 * @template T
 * @param {Action} action
 * @returns {Promise<Answer<T>>}
 */
export async function act(action) {
  /** @type {Answer<T>} */
  const answer = await send(action);
  if (answer.error) toast(briefly(answer), true);
  return answer;
}

/**
 * Asks when there is nothing else to do, and gives way to whatever comes.
 * @template T
 * @param {Action} action
 * @param {() => boolean} isWanted
 * @returns {Promise<Answer<T>>}
 */
export async function whenIdle(action, isWanted) {
  await new Promise((resume) => setTimeout(resume, QUIET));
  const turn = queue.then(() => (!isWanted() ? {} : waiting > 0 ? { stopped: true } : exchange(action, true)));
  queue = turn.catch(reportError);
  const answer = /** @type {Answer<T>} */ (await turn);
  return answer.stopped ? whenIdle(action, isWanted) : answer;
}

/**
 * An error without the line and column of what was typed in a field.
 * @param {Answer<unknown>} answer
 */
export function briefly({ error = "", marks = [] }) {
  if (!error.startsWith("<") || !marks.length) return error;
  return marks[0].message + (marks[0].help ? `; ${marks[0].help}` : "");
}
