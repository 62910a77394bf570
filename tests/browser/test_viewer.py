"""The proof viewer, used as a reader would use it. `.ci/browser` runs this."""

import html
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from chromium import Chromium

SMALL = "prime 5; inputs a; outputs b c; a -- s: Z(1, 0) -- t: Z(2, 3) -H(2)- k: Z -- l: Z -- far: X(1, 1) -- b; t -- c; l -- l"
STAGES = "strategy fuse = repeat fusion\nstrategy unloop = repeat loop\nstrategy tidy = fuse; unloop; g_elim\n"


class ViewerTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Chromium()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.browser.errors.clear()

    def tearDown(self):
        self.assertEqual(self.browser.errors, [])

    def zxp(self, *arguments):
        run = subprocess.run([os.environ["ZXP"], *arguments], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def view(self, proof, page=0):
        self.zxp("replay", proof, "--html", "page.html")
        self.browser.open(self.folder / "page.html", f"#{page}" if page else "")
        self.reach(page)

    def view_tidy(self, page=0):
        self.write("a.zx", SMALL)
        self.write("stages.rules", STAGES)
        self.zxp("run", "tidy", "a.zx", "--rules", "stages.rules", "--proof", "a.proof")
        self.view("a.proof", page)

    def reach(self, page):
        self.browser.wait_for(f"document.body?.dataset.page === '{page}'")

    def press(self, key, page, shift=False):
        self.browser.press(key, shift)
        self.reach(page)

    def each(self, selector, value):
        return self.browser.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {value})")

    def text(self, selector):
        return " ".join(self.each(selector, "e.textContent")).replace("\u00a0", " ")

    def vertices(self, pane):
        """Each vertex's centre on the screen, measured from its pane's corner."""
        centre = "(m => [Math.round(m.e), Math.round(m.f)])(e.getCTM())"
        return dict(self.each(f"#{pane} .vertex", f"[e.dataset.name, {centre}]"))

    def rows(self):
        return [name for name in self.each("#tree .jump", "e.checkVisibility() && e.textContent") if name]

    def row(self, name):
        return f"[...document.querySelectorAll('#tree .jump')].find(e => e.textContent === {json.dumps(name)})"

    def test_keys_step_through_the_proof(self):
        self.view_tidy()
        self.assertEqual(self.text("#title"), "The claim: first = last")
        self.assertEqual(self.text("#summary"), "Checked: 4 steps, p = 5, pure maps")
        for page, rule in enumerate(["fusion", "fusion", "loop", "g_elim"], 1):
            self.press("ArrowRight", page)
            self.assertEqual(self.text("#title"), f"Step {page}: {rule}")
        self.press("ArrowLeft", 3)
        self.assertEqual(self.text("#path"), "tidy › unloop")
        self.press("End", 5)
        self.assertEqual(self.text("#title"), "The result")
        self.browser.press("ArrowRight")
        self.press("ArrowLeft", 4)
        self.press("Home", 0)
        self.press("ArrowRight", 1)
        self.press("ArrowRight", 3, shift=True)
        self.press("ArrowLeft", 1, shift=True)
        fetched = [url for url in self.browser.requests if not url.startswith(("blob:", "data:"))]
        self.assertEqual(fetched, [(self.folder / "page.html").as_uri()])

    def test_the_slider_the_buttons_and_the_number_go_to_a_step(self):
        self.view_tidy()
        self.browser.click("document.querySelector('#slider')", across=0.6)
        self.reach(3)
        self.browser.click("document.querySelector('#back')")
        self.reach(2)
        self.browser.evaluate("document.querySelector('#number').focus(), document.querySelector('#number').select()")
        self.browser.press("4")
        self.press("Enter", 4)
        self.assertEqual(self.each("#slider", "e.value"), ["4"])

    def test_a_step_shows_its_match_its_rule_its_values_and_its_scalar(self):
        self.write("a.zx", "prime 5; inputs a; outputs b; a -- s: Z(1, 2) -- other: X -- b; s -H(2)- s")
        self.zxp("run", "~h_loop(w = 1)", "a.zx", "--proof", "a.proof")
        self.view("a.proof", 1)
        self.assertEqual(self.each("#before rect.halo", "e.dataset.name"), ["s"])
        self.assertEqual(self.each("#after rect.halo", "e.dataset.name"), ["s"])
        self.assertEqual(len(self.each("#after .wire", "1")), len(self.each("#before .wire", "1")) + 1)
        labels = [self.text(f"#{pane} .vertex[data-name=s] text").replace("\u200a", "") for pane in ["before", "after"]]
        self.assertEqual(labels, ["1,2", "1,0"])
        facts = dict(zip(self.each("#values dt", "e.textContent"), self.each("#values dd", "e.textContent")))
        self.assertEqual(facts["Vertices"].replace("\u00a0", ""), "u=s")
        self.assertEqual(facts["Values"].replace("\u00a0", "").split(",\u2002"), ["a=1", "b=0", "w=1"])
        self.assertEqual(facts["Scalar factor"], "√p")
        self.assertIn("w", self.each("#rule svg text", "e.textContent"))
        self.assertIn("scalar √p", self.text("#after figcaption"))

    def test_untouched_vertices_stay_where_they_are(self):
        self.view_tidy(1)
        first = self.vertices("before")
        self.assertEqual(len(first), 8)
        for page in range(2, 5):
            self.press("ArrowRight", page)
            for pane in ["before", "after"]:
                shown = self.vertices(pane)
                self.assertIn("far", shown)
                self.assertEqual(shown, {name: first[name] for name in shown})

    def test_the_tree_jumps_and_folds(self):
        self.view_tidy(1)
        self.assertEqual(self.rows(), ["Claim", "Proof", "tidy", "fuse", "fusion", "fusion", "unloop", "g_elim", "Result"])
        self.browser.click(self.row("unloop"))
        self.reach(3)
        self.assertEqual(self.text(".current .jump"), "loop")
        self.browser.click(self.row("tidy") + ".previousElementSibling")
        self.press("ArrowRight", 4)
        self.assertEqual((self.rows(), self.text(".current .jump")), (["Claim", "Proof", "tidy", "Result"], "tidy"))

    def test_an_equality_shows_both_sides_meeting(self):
        self.write("a.zx", "prime 5; inputs a; outputs b; a -- Z(1, 0) -- Z(2, 3) -- b; scalar omega^2")
        self.write("b.zx", "prime 5; inputs x; outputs y; x -- X -- X -- Z(3, 3) -- y")
        self.zxp("equal", "a.zx", "b.zx", "--up-to-scalar", "--proof", "ab.proof")
        self.view("ab.proof")
        self.assertEqual(self.rows(), ["Claim", "Left side", "Right side", "The sides meet"])
        self.assertTrue("a" in self.vertices("before") and "x" in self.vertices("after"))
        self.browser.click(self.row("Right side"))
        self.browser.wait_for("document.querySelector('#path').textContent.startsWith('Right side')")
        self.press("End", self.each("#slider", "e.max")[0])
        self.assertEqual(self.text("#title"), "The sides meet: left = ω2 · right")
        left, right = (sorted(self.vertices(pane).values()) for pane in ["before", "after"])
        self.assertEqual((left, len(left)), (right, 4))

    def test_a_long_proof_opens_with_little_and_shows_neighbourhoods(self):
        # A ring looks the same around every step, whichever match the engine takes.
        self.write("a.zx", "prime 3; r: Z -- " + "Z(1, 0) -- " * 10_000 + "r")
        self.zxp("run", "repeat fusion", "a.zx", "--proof", "a.proof")
        self.view("a.proof")
        self.assertLess((self.folder / "page.html").stat().st_size, 2_000_000)
        self.assertEqual(self.text("#before svg"), "Too large to draw whole")
        self.browser.click("document.querySelector('#slider')")
        self.browser.wait_for("Number(document.body.dataset.page) > 4000")
        self.assertIn("Neighbourhood", self.text("#notice"))
        # The two spiders, and one more on each side.
        self.assertEqual((len(self.vertices("before")), len(self.vertices("after"))), (4, 3))
        self.assertLess(len(self.each("*", "1")), 2_000)
        self.press("End", 10_001)
        self.press("PageUp", 9_991)
        self.assertEqual((self.text("#notice"), len(self.vertices("before"))), ("", 11))

    def test_a_neighbourhood_says_what_stepping_in_the_terminal_does(self):
        gates = (f"H {k % 12}\nP {k * k % 12}\nCNOT {k % 12} {(k + 1 + k * k % 11) % 12}\n" for k in range(150))
        self.write("a.chp", "#\nd 251\n" + "".join(gates))
        self.zxp("normalise", "a.chp", "--proof", "a.proof")
        pages = [7, 260, 330, 351]
        commands = "".join(f"{page}\nshow\n" for page in pages)
        stepping = [os.environ["ZXP"], "replay", "a.proof", "--step"]
        told = subprocess.run(stepping, input=commands, cwd=self.folder, capture_output=True, text=True).stdout
        for page, stop in zip(pages, told.split("step ")[2:], strict=True):
            self.view("a.proof", page)
            self.assertIn("Neighbourhood", self.text("#notice"))
            vertices, edges = re.search(r"vertices (\d+), edges (\d+)", stop).groups()
            self.assertIn(f"{int(vertices):,} vertices, {int(edges):,} edges", self.text("#after figcaption"))
            labels = dict(self.each("#after .vertex", "[e.dataset.name, e.querySelector('text')?.textContent]"))
            self.assertGreater(len(labels), 1)
            for name, label in labels.items():
                if label:
                    a, b = (int(part.replace("−", "-")) % 251 for part in label.split(",\u200a"))
                    self.assertRegex(stop, rf"\n{name}: [ZX]\({a}, {b}\)")
            boxes = re.findall(r"^(\w+) -H(?:\(\d+\))?- (\w+)$", stop, re.MULTILINE)
            plain = re.findall(r"^(\w+) -- (\w+)$", stop, re.MULTILINE)
            self.assertEqual(len(self.each("#after .wire", "1")), sum(u in labels and v in labels for u, v in boxes + plain))

    def test_each_step_shows_its_case_and_what_is_assumed(self):
        self.view(str(Path(__file__).resolve().parents[1] / "data/v2/equality.proof"))
        self.assertEqual(self.text("#summary"), "Checked: 5 steps in 2 cases, every odd prime, pure maps")
        self.assertEqual(self.rows(), ["Claim", "Case 1: a != 0", "Case 2: a == 0", "All cases"])
        self.press("ArrowRight", 1)
        self.assertIn("b ≠ 0,\u2003a ≠ 0", self.text("#values"))
        self.assertIn("1+1/b", "".join(self.text("#after svg").split()))
        self.browser.click(self.row("Case 2: a == 0"))
        self.reach(4)
        self.assertIn("b ≠ 0,\u2003a = 0", self.text("#values"))

    def test_two_viewers_in_frames_leave_each_other_and_the_page_alone(self):
        self.view_tidy()
        page = html.escape((self.folder / "page.html").read_text())
        frame = f'<iframe style="width: 60rem; height: 20rem; margin-bottom: 200vh" srcdoc="{page}"></iframe>'
        self.write("both.html", f"<!doctype html><meta charset=utf-8>{frame}{frame}")
        self.browser.open(self.folder / "both.html")
        pages = "[0, 1].map(n => frames[n]?.document.body?.dataset.page).join()"
        self.browser.wait_for(f"{pages} === '0,0'")
        self.browser.evaluate("frames[1].document.querySelector('#last').click()")
        self.browser.wait_for(f"{pages} === '0,5'")
        self.browser.evaluate("new Promise(resolve => setTimeout(resolve, 300))")
        self.assertEqual(self.browser.evaluate("[scrollY, location.hash]"), [0, ""])

    def test_names_and_comments_stay_text(self):
        markup = "<img src=x onerror=document.title='ran'>"
        self.write("a.zx", f"# </script>{markup}\nprime 5; inputs script; outputs b; script -- Z -- b")
        self.write("a.rules", f"## </script>{markup}\nrule mine {{ x -- Z -- y # </script>{markup}\n = x -- y }}\n")
        name = f"{markup}%DATA%&amp;.proof"
        self.zxp("run", "mine", "a.zx", "--rules", "a.rules", "--proof", name)
        self.view(name, 1)
        self.assertEqual((self.text("h1"), self.browser.evaluate("document.title")), (name, name))
        self.assertEqual((self.each("img", "1"), len(self.each("script", "1"))), ([], 2))
        self.assertIn("script", self.vertices("before"))
