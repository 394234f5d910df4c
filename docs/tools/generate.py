"""Write the parts of the manual that come from the code: python docs/tools/generate.py [PAGE ...]

A page marks such a part with `<!-- generated: NAME -->` and `<!-- end -->`. If pages are named, only they and
their pictures are renewed.
"""

import re
import sys
import warnings
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent
sys.path += [str(DOCS.parent / "tests"), str(DOCS.parent / ".ci")]


def main(pages):
    import blocks
    import gearbox_study
    import pictures
    import research_study

    from geometry import GearpairWarning
    from scenarios._case.reference import json_schema

    warnings.simplefilter("ignore", GearpairWarning)
    writers = blocks.BLOCKS | gearbox_study.BLOCKS | research_study.BLOCKS
    for page in pages or sorted(DOCS.glob("*.md")):
        text = re.sub(
            r"(<!-- generated: (.*?) -->\n).*?(<!-- end -->)",
            lambda found: f"{found[1]}{writers[found[2]]()}\n{found[3]}",
            page.read_text(encoding="utf-8"),
            flags=re.DOTALL,
        )
        page.write_text(text, encoding="utf-8")
    if not pages:
        (DOCS / "case.schema.json").write_text(json_schema() + "\n", encoding="utf-8")
    for name, draw in (pictures.PICTURES | gearbox_study.PICTURES | research_study.PICTURES).items():
        if not pages or any(f"pictures/{name}.png" in page.read_text(encoding="utf-8") for page in pages):
            draw().savefig(DOCS / "pictures" / f"{name}.png", dpi=110)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
