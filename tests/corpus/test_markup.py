"""Prose in XML, HTML and subtitles. Offsets are checked against the input itself."""

import html
import json
import re
from xml.etree import ElementTree

import pytest
from corpus.helpers import Dribble, corpus, gold, quietly, tagged, words, written
from hypothesis import given, settings
from hypothesis import strategies as st

import tagger
from tagger import TaggerError, TaggerWarning
from tagger.corpus.options import ModelHints

TEI = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE TEI SYSTEM "tei.dtd" [<!ENTITY barn "barn"> <!ENTITY old "old &barn;">]>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><title>Not prose</title></teiHeader>
<text><body><head>Zoë</head>
<p n="&old;">The <hi>o</hi>wls hunt<pb n="2"/> in the
&old;. <!-- no --> Mice &amp; voles <choice><sic>hyde</sic><corr>hide</corr></choice>.</p>
<p><persName><forename>Ann</forename><surname>Lee</surname></persName> re<lb break="no"/>ads
caf&eacute;s<lb/><![CDATA[in <Rome]]></p>
</body></text></TEI>
"""
PAGE = """<!DOCTYPE html>
<html><head><meta charset=utf-8><title>Owls</title>
<style>p { color: red }</style><script>if (a < b) { go("<p>no</p>") }</script></head>
<body><!-- no --><h1>Zoë</h1><p class=x>The <b>o</b>wls hunt
at night.<p>Mice &amp; voles&nbsp;hide<br>by day<ul><li>One<li><ruby>Two<rt>no</ruby></ul>
"""
SRT = """1
00:00:01,000 --> 00:00:03,000
I went down to the
shop, Zoë,

2
00:00:03,000 --> 00:00:04,000 X1:40
{\\an8}this morning.

3
00:00:04,000 --> 00:00:06,000
- <i>Was it open</i>
- Until
12

4
00:00:07,000 --> 00:00:08,000
Good
"""
VTT = """WEBVTT - a film
Kind: captions

NOTE not speech
nor this

STYLE
::cue { color: red }

