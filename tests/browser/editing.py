"""A running `zxp edit` in a folder of its own, and a hand on its page."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from chromium import Chromium

CODES = {
    "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "Enter": 13, "Escape": 27, "Tab": 9,
    "Delete": 46, "End": 35, "Backspace": 8,
}  # fmt: skip
MODIFIERS = {"Alt": 1, "Ctrl": 2, "Shift": 8}


class Server:
    def __init__(self, folder, *arguments):
        command = [os.environ["ZXP"], "edit", "--no-browser", *arguments]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        if not self.address:
            raise AssertionError(self.process.communicate()[1])

    def kill(self):
        if self.process.returncode is None:
            self.process.kill()
            self.process.communicate()


class Page(Chromium):
    """Every gesture is a real event, and waits for the page to have its answers."""

    def __init__(self):
        super().__init__()
        self.resize(1366, 720)
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def resize(self, width, height, scale=1):
        self.call(
            "Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=scale, mobile=False
        )

    def visit(self, address):
        self.leave()
        self.requests.clear()
        self.call("Page.navigate", url=address)
        self.wait_for("document.querySelector('#title')?.textContent")
        self.settle()

    def leave(self):
        self.call("Page.navigate", url="about:blank")
        self.wait_for("location.href === 'about:blank'")

    def settle(self):
        self.wait_for("document.body.ariaBusy === 'false' && !document.querySelector('#canvas .ghost > *')")

    def count(self, selector):
        return self.evaluate(f"document.querySelectorAll({json.dumps(selector)}).length")

    def texts(self, selector):
        # A new card of a rule has no text until a frame has found it on the screen.
        frames = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
        self.call("Runtime.evaluate", expression=frames, awaitPromise=True)
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.innerText ?? e.textContent)"
        )

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def wait_until(self, selector, words):
        self.wait_for(
            f"[...document.querySelectorAll({json.dumps(selector)})].some(e => e.innerText.includes({json.dumps(words)}))"
        )

    def source(self, pane="diagram"):
        return "\n".join(line.rstrip("\n") for line in self.texts(f"#text-{pane} .cm-line"))

    def names(self, selector=""):
        return sorted(
            self.evaluate(f"[...document.querySelectorAll('#canvas .vertex{selector}')].map(e => e.dataset.name)")
        )

    def places(self):
        pairs = (
            "[...document.querySelectorAll('#canvas .vertex')].map(e => [e.dataset.name, e.getAttribute('transform')])"
        )
        return dict(self.evaluate(pairs))

    def middle(self, selector, words=""):
        found = f"[...document.querySelectorAll({json.dumps(selector)})].find(e => e.checkVisibility() && e.textContent.includes({json.dumps(words)}))"
        self.wait_for(f"!!{found}")
        box = self.evaluate(
            f"(e => (e.scrollIntoView({{block: 'nearest'}}), e.getBoundingClientRect().toJSON()))({found})"
        )
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def vertex(self, name):
        return self.middle(f'#canvas [data-name="{name}"] > .halo')

    def wire(self, key):
        return self.middle(f'#canvas [data-edge="{key}"] > .wire')

    def mouse(self, kind, place, **more):
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=place[0], y=place[1], **more)

    def hover(self, place):
        self.mouse("Moved", place)

    def tap(self, place, shift=False, times=1, wait=True):
        self.hover(place)
        for count in range(1, times + 1):
            for kind in ["Pressed", "Released"]:
                self.mouse(kind, place, button="left", clickCount=count, modifiers=8 * shift)
        if wait:
            self.settle()

    def push(self, selector, words="", wait=True):
        self.tap(self.middle(selector, words), wait=wait)

    def select(self, *names):
        for at, name in enumerate(names):
            self.tap(self.vertex(name), shift=at > 0)

    def drag(self, *places):
        self.hover(places[0])
        self.mouse("Pressed", places[0], button="left", clickCount=1)
        for place in places[1:]:
            self.mouse("Moved", place, button="left", buttons=1)
        self.mouse("Released", places[-1], button="left", clickCount=1)
        self.settle()

    def keys(self, *chords, wait=True):
        for chord in chords:
            *held, key = chord.split("+")
            event = {"key": key, "windowsVirtualKeyCode": CODES.get(key, ord(key[0].upper()))}
            event |= {
                "modifiers": sum(MODIFIERS[name] for name in held),
                "code": f"Digit{key}" if key.isdigit() else "",
            }
            text = "" if {"Alt", "Ctrl"} & set(held) else key if len(key) == 1 else "\r" * (key == "Enter")
            self.call("Input.dispatchKeyEvent", type="keyDown", **event, text=text)
            self.call("Input.dispatchKeyEvent", type="keyUp", **event)
            if wait:
                self.settle()

    def insert(self, text):
        self.call("Input.insertText", text=text)

    def fill(self, selector, text):
        self.push(selector)
        self.keys("Ctrl+a")
        self.insert(text)

    def apply(self, rule):
        self.fill("#filter", rule)
        self.push(f'#offers [data-rule="{rule}"] > button')

    def run(self, strategy, wait=True):
        self.fill("#typed", strategy)
        self.keys("Enter", wait=wait)

    def save(self, kind, name):
        self.push("#save")
        self.push(f"dialog [value={kind}]")
        self.fill("dialog [name=file]", name)
        self.keys("Enter")


class InFolder(unittest.TestCase):
    def setUp(self):
        outer = tempfile.TemporaryDirectory()
        self.addCleanup(outer.cleanup)
        self.outside = Path(outer.name).resolve()
        self.folder = self.outside / "work"
        self.folder.mkdir()

    def serve(self, *arguments):
        self.server = Server(self.folder, *arguments)
        self.addCleanup(self.server.kill)

    def zxp(self, *arguments):
        run = subprocess.run(
            [os.environ["ZXP"], *arguments], cwd=self.folder, capture_output=True, text=True, check=False
        )
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def read(self, name):
        return (self.folder / name).read_text()
