"""Times clicks in the editor, from the press of the button to the frame that shows the answer.

    python3 benches/editor.py target/release/zxp

The peer is the same measurement on a button that asks the server nothing, which is what the browser alone costs.
"""

import os
import random
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "browser"))
from editing import Page, Server

CLICKS = 20
# The page is busy from a click until its answers are in; a task after the next frame's callback follows the painting.
STOPWATCH = """addEventListener("pointerdown", (event) => {
  window.took = null;
  addEventListener("click", () => {
    const finish = () => requestAnimationFrame(() => setTimeout(() => (window.took = performance.now() - event.timeStamp)));
    const watcher = new MutationObserver(() => document.body.ariaBusy === "false" && (watcher.disconnect(), finish()));
    if (document.body.ariaBusy === "true") watcher.observe(document.body, { attributes: true });
    else finish();
  }, { once: true });
}, true)"""


def lattice(rows: int, columns: int) -> str:
    """Wires of green spiders, with H-edges between neighbouring wires."""
    rng = random.Random(1)
    lines = [
        "prime 5",
        *(f"{ends} " + " ".join(f"{ends[0]}{row}" for row in range(rows)) for ends in ["inputs", "outputs"]),
    ]
    for row in range(rows):
        spiders = (f"s{row}_{column}: Z({rng.randrange(5)}, {rng.randrange(5)})" for column in range(columns))
        lines.append(" -- ".join([f"i{row}", *spiders, f"o{row}"]))
        lines += [
            f"s{row - 1}_{at} -H({rng.randrange(1, 5)})- s{row}_{at}" for at in range(row % 2, columns if row else 0, 2)
        ]
    return "\n".join(lines)


def timed(page: Page, place: tuple[float, float]) -> float:
    page.hover(place)
    page.mouse("Pressed", place, button="left", clickCount=1)
    page.mouse("Released", place, button="left", clickCount=1)
    promise = "new Promise((done) => { const look = () => (window.took ? done(took) : setTimeout(look, 50)); look(); })"
    took = page.call("Runtime.evaluate", expression=promise, awaitPromise=True)["result"]["value"]
    page.settle()
    return float(took)


def measure(page: Page, rows: int, columns: int) -> None:
    times: dict[str, list[float]] = {"nothing (peer)": [], "select": [], "apply": [], "undo": []}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "a.zx").write_text(lattice(rows, columns))
        server = Server(folder, "a.zx")
        try:
            page.visit(server.address)
            page.push("#mode-prove")
            page.evaluate(STOPWATCH)
            for click in range(CLICKS):
                times["nothing (peer)"].append(timed(page, page.middle("#fit")))
                spiders = [name for name in page.names() if name.startswith("s")]
                times["select"].append(timed(page, page.vertex(spiders[click * 37 % len(spiders)])))
                times["apply"].append(timed(page, page.middle('#offers [data-rule="fusion"] > button')))
                times["undo"].append(timed(page, page.middle("#undo")))
        finally:
            server.kill()
    for click_name, all_times in times.items():
        print(
            f"{rows * (columns + 2):6} vertices  {click_name:15} median {statistics.median(all_times):5.0f} ms  worst {max(all_times):5.0f} ms"
        )


def main() -> None:
    os.environ["ZXP"] = str(Path(sys.argv[1]).resolve())
    page = Page()
    try:
        measure(page, 10, 18)
        measure(page, 50, 198)
    finally:
        page.close()


if __name__ == "__main__":
    main()