intro
00:01.000 --> 00:03.000 align:start
<v Ann>Mice &amp; <00:00:02.000><c.loud>voles</c> hide
<v Bob>So they do.
"""
FILES = {
    "TEI": (
        TEI,
        "Zoë|The owls hunt in the old barn .|Mice & voles hyde .|Ann Lee reads cafés in < Rome",
    ),
    "page": (PAGE, "Owls|Zoë|The owls hunt at night .|Mice & voles hide|by day|One|Two"),
    "fragment": ("<p>Owls <i>hunt</i>.\n<p>Mice hide.\n", "Owls hunt .|Mice hide ."),
    "SRT": (SRT, "I went down to the shop , Zoë , this morning .|Was it open|Until 12|Good"),
    "WebVTT": (VTT, "Mice & voles hide|So they do ."),
    "unknown names": (
        "<feed><post><title>Owls</title><by>Ann</by><say><who>We</who> saw <n>two</n> owls</say>"
        "</post></feed>\n",
        "Owls|Ann|We saw two owls",
    ),
    "several roots": (
        '\n<?xml version="1.0"?>\n<doc id="1">\nOwls\n\nThey hunt at\nnight.\n</doc>\n'
        '<?xml version="1.0"?><doc id="2">Mice hide.</doc>\n',
        "Owls|They hunt at night .|Mice hide .",
    ),
    "its own sentences": (
        '<text><s n="1">Stop. Go.</s><s><w pos="X">We</w><w>left</w></s></text>\n',
        "Stop . Go .|We left",
    ),
    "a word that a line break parts": (
        '<TEI><p>The gar\n  <lb break="no"/>den is <hi>o</hi> <pb break="no"/>\npen.</p></TEI>\n',
        "The garden is open .",
    ),
    "a menu and a footnote": (
        "<html><a>Home</a><a>News</a><p>It was the 2<sup>nd</sup> time.<sup><a>12</a></sup>\n",
        "Home News|It was the 2nd time .|12",
    ),
    "raised numbers": (
        "<html><p>In 1945<sup>2</sup> the treaty<sup><a>3</a></sup> held<sup></sup>1.\n",
        "In 1945 2 the treaty 3 held1 .",
    ),
    "readings of an edition": (
        "<TEI><p>He <subst><del>went</del><add>ran</add></subst> to the "
        "<app><lem>house</lem><rdg>home</rdg></app> today.</p></TEI>\n",
        "He ran to the house today .",
    ),
    "subtitles with a sound, a line break and a note": (
        "1\n00:00:01,000 --> 00:00:03,000\n<laughs> - We\\Nleft<br>early\n\nNOTE this\n",
        "< laughs > - We left early NOTE this",
    ),
    "double-spaced subtitles": (
        SRT.replace("\n", "\n\n"),
        "I went down to the shop , Zoë , this morning .|Was it open|Until 12|Good",
    ),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("kind", FILES)
def test_only_the_prose_is_read_and_offsets_point_into_the_input(kind, newline):
    text, expected = FILES[kind][0].replace("\n", newline), FILES[kind][1]
    output = tagged(text, "jsonl")
    sentences = list(map(json.loads, output.splitlines()))
    assert "|".join(" ".join(each["tokens"]) for each in sentences) == expected
    for each in sentences:
        for word, (start, end) in zip(each["tokens"], each["offsets"], strict=True):
            source = html.unescape(re.sub(r"\s*<[^<>]+>\s*", "", text[start:end]))
            assert source == word or (source == "&old;" and word in ("old", "barn"))
    assert tagged(Dribble(text.encode(), (7,)), "jsonl") == output
    for to in "conllu", "vertical":
        assert tagged(text, to, model=ModelHints(text_bytes=1)) == tagged(text, to)


def test_xml_with_no_prose_gets_a_warning():
    with pytest.warns(TaggerWarning, match="found no prose"):
        assert words('<posts><row text="Owls hunt."/></posts>') == []


def test_a_word_knows_its_line():
    for text, word, line in (TEI, "Mice", 7), (PAGE, "night", 5), (SRT, "morning", 8):
        batches = corpus(text).batches(tagged=False)
        pairs = [pair for b in batches for pair in zip(b.words.strings(), b.lines, strict=True)]
        assert dict(pairs)[word] == line


def test_a_vertical_file_keeps_the_markup_of_xml():
    text = '<text id="t1"\n  year="1890">\n<p>Owls hunt. Mice &amp; voles <hi>hide</hi>.</p></text>'
    assert tagged(text, "vertical").replace("\tT", "").replace("\n", "|") == (
        '<text id="t1" year="1890">|<p>|<s>|Owls|hunt|.|</s>|'
        "<s>|Mice|&amp;|voles|<hi>|hide|</hi>|.|</s>|</p>|</text>|"
    )
    assert ElementTree.fromstring(tagged(TEI, "vertical")).find(".//{*}p").get("n") == "old barn"
    assert tagged(FILES["its own sentences"][0], "vertical").count("</s>") == 2


def test_the_files_of_a_folder_are_named_in_one_vertical_file(tmp_path):
    for name in "a.xml", "b.xml":
        (tmp_path / name).write_text("<body><p>Owls hunt.</p></body>")
    output = written(tagger.read(tmp_path).batches(tagged=False), "vertical")
    docs = ElementTree.fromstring(f"<all>{output}</all>")
    assert [(doc.get("id"), doc[0].tag) for doc in docs] == [("a.xml", "body"), ("b.xml", "body")]


def element(parts):
    name, children = parts
    return f"<{name}>{''.join(children)}</{name}>"


trees = st.recursive(
    st.sampled_from([" Owls hunt", ". ", " We", "é", "<lb/>", "\n\n", " &lt; "]),
    lambda inner: st.tuples(
        st.sampled_from(["p", "hi", "q", "note", "sent"]), st.lists(inner, max_size=5)
    ).map(element),
)


@settings(max_examples=150, deadline=None)
@given(st.lists(trees, max_size=5), st.sampled_from([1, None]))
def test_vertical_output_is_well_formed_and_has_each_word_in_one_sentence(children, size):
    text = element(("text", children))
    output = quietly(tagged, text, "vertical", format="xml", model=ModelHints(text_bytes=size))
    old, new = ElementTree.fromstring(text), ElementTree.fromstring(output)
    assert [e.tag for e in new.iter() if e.tag != "s"] == [e.tag for e in old.iter()]

    def in_sentences(node):
        if node.tag in ("s", "sent"):
            assert node.find(".//s") is None
            return "".join(node.itertext())
        return "".join(map(in_sentences, node))

    assert "".join(in_sentences(new).replace("\tT", "").split()) == "".join(
        "".join(old.itertext()).split()
    )


DOUBLING = "".join(f'<!ENTITY e{n + 1} "&e{n};&e{n};">\n' for n in range(40))
MALFORMED = [
    ("<doc>\n<p>Owls hunt.</p>\n<p>Mice <hi>hide.</p>\n</doc>\n", ":3: .*end tag"),
    ("<doc>\n<p>Owls hunt.</p></doc>\n<doc>\n<p>Mice & voles.</p></doc>\n", ":4: .*bare &"),
    ("<doc>\n<p>Owls hunt.</p>\n", ":2: .*ends inside"),
    ("<doc><p>Owls hunt.</p></doc>\nMice hide.\n", ":2: .*outside any element"),
    ("<doc>\n<p>Owls &what;.</p></doc>\n", ":2: the entity '&what;' is unknown"),
    (f'<!DOCTYPE a [<!ENTITY e0 "ha">\n{DOUBLING}]><a b="&e40;">&e40;</a>', ":10: .*limit"),
    ('<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', ":1: .*unknown"),
    ("<html><p>Owls hunt.</p>\n<script>\ngo()\n<p>Mice hide.</p>\n", ":2: this <script>"),
    ("<html><p>Owls hunt.</p>\n<!-- and\n<p>Mice hide.</p>\n", ":2: .*not closed"),
    (SRT.replace("04,000 --> 00:00:06", "04,000 -> 00:00:06"), ":11: expected times"),
]


@pytest.mark.parametrize(("text", "message"), MALFORMED, ids=range(len(MALFORMED)))
def test_malformed_markup_is_an_error_at_its_line(text, message):
    for source in text, Dribble(text.encode(), (5,)):
        with pytest.raises(TaggerError, match=message):
            words(source)


def test_no_other_file_is_read(tmp_path):
    (tmp_path / "other").write_text('<!ENTITY e "secret">')
    other = (tmp_path / "other").as_uri()
    with pytest.raises(TaggerError, match="in another file"):
        words(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{other}">]><a>Owls &e;</a>')
    for doctype in f'SYSTEM "{other}"', f'[<!ENTITY % p SYSTEM "{other}"> %p;]':
        with pytest.raises(TaggerError, match="is unknown"):
            words(f"<!DOCTYPE a {doctype}><a>Owls &e;</a>")


def test_the_remedy_for_malformed_xml_works():
    assert words("<doc id=1><p>Mice & voles</doc>\n", format="html") == [["Mice", "&", "voles"]]


@pytest.mark.parametrize(
    "text", ['<?xml version="1.0" encoding="KOI8-R"?>\n<p>{}</p>', "<html><meta charset=koi8-r>{}"]
)
def test_a_declared_encoding_is_obeyed_unless_the_file_has_been_converted(text):
    for encoding in "koi8-r", "utf-8":
        assert words(text.format("Совы спят").encode(encoding)) == [["Совы", "спят"]]


@pytest.mark.parametrize("text", ["<ann> are you there\n<bob> I am here\n", "<3 you all so much\n"])
def test_prose_may_start_with_an_angle_bracket(text):
    assert words(text)[0][0].startswith("<")


def test_markup_is_no_tagged_corpus():
    text = FILES["its own sentences"][0]
    with pytest.raises(TaggerError, match="XML or HTML"):
        gold(text)
    with pytest.warns(TaggerWarning, match="not any tags in its attributes"):
        list(corpus(text))


def test_only_the_readings_of_tei_are_left_out_of_an_app_or_a_choice():
    text = "<r><app><name>Owl</name><about>It hunts</about></app><p><app><lem>A</lem><rdg>B</rdg>"
    assert words(f"{text}</app></p></r>", format="xml") == [["Owl"], ["It", "hunts"], ["A"]]
