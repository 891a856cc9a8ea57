"""However a file was saved it gives the same answer; an ambiguous one gets a place and a cause."""

import bz2
import gzip
import io
import lzma
import random
import re
import tarfile
import zipfile
import zlib

import pytest

# In these texts «» encloses keywords that may be capitals, and ⁺ is where a + may stand.
# (Café or not Größe) and (Größe or 3) has 4 models, and Café holds in 3 of them.
FORMULA = "«c» 1 Café\n«c» 2 Größe\n«p cnf» ⁺3 ⁺2\n⁺1 -2 0\n⁺2 ⁺3 0\n"
# The probability of Rosé=sec is 0.25 * 0.5 + 0.75 * 0.125.
BIF = """«variable» Été { «type discrete» [ ⁺2 ] { oui, non }; }
«variable» Rosé { «type discrete» [ 2 ] { sec, doux }; }
«probability» ( Été ) { «table» ⁺0.25, 0.75; }
«probability» ( Rosé | Été ) { (oui) 0.5, 0.5; (non) 0.125, ⁺0.875; }
"""
HUGIN = """«node» Été { «states» = ("oui" "non"); }
«node» Rosé { states = ("sec" "doux"); }
«potential» (Été) { «data» = (⁺0.25 0.75); }
potential (Rosé | Été) { data = ((0.5 0.5) (0.125 0.875)); }
"""
XMLBIF = """<«bif»><network>
<variable><name>Été</name><outcome>oui</outcome><outcome>non</outcome></variable>
<variable><name>Rosé</name><outcome>s<!-- dry -->ec</outcome><outcome>doux</outcome></variable>
<definition><for>Été</for><table>⁺0.25 0.75</table></definition>
<definition><for>Rosé</for><given>Été</given><table>0.5 0.5
0.125 0.875</table></definition>
</network></«bif»>
"""
UAI = "«bayes»\n⁺2\n⁺2 2\n2\n1 0\n⁺2 0 ⁺1\n⁺2 0.25 ⁺0.75\n4 0.5 0.5 0.125 0.875\n"
C2D = "«nnf» 7 6 3\nL ⁺1\nL ⁺2\nL -2\nL 3\nA ⁺2 0 1\nA 2 2 3\nO 2 2 4 5\n"
D4 = "«o» 1 0\n«t» 2 0\n1 2 ⁺2 ⁺1 0\n1 2 -2 3 0\n"
DLDD = 'dldd 1\nvariables ⁺3\nname 1 "Café"\n2 lit ⁺1\n3 lit 3\n4 if 2 2 3\nroot 4\nend\n'
EXPRESSION = "«p expr»\n«weight» Café ⁺0.25\n(Café «or not» Größe) «and» (Größe | z)\n"

