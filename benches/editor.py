"""Times clicks in the editor, from the press of the button to the frame that shows the answer.

    python3 benches/editor.py target/release/zxp

The peer is the same measurement on a button that asks the server nothing, which is what the browser alone costs.
The CPU times need Linux.
"""

import os
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "browser"))
from editing import Page, Server

CLICKS = 15
# Seconds between clicks.
PAUSE = 0.4
# The page is busy from a click until its answers are in; a task after the next frame's callback follows the painting.
STOPWATCH = """addEventListener("pointerdown", ({ timeStamp }) => (window.took = new Promise((done) => {
  const finish = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
  const watcher = new MutationObserver(() => document.body.ariaBusy === "false" && (watcher.disconnect(), finish()));
  const wait = () => (document.body.ariaBusy === "true" ? watcher.observe(document.body, { attributes: true }) : finish());
  addEventListener("click", wait, { once: true });
})), true)"""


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


def cpu(page: Page, server: Server) -> tuple[float, float]:
    """The milliseconds that the page's thread and the server have run. Unlike the wait, they do not grow with load."""
    metrics = {metric["name"]: metric["value"] for metric in page.call("Performance.getMetrics")["metrics"]}
    threads = Path(f"/proc/{server.process.pid}/task").glob("*/schedstat")
    return 1000 * metrics["TaskDuration"], sum(int(path.read_text().split()[0]) for path in threads) / 1e6


def timed(page: Page, server: Server, place: tuple[float, float]) -> list[float]:
    page.hover(place)
    time.sleep(PAUSE)
    page.wait_for("document.querySelector('#offers').ariaBusy === 'false'")
    before = cpu(page, server)
    page.mouse("Pressed", place, button="left", clickCount=1)
    page.mouse("Released", place, button="left", clickCount=1)
    took = page.call("Runtime.evaluate", expression="window.took", awaitPromise=True)["result"]["value"]
    return [took, *(now - then for now, then in zip(cpu(page, server), before, strict=True))]


def measure(page: Page, rows: int, columns: int) -> None:
    times: dict[str, list[list[float]]] = {"nothing (peer)": [], "select": [], "apply": [], "undo": []}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "a.zx").write_text(lattice(rows, columns))
        server = Server(folder, "a.zx")
        try:
            page.visit(server.address)
            page.push("#mode-prove")
            page.evaluate(STOPWATCH)
            page.call("Performance.enable", timeDomain="threadTicks")
            for click in range(CLICKS):
                page.push("#fit")
                times["nothing (peer)"].append(timed(page, server, page.middle("#fit")))
                spiders = [name for name in page.names() if name.startswith("s")]
                times["select"].append(timed(page, server, page.vertex(spiders[click * 37 % len(spiders)])))
                times["apply"].append(timed(page, server, page.middle('#offers [data-rule="fusion"] > button')))
                times["undo"].append(timed(page, server, page.middle("#undo")))
                page.settle()
            page.call("Performance.disable")
        finally:
            page.leave()
            server.kill()
    for name, samples in times.items():
        wait, in_page, in_server = (statistics.median(column) for column in zip(*samples, strict=True))
        size, worst = rows * (columns + 2), max(sample[0] for sample in samples)
        print(f"{size:6} vertices  {name:15}{wait:5.0f} ms (worst {worst:.0f})", end="")
        print(f"  CPU: page {in_page:.0f}, server {in_server:.0f}", flush=True)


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
