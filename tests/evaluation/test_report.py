import html
import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from cli.running import invoke
from trained import english, english_model, slashed

import tagger

MARKUP = "<script>document.title=1</script>"
# The report runs no script, so a page round it does the clicking and says what it then sees.
DRIVER = """<iframe src="report.html" width="%d" height="800"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const shown = () => all("article").filter(each => each.offsetHeight).map(each => each.innerText);
  const first = shown(), cell = all(".map a").at(-1);
  frames[0].onhashchange = () => document.querySelector("pre").textContent = JSON.stringify({
    first, cell: cell.title, chosen: shown(), scripts: all("script").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth});
  cell.click();
};</script>"""


def seen_in_browser(result, width=1280):
    browser = shutil.which("chromium") or pytest.skip("install chromium to test the report in it")
    result.save_html("report.html")
    Path("driver.html").write_text(DRIVER % width)
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--allow-file-access-from-files",
        "--virtual-time-budget=5000",
        "--dump-dom",
    ] + ["--no-sandbox"] * (os.geteuid() == 0)
    places = f"--user-data-dir={Path('profile').resolve()}", Path("driver.html").resolve().as_uri()
    done = subprocess.run([browser, *flags, *places], capture_output=True, timeout=120, check=True)
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", done.stdout.decode(), re.S)[1]))


def thousand_tags():
    draw = random.Random(0)
    tags = [f"NOUN|Case=Nom|Number=Sing|Person=3|Class={number}" for number in range(1000)]
    gold = [[(f"w{draw.randrange(999)}", tag) for tag in draw.sample(tags, 20)] for _ in range(500)]
    found = [[(w, t if draw.random() < 0.7 else draw.choice(tags)) for w, t in s] for s in gold]
    return tagger.evaluate(None, gold, predicted=found)


def test_a_cell_leads_to_its_errors_and_words_stay_text():
    gold = [[("a", "A"), ("b", "A"), ("c", "B")], [(MARKUP, "B"), ("\x1b[1m", "B")]]
    found = [[("a", "B"), ("b", "B"), ("c", "B")], [(MARKUP, "A"), ("\x1b[1m", "B")]]
    seen = seen_in_browser(tagger.evaluate(None, gold, predicted=found))
    (first,), (chosen,) = seen["first"], seen["chosen"]
    assert first.startswith("A tagged as B")
    assert seen["cell"] == "B tagged as A: 1"
    assert chosen.startswith("B tagged as A")
    assert f"{MARKUP} \\x1b[1m" in chosen
    assert seen["scripts"] == 0


def test_a_thousand_tags_make_a_small_page_that_fits_a_narrow_window():
    assert seen_in_browser(thousand_tags(), width=600)["overflow"] == 0
    assert os.path.getsize("report.html") < 200_000


def test_the_page_has_every_part_and_fetches_nothing(project):
    assert invoke("eval --gold test.txt --html report.html --against tagger.model").status == 0
    page = Path("report.html").read_text()
    result = tagger.evaluate(english_model("hmm"), english("test"))
    for part in f"{result.accuracy:.2%}", f"{result.baseline_accuracy:.2%}", "<svg", "equally":
        assert part in page
    assert not re.search(r"src=|url\(|@import|<link|href=\"[^#]", page)
    assert set(re.findall('href="#(.*?)"', page)) == set(re.findall('id="(.*?)"', page))


def test_tags_and_file_names_stay_text():
    Path("<u>").write_text('a\t"><u>\nb\t<u>|A=<u>\n\n')
    gold = tagger.read("<u>", format="conll")
    found = [[("a", "<u>|A=<u>"), ("b", '"><u>')]]
    tagger.evaluate(None, gold, predicted=found).save_html("report.html")
    assert "<u>" not in Path("report.html").read_text()


def test_a_perfect_score_makes_a_page_too():
    gold = slashed("a/B-NP b/O")
    tagger.evaluate(None, gold, predicted=gold).save_html("report.html")
    assert "every tag is right" in Path("report.html").read_text()