COUNT = "count FILE --json"
SEC = "infer FILE --task pr --evidence Rosé=sec"
# By format: the text, the command that reads it as FILE, and what that prints.
SAMPLES = {
    "cnf": (FORMULA, COUNT + " --assume Café", '"count":"3"'),
    "weighted": (FORMULA + "«c p weight» ⁺1 ⁺0.25 0\n", COUNT, '"count":"1.5"'),
    "cachet": (FORMULA + "«w» ⁺1 ⁺0.25\n", COUNT, '"count":"0.375"'),
    "shown": (FORMULA + "«c p show» ⁺1 2 0\n", COUNT, '"count":"3"'),
    "dnf": ("«p dnf» 3 2\n⁺1 2 0\n-2 ⁺3 0\n", COUNT, '"count":"4"'),
    "expression": (EXPRESSION, COUNT + " --assume Café", '"count":"0.75"'),
    "c2d": (C2D, COUNT, '"count":"4"'),
    "d4": (D4, COUNT, '"count":"4"'),
    "dldd": (DLDD, COUNT + " --assume Café", '"count":"3"'),
    "weights": ("Café ⁺0.25\n", "count f.cnf --json --weights FILE", '"count":"1.5"'),
    "assumptions": ("Café\n⁺1 -2\n", "batch f.cnf --assume-file FILE", "3\n1\n"),
    "weight-sets": ("Café,-1\n⁺0.25,2\n", "batch f.cnf --weight-sets FILE", "2.75\n"),
    "requests": ('{"query": "count", "assume": "Café"}\n' * 2, "serve f.cnf", '}\n{"sat'),
    "bif": (BIF, SEC, "pr 0.21875\n"),
    "hugin": (HUGIN, SEC, "pr 0.21875\n"),
    "xmlbif": (XMLBIF, SEC, "pr 0.21875\n"),
    "uai": (UAI, "infer FILE --task pr --evidence 1=0", "pr 0.21875\n"),
    "pairs": ("Rosé = sec\nÉté=oui\n", "infer n.bif --task pr --evidence-file FILE", "pr 0.125\n"),
    "cases": ("Rosé,Été\nsec, oui\n", "infer n.bif --task pr --evidence-file FILE", "-0.903089"),
    "evid": ("⁺1 ⁺1 0\n", "infer n.bif --task pr --evidence-file FILE", "pr 0.21875\n"),
    "clauses": ("Rosé=sec | Été=oui\n", "infer n.bif --task pr --constraint-file FILE", "0.34375"),
    "graph": ("«c» path\n«p tw» ⁺3 2\n⁺1 2\n2 3\n", "width FILE --json", '"width":1'),
    "td": ("«s td» 1 3 ⁺3\n«b» 1 ⁺1 2 3\n", "width f.cnf --json --td FILE", '"width":1'),
    "order": ("Größe\nCafé ⁺3\n", "width f.cnf --json --order FILE", '"width":2'),
    "table": ("x,«p»\nZoë, ⁺0.25\nAl,0.5\n", "db . --query R('Zoë')", "0.25"),
}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "latin-1"]


def typed(text, capitals=False, plus=False):
    text = re.sub("«(.*?)»", lambda found: found[1].upper() if capitals else found[1], text)
    return text.replace("⁺", "+" if plus else "")


@pytest.fixture
def read(tracekc, tmp_path):
    """Runs the command of a sample on some bytes, which are in the file R.csv or R."""
    (tmp_path / "f.cnf").write_text(typed(FORMULA), "utf-8")
    (tmp_path / "n.bif").write_text(typed(BIF), "utf-8")

    def run(name, content, status=0):
        path = tmp_path / ("R.csv" if name == "table" else "R")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        args = SAMPLES[name][1].replace("FILE", "R").split()
        done = tracekc(*args, stdin=path.read_bytes(), status=status, cwd=tmp_path)
        return done.stdout.decode(), done.stderr.decode()

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_gives_the_same_answer_however_it_was_saved(read, name):
    text, _, answer = SAMPLES[name]
    clean = read(name, typed(text))[0]
    assert answer in clean
    draw = random.Random(name)
    for turn, encoding in enumerate(draw.sample(ENCODINGS, len(ENCODINGS))):
        saved = typed(text, capitals=turn & 1, plus=turn & 2).replace(" ", " \t"[turn // 4])
        saved = saved.replace("\n", draw.choice(["", " "]) + ["\r\n", "\r", "\n"][turn % 3])
        content = saved.encode(encoding)
        if name != "requests":
            content = draw.choice([bytes, bytes, gzip.compress, lzma.compress])(content)
        assert read(name, content)[0] == clean, (encoding, saved)


@pytest.mark.parametrize("name", ["cnf", "expression", "bif", "hugin", "xmlbif", "table"])
def test_a_guess_at_the_code_page_is_shown(read, name):
    text = typed(SAMPLES[name][0])
    assert "UTF-8" not in read(name, text)[1]
    warning = read(name, text.encode("cp1252"))[1]
    assert re.search(r'warning: \S+:\d: .*Windows-1252.*"(Café|Été|Zoë)".*as UTF-8', warning)


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("weighted", FORMULA + "c p weight 1 0,25 0\n", 6),
        ("cachet", FORMULA + "w 1 0,25\n", 6),
        ("weights", "\nCafé 0,25\n", 2),
        ("weight-sets", "1;-1\n1,250;2\n", 2),
        ("expression", EXPRESSION.replace("0.25", "0,25"), 2),
        ("dldd", DLDD.replace("2 lit", "weight 1 0,25 1\n2 lit"), 4),
        ("bif", BIF.replace("0.25, 0.75", "0,25, 0,75"), 3),
        ("bif", BIF.replace("0.5, 0.5", "0,5 0,5"), 4),
        ("hugin", HUGIN.replace("0.25", "0,25"), 3),
        ("xmlbif", XMLBIF.replace("0.25", "0,25"), 4),
        ("uai", UAI.replace("0.25", "0,25"), 7),
    ],
)
def test_a_decimal_comma_is_refused(read, name, text, line):
    assert re.match(f"error: R:{line}: .*decimal point", read(name, typed(text), status=2)[1])


