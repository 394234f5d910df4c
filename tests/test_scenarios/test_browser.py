import html
import json
import os
import re
import shutil
import subprocess

import pytest

import scenarios

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
PROBE = """<iframe src="report.html" width="375" height="700"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, slider = page.getElementById("angle");
  const before = page.getElementById("pocket").outerHTML;
  slider.value = slider.max;
  slider.dispatchEvent(new Event("input"));
  document.querySelector("pre").textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth > 0),
    cursors: [...page.querySelectorAll(".plot")]
      .filter(plot => frames[0].getComputedStyle(plot, "::after").content != "none").length,
    requests: frames[0].performance.getEntriesByType("resource").length,
    moved: page.getElementById("pocket").outerHTML != before,
    reading: page.getElementById("reading").textContent,
  });
};
</script>"""


@pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="needs Chromium")
def test_the_pocket_report_works_on_a_phone_without_a_network(tmp_path):
    scenarios.pocket("lasri").write(tmp_path)
    (tmp_path / "probe.html").write_text(PROBE)
    flags = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update"
    flags += " --disable-sync --disable-quic --allow-file-access-from-files --dump-dom"
    flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [BROWSER, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "probe.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", page)[1]))
    assert seen.pop("reading").startswith("+13.0°")
    assert seen.pop("cursors") == 3  # The plot of the force is not over the pinion's angle.
    assert seen == {"overflow": 0, "pictures": [True] * 4, "requests": 0, "moved": True}
