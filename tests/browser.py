"""Our pages in Chromium."""

import io
import shutil
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

PATIENCE = 60_000  # ms; WebGL runs in software here
PEAK_COLOUR = (0x00, 0x72, 0xB2)
_FLAGS = ["--disable-background-networking", "--enable-unsafe-swiftshader"]


@contextmanager
def opened(path, *flags, **options):
    """The page, with no network. It may neither ask for another file nor report an error, such as a refused request."""
    requests = []
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=[*_FLAGS, *flags])
        page = browser.new_page(offline=True, viewport={"width": 700, "height": 500}, **options)
        page.set_default_timeout(PATIENCE)
        page.context.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.goto(path.as_uri())
        yield page
        browser.close()
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []


class Viewer:
    """The 3D viewer of a page, or of a frame in it, once it has drawn the joint."""

    def __init__(self, page, frame=None):
        self.page = page
        self.frame = frame or page.main_frame
        self.stage = self.frame.locator("#viewer .stage")
        self.stage.scroll_into_view_if_needed()
        self.frame.locator("#viewer select:enabled, #viewer.failed").wait_for()
        self._finish()

    def choose(self, name):
        self.frame.select_option("#viewer select", name)
        self._finish()

    def drag(self, pixels):
        box = self.stage.bounding_box()
        self.page.mouse.move(box["x"] + 20, box["y"] + 20)
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + 20 + pixels, box["y"] + 20)
        self.picture()
        self.page.mouse.up()

    def sight(self, other_than=None):
        """From what the camera looks at to the camera."""
        for _ in range(PATIENCE // 100):
            camera = self.stage.evaluate("stage => stage.layout.scene.camera")
            sight = np.array([camera["eye"][axis] - camera["center"][axis] for axis in "xyz"])
            if other_than is None or not np.allclose(sight, other_than):
                return sight
            self.page.wait_for_timeout(100)
        raise AssertionError("The camera has not moved.")

    def surface(self, name):
        return np.fromstring(self.stage.evaluate(f"stage => stage.data[0].{name}.join()"), sep=",")

    def picture(self):
        shot = self.page.screenshot(clip=self.stage.bounding_box())
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"))

    def red_share(self):
        red, green, _ = np.moveaxis(self.picture().astype(int), -1, 0)
        return (red - green > 80).mean()

    def find(self, picture, colour):
        """Where on the page the picture has this colour."""
        rows, columns = np.nonzero((np.abs(picture.astype(int) - colour) < 8).all(-1))
        assert len(rows)
        box = self.stage.bounding_box()
        return box["x"] + float(columns[len(rows) // 2]), box["y"] + float(rows[len(rows) // 2])

    def _finish(self):
        expect(self.frame.locator("#viewer span[role=status]")).to_have_text("", timeout=PATIENCE)