@pytest.mark.parametrize("name", ["cnf", "dnf", "c2d", "bif", "hugin", "xmlbif", "uai", "graph"])
def test_a_file_that_is_cut_short_never_gives_another_answer_in_silence(read, name):
    text, _, answer = SAMPLES[name]
    text = typed(text).encode()
    start = len(text) // 2
    for length in random.Random(name).sample(range(start, len(text)), min(12, len(text) - start)):
        out, messages = read(name, text[:length], status=None)
        assert answer in out or re.search(r"(error|warning): R:\d+: ", messages), text[:length]


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("cnf", FORMULA.removesuffix(" 0\n"), 5),
        ("cachet", FORMULA + "w 1 0.2", 6),
        ("weights", "Café 0.2", 1),
        ("uai", UAI.removesuffix("5\n"), 8),
    ],
)
def test_a_last_number_with_no_line_end_gets_a_warning(read, name, text, line):
    assert re.search(f"warning: R:{line}: .*cut short", read(name, typed(text))[1])
    assert "cut short" not in read(name, typed(text) + "\n")[1]


def test_an_archive_that_is_cut_short_names_the_line(read):
    packer = zlib.compressobj(wbits=31)
    start = packer.compress(b"p cnf 3 2\n1 -2 0\n2") + packer.flush(zlib.Z_FULL_FLUSH)
    assert "R:3: the gz archive is cut short" in read("cnf", start, status=2)[1]


def test_wide_text_that_is_cut_short_names_the_line(read):
    content = typed(FORMULA).encode("utf-16")[:-1]
    assert "R:5: the UTF-16LE text is cut short" in read("cnf", content, status=2)[1]


def test_padding_and_frames_to_skip_are_no_damage(read):
    content = typed(FORMULA).encode()
    raw_block = (8 * len(content) + 1).to_bytes(3, "little") + content
    frames = b"\x50\x2a\x4d\x18\1\0\0\0x" + b"\x28\xb5\x2f\xfd\0\0" + raw_block
    for archive in [gzip.compress(content) + bytes(100), frames]:
        assert SAMPLES["cnf"][2] in read("cnf", archive)[0]


def test_other_archives_are_refused_by_name(read):
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("f.cnf", typed(FORMULA))
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("f.cnf"))
    kinds = {"zip": zipped.getvalue(), "tar": tarred.getvalue(), "bzip2": bz2.compress(b"c")}
    for kind, content in kinds.items():
        assert f"R: this is a {kind} archive" in read("cnf", content, status=2)[1]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("evid", "", "R: holds no evidence"),
        ("clauses", "# none\n", "R: holds no constraint"),
        ("cases", "Rosé,Été\nsec,oui\n,\n", "R:3: an empty row is a case"),
    ],
)
def test_a_file_that_says_nothing_is_pointed_out(read, name, text, message):
    assert message in read(name, text)[1]
