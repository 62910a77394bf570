"""The editor's five tasks, done as a researcher would do them. `.ci/browser` runs this."""

import os
import re
from pathlib import Path

from editing import InFolder, Page

CHAIN = "# Two phases\nprime 5\ninputs a; outputs b\na -- s: Z(1, 0) -- t: Z(2, 3) -- m: X -- n: X -- b  # the wire\n"
FUSED = "prime 5\ninputs a; outputs b\na -- Z(3, 3) -- b\n"
FALSE_RULE = "rule drop { x -- X -- X -- y  =  x -- X -- y }\n"


class EditorTest(InFolder):
    @classmethod
    def setUpClass(cls):
        cls.page = Page()
        cls.addClassCleanup(cls.page.close)

    def setUp(self):
        super().setUp()
        self.page.errors.clear()

    def tearDown(self):
        if shots := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(Path(shots) / f"{self._testMethodName}.png")
        self.assertEqual(self.page.errors, [])
        ours = ("data:", "about:", "/".join(self.server.address.split("/")[:3]) + "/")
        self.assertEqual([url for url in self.page.requests if not url.startswith(ours)], [])
        self.page.leave()

    def start(self, *arguments):
        self.serve(*arguments)
        self.page.visit(self.server.address)
        return self.page

    def prove(self, diagram=CHAIN, goal=None, *arguments):
        self.write("a.zx", diagram)
        page = self.start("a.zx", *arguments)
        page.push("#mode-prove")
        if goal:
            self.write("goal.zx", goal)
            page.push("#status button", "Set a goal")
            page.push("dialog button", "Open a file")
            page.push("dialog button", "goal.zx")
        return page

    def moves(self, end=0):
        return self.page.texts(f"#moves-{end} > li > .row:not(.branch) > code")

    # Draw

    def test_draw_with_the_mouse(self):
        page = self.start()
        x, y = page.middle("#canvas")
        page.push("#tool-z")
        page.tap((x - 120, y))
        page.push("#tool-x")
        page.drag(page.vertex("z1"), (x + 120, y))
        for tool, name, place in [
            ("i", "z1", (x - 300, y)),
            ("o", "x1", (x + 300, y)),
            ("o", "x1", (x + 300, y + 90)),
            ("g", "z1", (x - 120, y + 120)),
        ]:
            page.push(f"#tool-{tool}")
            page.drag(page.vertex(name), place)
        page.push("#tool-h")
        page.drag(page.vertex("z1"), page.vertex("x1"))
        page.push("#tool-w")
        page.drag(page.vertex("x1"), (x + 120, y - 80), page.vertex("x1"))
        page.push("#tool-m")
        page.tap(page.wire("in1 z1 0"))
        page.push("#tool-v")
        page.select("v0")
        page.fill("#inspector [data-key=by]", "w")
        page.tap(page.vertex("z1"), times=2)
        page.insert("a + 1")
        page.keys("Tab")
        page.insert("1/b")
        page.keys("Enter")
        page.select("out2")
        page.push("#inspector button", "Earlier")
        self.assertEqual(page.count("#problem:not([hidden])"), 0)
        page.save("diagram", "drawn.zx")
        self.write(
            "meant.zx",
            "prime 5; inputs i; outputs o2 o1; i -M(w)-> z: Z(a + 1, 1/b) -- x: X -- o1; x -- o2; z -H- x -- x; z -- ground",
        )
        self.assertIn("equal for", self.zxp("equal", "drawn.zx", "meant.zx"))
        self.assertIn("outputs out2 out1", self.read("drawn.zx"))
        self.assertIn("x1 -- x1", self.read("drawn.zx"))

    def test_draw_rewrite_and_save_by_keyboard_alone(self):
        page = self.start()
        page.keys("i", "Enter", "z", "Enter", "l")
        page.insert("2")
        page.keys("Enter", "Enter", "o", "Enter", "ArrowLeft", "Alt+ArrowUp", "Shift+ArrowLeft", "w", "Enter")
        self.assertEqual(page.names(".selected"), ["z1", "z2"])
        page.keys("Alt+2", "ArrowRight", "Shift+ArrowLeft", "/")
        page.insert("fusion")
        page.keys("Enter")
        self.assertEqual(page.names(".matched"), ["z1", "z2"])
        page.keys("Enter", "Ctrl+s", "Enter")
        self.assertIn("1 step", self.zxp("replay", "untitled.proof"))
        self.assertRegex(self.read("untitled.proof"), r"(?s)\nto \{.*Z\(2, 0\).*(z\d) -- \1")

    def test_text_and_canvas_follow_each_other_and_places_are_kept(self):
        self.write("a.zx", CHAIN)
        page = self.start("a.zx")
        x, y = page.vertex("t")
        page.drag((x, y), (x, y - 90))
        moved = page.places()
        page.select("m", "n")
        page.keys("Delete")
        self.assertIn("a -- s: Z(1, 0) -- t: Z(2, 3)  # the wire", page.source())
        self.assertIn("b has no edge", page.text("#problem"))
        page.push("#undo")
        self.assertEqual(page.places(), moved)
        x, y = page.vertex("m")
        page.drag((x - 30, y - 40), (page.vertex("n")[0] + 30, y + 40))
        page.push("#inspector button", "Duplicate")
        self.assertEqual(page.names(".selected"), ["x1", "x2"])
        page.keys("Ctrl+z")
        page.push("#text-diagram .cm-line", "prime 5")
        page.keys("End")
        page.insert("; t -H(2)- new: X(1, 1)")
        page.wait_for("!!document.querySelector('[data-name=new]')")
        page.keys("Ctrl+s")
        self.assertTrue(self.read("a.zx").startswith(CHAIN.replace("prime 5", "prime 5; t -H(2)- new: X(1, 1)")))
        self.assertIn("new: X(1, 1)", self.zxp("convert", "a.zx"))
        saved = page.places()
        self.assertLessEqual(moved.items(), saved.items())
        self.write("copy.zx", self.read("a.zx"))
        self.assertEqual(self.start("copy.zx").places(), saved)

    def test_copy_and_paste(self):
        self.write("a.zx", CHAIN)
        page = self.start("a.zx")
        page.select("s", "t")
        page.keys("Ctrl+c")
        page.call("Input.dispatchKeyEvent", type="keyDown", key="v", modifiers=2, commands=["paste"])
        page.wait_until("#text-diagram", "z1: Z(1, 0) -- z2: Z(2, 3)")

    def test_opens_circuits_and_every_example(self):
        self.write("bell.chp", "#\nd 3\nH 0\nCNOT 0 1\n")
        page = self.start("bell.chp")
        page.save("diagram", "bell.zx")
        self.zxp("equal", "bell.zx", "bell.chp")
        page.push("#open")
        for title in page.texts("dialog .tall .row"):
            page.push("dialog button", title)
            self.assertGreater(len(page.names()), 2, title)
            page.wait_until("#offers h3", "SOMEWHERE")
            page.push("#open")

    # Rewrite

    def test_select_hover_and_click_a_rule(self):
        page = self.prove()
        before = page.places()
        page.select("s", "t")
        self.assertEqual(page.texts("#offers [data-rule] .title code")[0], "fusion")
        page.wait_for("document.querySelector('#offers .picture').naturalWidth > 100")
        page.hover(page.middle('#offers [data-rule="fusion"] > button'))
        self.assertEqual((page.names(".matched"), page.count(".edge.matched")), (["s", "t"], 1))
        page.evaluate(
            "new MutationObserver(() => window.animated = true).observe(document.querySelector('#canvas .ghost'), {childList: true})"
        )
        page.push('#offers [data-rule="fusion"] > button')
        self.assertTrue(page.evaluate("window.animated"))
        self.assertEqual(page.places(), {name: place for name, place in before.items() if name != "t"})
        self.assertRegex(page.text('#canvas [data-name="s"]'), r"3,\s3")
        page.drag(page.vertex("n"), page.vertex("m"))
        self.assertNotIn("fusion", page.texts("#popover .title code"))
        page.push('#popover [data-rule="r_elim"] > button')
        page.tap(page.wire("b s 0"))
        page.apply("~g_elim")
        self.assertEqual([move.split()[0] for move in self.moves()], ["fusion", "r_elim", "~g_elim"])

    def test_a_rule_asks_for_values_and_legs(self):
        page = self.prove("prime 5; inputs a; outputs b c; a -- s: Z(1, 2) -- b; s -- c")
        page.select("s")
        page.apply("~fusion")
        page.insert("4")
        self.assertEqual(page.count("#canvas .leg"), 3)
        page.push("#canvas .leg:last-of-type")
        page.push("#popover button", "b: xs")
        page.push("#popover button", "Apply")
        page.save("step", "now.zx")
        lines = self.read("now.zx").splitlines()
        self.assertLessEqual({"s: Z(2, 2)", "v0: Z(4, 0)", "a -- s", "b -- v0", "c -- v0"}, set(lines))

    def test_says_why_a_rule_does_not_apply(self):
        page = self.prove()
        for names, rule, reason in [
            (["t", "m"], "fusion", "must be a green spider, but m is X"),
            (["s"], "g_elim", "Wrong label: s is Z(1, 0)"),
        ]:
            page.select(*names)
            page.fill("#filter", rule)
            page.push(f'#offers [data-excuse="{rule}"] > button')
            self.assertIn(reason, page.text("#offers .why"))

    # Run strategies

    def test_run_strategies_and_step_through_them(self):
        page = self.prove()
        page.run("repeat (fusoin | r_elim)")
        self.assertIn("did you mean `fusion`", page.text("#failure"))
        page.run("repeat (fusion | r_elim)")
        self.assertEqual([label.split()[0] for label in page.texts(".inside code")], ["fusion", "r_elim"])
        page.push("#back")
        self.assertEqual(len(page.names()), 5)
        page.push("#strategies")
        page.push("dialog button", "canonical")
        self.assertEqual(self.moves(), ["start of repeat (fusion | r_elim)", "canonical"])
        page.save("proof", "a.proof")
        self.zxp("replay", "a.proof", "--of", "a.zx")

    def test_long_work_shows_progress_and_stops(self):
        page = self.prove(CHAIN, None, "--limit", "steps=1000M")
        page.run("repeat (~g_elim; g_elim)", wait=False)
        page.wait_until("#progress", "steps")
        page.push("#stop")
        self.assertIn("Stopped", page.text("#toasts"))
        page.run("fusion")
        self.assertEqual(self.moves(), ["fusion"])

    # Prove

    def test_prove_from_both_ends_and_save_in_every_form(self):
        page = self.prove(CHAIN, FUSED)
        page.run("~colour at m")
        page.push("#undo")
        page.run("fusion")
        page.push("#other")
        page.run("~r_elim(x = v0, y = b)")
        self.assertIn("The goal is reached", page.text("#status"))
        page.push(".branch", "~colour")
        self.assertEqual((self.moves(), "not reached" in page.text("#status")), (["~colour at m"], True))
        page.push(".branch", "fusion")
        page.push("#moves-0 .row", "The diagram")
        self.assertEqual((len(page.names()), "The goal is reached" in page.text("#status")), (6, True))
        for kind, name in [("proof", "a.proof"), ("page", "a.html"), ("tikz", "a.tikz"), ("lemma", "mine.rules")]:
            page.save(kind, name)
        self.assertIn("2 steps", self.zxp("replay", "a.proof", "--axioms-only", "--of", "a.zx", "goal.zx"))
        self.assertIn("<!doctype html", self.read("a.html").lower())
        self.assertRegex(self.read("a.tikz"), r"(?s)tikzpicture.*fusion.*tikzpicture.*elim")
        self.assertRegex(self.zxp("check", "mine.rules"), r"my_lemma +derived")
        page.wait_until('#cards [data-rule="my_lemma"]', "✓ derived")

    def test_search_and_a_goal_out_of_reach(self):
        page = self.prove(CHAIN, FUSED)
        page.push("#status button", "Search")
        page.keys("Enter")
        self.assertIn("The goal is reached", page.text("#status"))
        page.push("#mode-draw")
        page.push("#ends button", "Goal")
        page.fill("#text-goal .cm-content", FUSED.replace("3, 3", "3, 2"))
        page.push("#mode-prove")
        page.wait_until("#status", "out of reach")

    def test_split_into_cases(self):
        page = self.prove(
            "prime p; inputs x; outputs y; x -- s: Z(a, 0) -- t: Z -- y; v: Z(0, b)",
            "prime p; inputs x; outputs y; x -- Z(a, 0) -- y; Z(0, 4*b)",
        )
        page.run("fusion")
        page.select("v")
        page.fill("#filter", "gauss")
        page.push('#offers [data-excuse="gauss"] > button')
        page.push("#offers button", "Split into cases")
        self.assertEqual(page.texts("#steps > .row code"), ["b != 0", "b == 0"])
        page.select("v")
        page.apply("gauss")
        self.assertIn("1 of 2 cases", page.text("#status"))
        page.push("#other")
        page.run("gauss")
        self.assertIn("all 2 cases", page.text("#status"))
        page.save("proof", "a.proof")
        self.assertIn("in 2 cases", self.zxp("replay", "a.proof", "--of", "a.zx", "goal.zx"))
        page.save("lemma", "mine.rules")
        self.assertRegex(self.zxp("check", "mine.rules"), r"my_lemma +derived")
        self.assertIn("all 2 cases", self.start("a.proof").text("#status"))

    def test_open_a_proof_and_go_on_from_a_step(self):
        self.write("a.zx", CHAIN)
        self.zxp("run", "fusion; r_elim; ~g_elim", "a.zx", "--proof", "old.proof")
        page = self.start("old.proof")
        page.push("#moves-0 .row", "fusion")
        page.select("m")
        page.apply("~colour")
        self.assertIn("r_elim", page.text(".branch"))
        page.save("proof", "new.proof")
        self.assertRegex(self.zxp("replay", "new.proof", "--of", "a.zx"), r"(?s)2 steps.*colour")

    # Write rules

    def test_write_rules(self):
        page = self.prove()
        page.push("#mode-rules")
        page.insert("rule twice { x -- X -- X -- y  =  x -- y }\nrule broken { x -- Q( }\n")
        page.wait_until("#faults", "Line 2")
        self.assertEqual(
            page.count("#text-rules .cm-line:nth-child(2) :is(.cm-lintRange-error, .cm-lintPoint-error)"), 1
        )
        page.fill(
            "#text-rules .cm-content",
            "rule twice { x -- X -- X -- Z -- y  =  x -- y }\n" + FALSE_RULE + "strategy hasty = repeat drop\n",
        )
        page.wait_until('#cards [data-rule="twice"]', "✓ proved")
        page.wait_for("document.querySelector('#cards .picture').naturalWidth > 100")
        self.assertRegex(page.text('#cards [data-rule="drop"]'), r"(?s)✗ false.*is false at p = ")
        self.assertIn("false drop", page.text('#cards [data-rule="hasty"]'))
        page.push("#mode-prove")
        page.select("m", "n")
        page.fill("#filter", "drop")
        self.assertIn("✗ false", page.text('#offers [data-rule="drop"]'))
        page.apply("drop")
        # The mark outlives the rule.
        page.push("#mode-rules")
        page.fill("#text-rules .cm-content", "# nothing")
        page.push("#mode-prove")
        self.assertIn("✗ false", page.text("#moves-0"))
        page.save("proof", "a.proof")
        self.assertIn("drop", page.text("dialog [role=alert]"))
        self.assertFalse((self.folder / "a.proof").exists())

    def test_derive_a_rule_on_the_canvas(self):
        self.write("mine.rules", "rule gather { x -- X -- X -- Z(a, b) -- Z(c, 0) -- y  =  x -- Z(a + c, b) -- y }\n")
        page = self.start("mine.rules")
        page.wait_until("#cards", "✓ proved")
        page.push("#cards button", "Derive")
        page.run("fusion; r_elim")
        page.save("lemma", "mine.rules")
        self.assertRegex(self.zxp("check", "mine.rules"), r"my_lemma +derived +proved for all a, b, c")

    # Nothing is lost, and text stays text

    def test_work_survives_a_reload_a_closed_tab_and_a_killed_server(self):
        page = self.prove(CHAIN, FUSED)
        page.run("r_elim")
        page.push("#undo")
        page.run("fusion")
        before = page.text("#steps"), page.places()
        page.visit(self.server.address)
        self.assertEqual((page.text("#steps"), page.places()), before)
        page.push("#mode-rules")
        page.insert("# typed at the last moment")
        page.visit(self.server.address)
        self.assertEqual(page.source("rules"), "# typed at the last moment")
        page.leave()
        self.server.kill()
        self.start("a.zx")
        self.assertEqual(page.source("rules"), "# typed at the last moment")
        page.push("#mode-prove")
        self.assertEqual((page.text("#steps"), page.places()), before)
        page.push("#mode-draw")
        page.select("s")
        page.fill("#inspector [data-key=a]", "4")
        page.push("#mode-prove")
        self.assertEqual(self.moves(), [])
        page.push("#steps .row", "Proof 1")
        self.assertEqual(self.moves(), ["fusion"])

    def test_text_from_files_stays_text(self):
        markup = "<img src=x onerror=window.ran=1>"
        self.write(
            f"{markup}.zx",
            f"# {markup}\nprime 5; s: Z({markup}, 0) -[{markup}]- t: X\nscalar {markup}\nwhere {markup}\n",
        )
        self.write("a.rules", f"## {markup}\nrule same {{ x -- y = x -- y }}\n")
        page = self.start(f"{markup}.zx", "--rules", "a.rules")
        self.assertIn(markup, page.text("#title"))
        self.assertIn(markup, page.text('#canvas [data-name="s"]'))
        for control in ["#mode-prove", "#mode-rules", "#open"]:
            page.push(control)
        self.assertIn(markup, page.text("#cards"))
        self.assertEqual((page.count("img[onerror]"), page.evaluate("window.ran")), (0, None))

    def test_a_large_diagram_shows_a_neighbourhood(self):
        page = self.prove(
            "prime 3; inputs a; outputs b; a -- " + " -- ".join(f"s{k}: Z(1, 0)" for k in range(3000)) + " -- b"
        )
        self.assertIn("100 of 3,002", page.text("#part"))
        page.fill("#part input", "s2000")
        page.keys("Enter")
        self.assertEqual(page.names(".selected"), ["s2000"])
        page.apply("fusion")
        self.assertIn("of 3,001", page.text("#part"))
        self.assertTrue(all(re.fullmatch(r"s(19|20)\d\d", name) for name in page.names()))
