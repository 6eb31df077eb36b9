import bz2
import codecs
import gzip
import lzma

import pytest

import exactlp
from tests.support import SOLUTIONS, WORKSHOP, contents, run_cli

FORMS = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").replace("Subject\tTo", "subject to").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_file_in_every_form(form, file, tmp_path):
    model = exactlp.read(file(WORKSHOP.read_text().replace("chairs", "stühle")))
    result = exactlp.solve(model)

    def saved(item, name):
        exactlp.write(item, tmp_path / name)
        text = (tmp_path / name).read_text("utf-8")
        text = "\n".join(line for line in text.split("\n") if "exactlp-name" not in line)
        return file(
            FORMS[form](text.replace("_v0", "stühle").replace("\\u00fc", "ü")), "saved.wrong"
        )

    for name in ("model.mps", "model.lp"):
        assert contents(exactlp.read(saved(model, name))) == contents(model)
    assert exactlp.check(model, saved(result.certificate, "proof.json"))
    assert exactlp.solve(model, basis=saved(result.basis, "basis")).stats.iterations == 0
    for name in ("values.txt", "values.csv", "values.json"):
        assert exactlp.certify(model, saved(result, name)).verdict == "optimal"


def test_standard_input():
    assert "-47/14" in run_cli("solve", "-", input=WORKSHOP.read_text()).stdout
    answer = (SOLUTIONS / "workshop.qsopt").read_text()
    assert run_cli("certify", WORKSHOP, "-", input=answer).returncode == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"NAME" * 100, mtime=0)[:-9], "damaged or cut short"),
        (b"BZh9 not bzip2", "damaged"),
        (b"\xfd7zXZ\x00 not xz at all", "damaged"),
        (b"PK\x03\x04", "zip archive"),
        (b"\x7fELF\x00\x00", "not a text file"),
        (b"", "empty"),
    ],
)
def test_what_is_not_text(content, message, file):
    with pytest.raises(exactlp.ExactLPError, match=message):
        exactlp.read(file(content))
