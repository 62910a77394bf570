"""What the editor's server refuses, asked of a server that each test starts for itself."""

import http.client
import json
import re
from urllib.parse import urlsplit

from editing import InFolder

DIAGRAM = "prime 5; inputs a; outputs b; a -- s: Z(1, 0) -- b\n"


class GuardTest(InFolder):
    def setUp(self):
        super().setUp()
        self.write("a.zx", DIAGRAM)
        (self.outside / "other.zx").write_text(DIAGRAM)
        self.serve("a.zx")

    def serve(self, *arguments):
        super().serve(*arguments)
        self.url, self.revision = urlsplit(self.server.address), None
        self.view = self.act("view")["view"]

    def request(self, path, body=None, **changes):
        headers = {"Host": self.url.netloc, "Origin": f"http://{self.url.netloc}", **changes}
        connection = http.client.HTTPConnection(self.url.netloc, timeout=60)
        self.addCleanup(connection.close)
        connection.request(
            "GET" if body is None else "POST", path, body, {k: v for k, v in headers.items() if v is not None}
        )
        return connection.getresponse()

    def act(self, action, **fields):
        answer = json.load(
            self.request(self.url.path + "act", json.dumps({"do": action, "revision": self.revision, **fields}))
        )
        self.revision = answer["view"]["revision"] if answer.get("view") else self.revision
        return answer

    def save(self, name, what="diagram", replacing=None):
        return self.act("save", what=what, name=name, replacing=replacing)

    def open(self, name):
        return self.act("open", name=name, as_goal=False, options={})

    def test_the_address_is_loopback_with_a_fresh_token(self):
        first = self.url.path
        self.serve()
        self.assertRegex(self.server.address, r"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$")
        self.assertNotEqual(self.url.path, first)
        self.assertEqual(self.request(first).status, 403)

    def test_every_path_needs_the_token(self):
        wrong = self.url.path[:-2] + "x/"
        for path in ["/", "/main.js", "/progress", wrong, self.url.path[:17] + "/", "//"]:
            self.assertEqual(self.request(path).status, 403, path)
        self.assertEqual(self.request(wrong + "act", '{"do": "view"}').status, 403)
        page = self.request(self.url.path)
        self.assertEqual(page.status, 200)
        self.assertRegex(page.getheader("content-security-policy"), "default-src 'none'.*frame-ancestors 'none'")
        self.assertEqual(self.request(self.url.path + "a.zx").status, 404)

    def test_host_and_origin_must_be_its_own(self):
        act, view = self.url.path + "act", '{"do": "view"}'
        self.assertEqual(self.request(act, view).status, 200)
        for host in [f"site.invalid:{self.url.port}", "127.0.0.1", f"{self.url.netloc}.site.invalid"]:
            self.assertEqual(self.request(self.url.path, Host=host, Origin=None).status, 403, host)
            self.assertEqual(self.request(act, view, Host=host, Origin=f"http://{host}").status, 403, host)
        for origin in [None, "null", "http://site.invalid", "http://127.0.0.1"]:
            self.assertEqual(self.request(act, view, Origin=origin).status, 403, origin)
        self.assertEqual(self.request(self.url.path, Origin="http://site.invalid").status, 403)

    def test_requests_are_bounded_and_bad_ones_change_nothing(self):
        act = self.url.path + "act"
        self.assertEqual(self.request(act, "", **{"Content-Length": str(33 << 20)}).status, 413)
        self.assertEqual(self.request(self.url.path, Padding="x" * 17_000).status, 431)
        for body in ["", "[" * 10_000, '{"do": "explode"}']:
            self.assertIn("not understood", json.load(self.request(act, body))["error"])
        self.assertIn("no such step", self.act("go", spot={"node": 99})["error"])
        self.revision -= 1
        self.assertIn("another tab", self.act("type", pane="diagram", text="")["error"])
        self.assertEqual(self.act("view")["view"]["sheets"]["diagram"]["text"], DIAGRAM)

    def test_files_outside_the_folder_are_neither_read_nor_written(self):
        (self.folder / "link.zx").symlink_to(self.outside / "other.zx")
        (self.folder / "nowhere.zx").symlink_to(self.outside / "new.zx")
        (self.folder / "door").symlink_to(self.outside)
        for name in [
            "../other.zx",
            str(self.outside / "other.zx"),
            "link.zx",
            "nowhere.zx",
            "door/other.zx",
            "door/new.zx",
            "no/../../new.zx",
        ]:
            self.assertIn("outside the folder", self.open(name)["error"], name)
            self.assertIn("outside the folder", self.save(name)["error"], name)
        self.assertEqual(self.act("files")["result"]["files"], ["a.zx"])
        (self.outside / "other.rules").write_text("rule secret { x -- y = x -- y }")
        self.write("inner.rules", 'import "../other.rules"')
        self.act("show", mode="rules")
        for text in ['import "../other.rules"', 'import "door/other.rules"', 'import "inner.rules"']:
            view = self.act("type", pane="rules", text=text)["view"]
            self.assertIn("cannot import", view["marks"][0]["message"])
            self.assertNotIn("secret", json.dumps(view))
        self.assertEqual(sorted(path.name for path in self.outside.iterdir()), ["other.rules", "other.zx", "work"])

    def test_the_file_on_the_command_line_may_be_outside(self):
        self.serve("../other.zx")
        self.assertNotIn("error", self.save("../other.zx"))
        self.assertIn("# places:", (self.outside / "other.zx").read_text())
        self.assertIn("outside the folder", self.save("../beside.zx")["error"])

    def test_saving_is_atomic_and_spares_what_has_changed(self):
        with (self.folder / "a.zx").open() as earlier:
            self.assertNotIn("error", self.save("a.zx"))
            self.assertEqual(earlier.read(), DIAGRAM)
        self.write("a.zx", "prime 3; Z\n")
        self.assertIn("changed on disk", self.save("a.zx")["error"])
        self.write("b.zx", "prime 3; X\n")
        fingerprint = self.save("b.zx")["result"]["exists"]
        self.assertEqual((self.read("a.zx"), self.read("b.zx")), ("prime 3; Z\n", "prime 3; X\n"))
        self.assertIn("Saved b.zx.", self.save("b.zx", replacing=fingerprint)["notices"])
        self.assertIn("ends in .proof", self.save("b.zx", "proof")["error"])
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), [".zxp-edit", "a.zx", "b.zx"])

    def test_earlier_work_stays_when_its_file_changes_or_another_is_opened(self):
        self.act("type", pane="diagram", text=DIAGRAM + "# mine")
        self.server.kill()
        self.write("a.zx", "prime 3; Z\n")
        self.serve("a.zx")
        self.assertEqual(self.view["sheets"]["diagram"]["text"], "prime 3; Z\n")
        (earlier,) = self.act("files")["result"]["earlier"]
        self.assertTrue(re.search("# mine$", self.act("resume", id=earlier["id"])["view"]["sheets"]["diagram"]["text"]))
        self.assertIn("changed on disk", self.save("a.zx")["error"])
