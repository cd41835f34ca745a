"""Drives real reports in headless Chromium: browser_test.py BUILD. Screenshots go to BUILD/report."""
import json
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

BUILD = Path(sys.argv[1]).resolve()
WORK = BUILD / "report"
EXAMPLES = Path(__file__).resolve().parents[2] / "scripts" / "examples"
HOSTILE = "</script><img src=x onerror=\"document.title='run'\">{{script}}%1"
MODELS = ["lambert", "phong", "blinn", "modified-phong", "modified-blinn", "toon", "ggx"]


def setUpModule():
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir()


class InBrowser(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
                     "--disable-component-update --disable-sync --disable-dev-shm-usage").split():
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def open(self, name, width, height=900):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.browser.get((WORK / name / "index.html").as_uri())

    def one(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def until(self, condition):
        WebDriverWait(self.browser, 20, 0.05).until(lambda _: condition())

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()


class Report(InBrowser):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        (WORK / "hostile.lua").write_text(
            "local ml = require 'matlab' local scene = ml.scene { size = { 64, 48 } } scene:add(ml.shapes.box())\n"
            "ml.compare { scene = scene, columns = { { label = ..., view = 'uv' }, {} },\n"
            "  options = { background = 'transparent' }, tolerance = 0.25 }:save 'hostile'\n"
            "ml.compare { scene = scene, title = ..., columns = { reflection = { 'toon' } },\n"
            "  reference = scene:render(), fit = { 'material.roughness' } }:save 'titled'")
        (WORK / "many.lua").write_text(
            "local ml = require 'matlab' local scene = ml.scene { size = { 16, 16 } } scene:add(ml.shapes.box())\n"
            "local columns = {} for i = 1, 30 do columns[i] = { label = 'A rather long name ' .. i } end\n"
            "columns[1].view = 'uv' ml.compare { scene = scene, columns = columns }:save 'many'")
        for arguments in (["hostile.lua", "--", HOSTILE],
                          [EXAMPLES / "knot.lua", "--size", "480x360", "--compare", "shading=flat,gouraud,phong",
                           "--rows", "material.shininess=5,10,500", "-o", "knot"],
                          [EXAMPLES / "knot.lua", "--size", "240x180", "--material", "gold",
                           "--compare", "reflection=phong,blinn,ggx", "--rows", "material.shininess=10,100",
                           "--fit", "material.specular,material.shininess", "-o", "fitted"],
                          [EXAMPLES / "knot.lua", "--size", "64x48", "--compare", "reflection=" + ",".join(MODELS),
                           "-o", "models"],
                          ["many.lua"]):
            subprocess.run([BUILD / "matlab", "-q", *arguments], cwd=WORK, check=True, stdout=subprocess.DEVNULL)

    def setUp(self):
        self.open("knot", 1280)

    def test_it_works_offline_and_says_what_made_it(self):
        self.assertEqual(len(self.all("#grid img")), 9)
        self.until(lambda: all(image.get_property("naturalWidth") == 480 for image in self.all("#grid img")[:3]))
        self.assertNotRegex((WORK / "knot" / "index.html").read_text(), r"(src|href)=\"(https?:)?//|url\(|fetch\(")
        self.assertIn("--compare shading=flat,gouraud,phong", self.one("#command").text)
        self.assertRegex(self.one("#program").text, r"^matlab \d")
        self.assertIn("OpenGL", self.one("#renderer").text)

    def test_the_keyboard_alone_chooses_a_cell_wipes_and_zooms(self):
        self.press(*[Keys.TAB] * 5, Keys.ARROW_DOWN, Keys.ARROW_RIGHT)
        self.assertEqual(self.one("#over").get_dom_attribute("src"), "r2c2.png")
        self.assertEqual(self.one("#under").get_dom_attribute("src"), "r2c3.png")
        self.press(Keys.TAB, Keys.TAB, Keys.ARROW_RIGHT, Keys.ARROW_UP)
        self.assertEqual(self.one("#zoom-at").text, "Pixel (241, 179)")
        self.press(Keys.TAB, *[Keys.ARROW_RIGHT] * 10)
        self.assertIn("40%", self.one("#over").value_of_css_property("clip-path"))

    def test_the_zoom_follows_the_pointer(self):
        stage, zoom = self.one("#stage"), self.one("#zoom-cell")
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", stage)
        before = zoom.screenshot_as_png
        ActionChains(self.browser).move_to_element_with_offset(stage, -stage.size["width"] // 4, 0).perform()
        self.assertRegex(self.one("#zoom-at").text, r"Pixel \((119|120), (179|180)\)")
        self.until(lambda: zoom.screenshot_as_png != before)

    def test_the_worst_pixel_is_listed_and_the_zoom_goes_to_it(self):
        metrics = json.loads((WORK / "knot" / "metrics.json").read_text())["cells"][0][0]["metrics"]
        place = f"{metrics['worst_x']}, {metrics['worst_y']}"
        self.assertIn(f"{metrics['differing_pixels']} {place}", self.one("#metrics tbody tr").text)
        self.one("#to-worst").click()
        self.assertEqual(self.one("#zoom-at").text, f"Pixel ({place})")
        self.all("#grid button")[2].click()
        self.assertFalse(self.one("#to-worst").is_enabled())

    def test_it_tells_of_transparency_and_tolerance(self):
        self.assertEqual(self.one("#metric-notes").text, "")
        self.open("hostile", 1280)
        self.assertRegex(self.one("#metric-notes").text, "more than 0.25.*over black and over white")
        self.one("input[value=heat]").click()
        self.assertRegex(self.one("#legend").text, "FLIP, over (black|white)")

    def test_flicker_and_heat_map(self):
        self.one("input[value=flicker]").click()
        self.until(lambda: not self.one("#over").is_displayed())
        self.until(self.one("#over").is_displayed)
        self.one("input[value=heat]").click()
        self.assertEqual(self.one("#over").get_dom_attribute("src"), "r1c1-flip.png")
        self.assertTrue(self.one("#legend").is_displayed())

    def test_the_table_sorts_by_number_both_ways(self):
        for reverse in False, True:
            self.all("#metrics th button")[5].send_keys(Keys.ENTER)
            psnr = [float(cell.text.replace("∞", "inf")) for cell in self.all("#metrics td:nth-child(6)")]
            self.assertEqual(len(set(psnr)), 7)
            self.assertEqual(psnr, sorted(psnr, reverse=reverse))

    def test_error_is_plotted_against_the_numeric_axis_and_against_cost(self):
        self.assertEqual([len(self.all(f"#plot-by-{name} circle")) for name in ("axis", "cost")], [6, 9])
        self.assertIn("material.shininess", self.one("#plot-by-axis").text)
        heights = [float(dot.get_dom_attribute("cy")) for dot in self.all("#plot-by-axis circle")]
        self.assertLess(max(heights[:3]), min(heights[3:]), "flat's error lies above Gouraud's")
        Select(self.one("#plot-metric")).select_by_value("psnr")
        self.assertEqual(len(self.all("#plot-by-cost circle")), 6)

    def test_the_plot_names_every_column_in_full_and_apart(self):
        for report, names in ("models", MODELS), ("many", [f"A rather long name {i + 1}" for i in range(30)]):
            for width in 1280, 360:
                self.open(report, width)
                self.one(".plots").screenshot(str(WORK / f"plot-{report}-{width}.png"))
                frame = self.one("#plot-by-axis svg").rect
                labels = [text for text in self.all("#plot-by-axis text") if text.get_property("textContent") in names]
                self.assertEqual([label.get_property("textContent") for label in labels], names)
                for box in (label.rect for label in labels):
                    self.assertGreaterEqual(box["x"], frame["x"])
                    self.assertLessEqual(box["y"] + box["height"], frame["y"] + frame["height"])
                # Names at 45 degrees are clear of each other if they are a line's height apart, measured across them.
                self.assertIn("rotate(-45", labels[0].get_dom_attribute("transform"))
                first, second = (float(label.get_dom_attribute("x")) for label in labels[:2])
                size = float(labels[0].value_of_css_property("font-size").removesuffix("px"))
                self.assertGreater((second - first) / 2 ** 0.5, size)
                self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), width)

    def test_it_fits_wide_and_narrow_screens(self):
        for width, height in (1280, 3100), (360, 2900):
            self.open("knot", width, height)
            self.until(lambda: all(image.get_property("complete") for image in self.all("img")))
            self.browser.save_screenshot(str(WORK / f"{width}.png"))
            self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), width)

    def test_the_whole_table_shows_on_a_wide_screen(self):
        self.assertLessEqual(self.one("#metrics").size["width"], self.one("main").size["width"])

    def test_the_ranking_comes_first_and_says_what_it_ranks_by(self):
        self.assertRegex(self.one("main section").text, "^Ranking\nBy mean FLIP over the rows")
        self.assertEqual([name.text for name in self.all("#ranking tbody th")],
                         ["shading=phong (reference)", "shading=gouraud", "shading=flat"])
        none, shorter, longer = (bar.size["width"] for bar in self.all("#ranking .mean"))
        self.assertTrue(0 == none < shorter < longer)

    def test_fitted_values_stand_under_the_pictures(self):
        self.open("fitted", 1280, 2600)
        fitted = json.loads((WORK / "fitted" / "metrics.json").read_text())["cells"][0][0]["fitted"]
        exponent = f"{fitted['material.shininess']:.3g}"
        self.assertIn(f"shininess {exponent}", self.one("#grid button").text)
        self.browser.save_screenshot(str(WORK / "fitted.png"))

    def test_a_title_stays_text_and_a_picture_has_no_cost(self):
        self.open("titled", 1280)
        self.assertEqual((self.one("h1").text, self.browser.title), (HOSTILE, HOSTILE + " - matlab"))
        self.assertIn("does not determine material.roughness", self.one("#fit-warnings").text)
        self.assertEqual(len(self.all("#plot-by-cost circle")), 1)

    def test_a_label_stays_text(self):
        self.open("hostile", 1280)
        self.assertEqual(self.one("#grid th").text, HOSTILE)
        self.assertEqual(self.browser.title, "Comparison - matlab")
        self.assertEqual(self.all("img[src=x]"), [])


class Explanation(InBrowser):
    NAME = "<img src=x onerror=\"document.title='run'\">{{body}}%1#?.png"

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        (WORK / "class").mkdir()
        (WORK / "class" / "notes.txt").write_text("no picture")
        scene = [BUILD / "matlab", "-q", EXAMPLES / "assignment.lua"]
        for name, flags in ((cls.NAME, ["--mistakes", "flipped_y"]), ("ada.png", []),
                            ("bo.png", ["--mistakes", "flipped_y+no_specular"]), ("cy.png", ["--view", "normals"])):
            subprocess.run([*scene, "--size", "240x180", *flags, "-o", f"class/{name}"], cwd=WORK, check=True)
        subprocess.run([*scene, "--explain", "class", "-o", "marked"], cwd=WORK, stdout=subprocess.DEVNULL)

    def values(self):
        self.until(lambda: self.all("#values tbody tr"))
        rows = [[cell.text for cell in row.find_elements(By.TAG_NAME, "td")] for row in self.all("#values tbody tr")]
        return {row[0]: [int(text) for text in row[1:]] for row in rows}

    def test_the_class_is_grouped_by_cause_and_a_name_stays_text(self):
        self.open("marked", 1280)
        self.assertEqual([name.text for name in self.all("#group-1 .cards a")], [self.NAME, "bo.png"])
        self.assertIn("upside down", self.one("#group-1 h2").text)
        self.assertIn("notes.txt", self.one("#not-marked").text)
        self.until(lambda: self.one(".cards img").get_property("naturalWidth") == 240)
        self.one(".cards a").click()
        self.assertEqual((self.one("h1").text, self.browser.title), (self.NAME, self.NAME + " - matlab"))
        self.one("nav a").click()
        self.assertEqual(self.browser.title, "class - matlab")

    def test_the_zoom_starts_at_the_worst_pixel_and_lists_its_values(self):
        self.open("marked/pictures/4", 1280)
        worst = json.loads((WORK / "marked/pictures/4/explanation.json").read_text())["rest"]["worst"]
        self.assertEqual(self.one("#zoom-at").text, f"Pixel ({worst['x']}, {worst['y']})")
        self.assertEqual(self.values()["The picture"], [round(255 * part) for part in worst["picture"]])

    def test_the_picture_is_held_against_ours_with_the_causes_or_without(self):
        self.open("marked/pictures/3", 1280)
        self.assertLessEqual(max(map(abs, self.values()["Difference"])), 1)
        Select(self.one("#against")).select_by_value("ours")
        self.assertGreater(max(map(abs, self.values()["Difference"])), 10)
        self.assertEqual(self.one("#under").get_dom_attribute("src"), "ours.png")

    def test_the_pages_work_offline_and_fit_wide_and_narrow_screens(self):
        for number, page in enumerate(("marked", "marked/pictures/3", "marked/pictures/4")):
            self.assertNotRegex((WORK / page / "index.html").read_text(), r"(src|href)=\"(https?:)?//|url\(|fetch\(")
            for width in 1280, 360:
                self.open(page, width, 2600)
                self.until(lambda: all(image.get_property("naturalWidth") for image in self.all("img")))
                self.browser.save_screenshot(str(WORK / f"explain-{number}-{width}.png"))
                self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), width)


if __name__ == "__main__":
    result = unittest.main(argv=sys.argv[:1], exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(failed > 0)
